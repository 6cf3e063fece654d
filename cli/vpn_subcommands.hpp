// The subcommands of `hydrant vpn` that send packets through the lab.
#pragma once

#include "cli/common/command.hpp"

namespace hydrant::cli {

void declare_trace(Command command);
void declare_play(Command command);

}  // namespace hydrant::cli
