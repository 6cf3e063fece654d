// The entry point. Each subcommand registers itself from its own file in this folder.
#include "cli/common/command.hpp"

int main(int argc, char** argv) {
  return hydrant::cli::run_command_line(argc, argv);
}
