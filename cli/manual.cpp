// hydrant manual: generates the man page from the commands' declarations, so it is always current.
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
