// The program's commands and their arguments as plain values, for what is made from them: the check
// of a config file, shell completion and the man page.
#pragma once

#include <string>
#include <vector>

namespace hydrant::cli {

struct CommandInfo {
  struct Argument {
    std::string name;   // "--listen", or "TOPOLOGY" for a positional one
    std::string value;  // what an option takes, as "HOST:PORT" or "{text,json}"; empty for a flag
    std::string help;
    std::string default_value;  // its default, if it has one
    bool is_required = false;

    [[nodiscard]] bool is_option() const { return name.starts_with("--"); }
  };

  std::string path;  // "vpn create"; empty for the program itself
  std::string summary;
  std::string example;
  std::vector<Argument> arguments;
};

// The program, and then each command before those under it.
std::vector<CommandInfo> describe_commands();

}  // namespace hydrant::cli
