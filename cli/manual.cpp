// hydrant manual: the man page, made from what the commands declare so that it cannot fall behind.
#include "cli/common/command.hpp"
#include "cli/common/man_page.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {};

Result<Exit> run(const Arguments& /*none*/) {
  fmt::print("{}", man_page());
  return Exit::done;
}

const Subcommand manual("manual", "Print the man page", [](Command command) {
  command.runs(run);
  command.example("hydrant manual | man -l -");
});

}  // namespace
}  // namespace hydrant::cli
