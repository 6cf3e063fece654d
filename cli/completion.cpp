// hydrant completion: prints a shell script that completes commands, options and their choices.
#include "cli/common/command.hpp"
#include "cli/common/completion_script.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {
  std::string shell = "bash";
};

Result<Exit> run(const Arguments& arguments) {
  fmt::print("{}", arguments.shell == "zsh" ? zsh_completion() : bash_completion());
  return Exit::done;
}

const Subcommand completion(
    "completion", "Print a script for shell completion", [](Command command) {
      command.choice("SHELL", command.runs(run).shell, {"bash", "zsh"}, "The shell");
      command.example("source <(hydrant completion bash)");
    });

}  // namespace
}  // namespace hydrant::cli
