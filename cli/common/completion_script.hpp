// Generates scripts with which a shell completes commands, options and the choices of options.
#pragma once

#include <string>

namespace hydrant::cli {

std::string bash_completion();
// Returns the bash script, preceded by the lines that let zsh run it.
std::string zsh_completion();

}  // namespace hydrant::cli
