// A decoded message in a form that does not depend on its protocol, and its two printed forms.
#pragma once

#include <string>

#include <nlohmann/json.hpp>

namespace hydrant::decoder {

// One message, as `hydrant decode --json` prints it. Every row has `frame`, `type`, `name`, `time`
// and `objects`, and each object has `class`, `ctype`, `name` and then its own fields. A row may
// also have `source`, `destination`, `bundled` and `error`.
using Row = nlohmann::ordered_json;

// Returns the row as JSON on one line. Bytes that are not UTF-8 are replaced.
std::string row_json(const Row& row);

// Returns a line for the message and an indented line for each of its objects.
std::string row_text(Row row);

}  // namespace hydrant::decoder
