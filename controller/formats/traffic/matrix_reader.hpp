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

// Parses a traffic matrix. `sites` lists the site names that the file may use, and a site's id is
// its position in that list. An error's message starts with its location in the file.
Result<MatrixFile> read_matrix(std::string_view bytes, std::vector<std::string_view> sites);

}  // namespace hydrant
