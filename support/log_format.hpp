// Selects the format of the log's lines.
#pragma once

namespace hydrant::log {

// Makes each line a JSON object with "time", "level", "part" and "message". Call it before
// `set_part`, which applies the format.
void use_json();

}  // namespace hydrant::log
