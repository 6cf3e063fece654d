// How the log's lines are written.
#pragma once

namespace hydrant::log {

// Makes each line an object with "time", "level", "part" and "message". It comes before `set_part`.
void use_json();

}  // namespace hydrant::log
