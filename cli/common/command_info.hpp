// The program's commands and their arguments as plain values. The man page, shell completion and
// the check of a config file are built from them.
#pragma once

#include <string>
#include <vector>

namespace hydrant::cli {

struct CommandInfo {
  struct Argument {
    std::string name;  // "--listen", or "TOPOLOGY" for a positional one
    // What an option takes, such as "HOST:PORT" or "{text,json}". It is empty for a flag.
    std::string value;
    std::string help;
    std::string default_value;  // empty if the argument has no default
    bool is_required = false;

    [[nodiscard]] bool is_option() const { return name.starts_with("--"); }
  };

  std::string path;  // "vpn create"; empty for the program itself
  std::string summary;
  std::string example;
  std::vector<Argument> arguments;
};

// Returns the program itself, and then every command. A command comes before its own subcommands.
std::vector<CommandInfo> describe_commands();

}  // namespace hydrant::cli
