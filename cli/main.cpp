#include "cli/common/command.hpp"

int main(int argc, char** argv) {
  return hydrant::cli::run_command_line(argc, argv);
}
