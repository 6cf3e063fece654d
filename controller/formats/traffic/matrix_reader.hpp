// Reads a traffic matrix: a CSV with the columns from, to and mbps.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "controller/model/bandwidth.hpp"
#include "controller/model/ids.hpp"

namespace hydrant {

struct MatrixFile {
  struct Entry {
    SiteId from;
    SiteId to;
    Bandwidth rate;
  };

  std::vector<Entry> entries;      // in the file's order; at least one, and no pair twice
  std::vector<std::string> notes;  // what was assumed or ignored
};

// A site is its position in `sites`. An error starts with its place.
Result<MatrixFile> read_matrix(std::string_view bytes, std::vector<std::string_view> sites);

}  // namespace hydrant
