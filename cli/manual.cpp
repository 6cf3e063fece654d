// hydrant manual: the man page, made from what the commands declare so that it cannot fall behind.
#include "cli/common/command.hpp"
#include "cli/common/outline.hpp"

namespace hydrant::cli {
namespace {

constexpr const char* opening = R"(.TH HYDRANT 1 "" Hydrant
.SH NAME
hydrant \- plan, book and signal hose-model VPNs
.SH SYNOPSIS
.B hydrant
.I COMMAND
.RI [ ARGUMENTS ]
.SH DESCRIPTION
A customer states how much each site may send and receive.
Hydrant finds routes that carry every traffic matrix within those hoses on the least bandwidth,
books it, signals it with RSVP-TE, and keeps it true while hoses change and links fail.
Start with
.BR "hydrant demo" .
.SH OPTIONS
Every command takes these.
)";

constexpr const char* closing = R"(.SH ENVIRONMENT
.TP
.B HYDRANT_TOKEN
The admin token of serve and demo, and the token that the other commands send.
.TP
.BI HYDRANT_ COMMAND _ OPTION\fR,\fB " HYDRANT_" OPTION
An option that the command line leaves out, as in HYDRANT_SERVE_LISTEN or HYDRANT_SERVER.
It comes before the config file.
.SH FILES
.TP
.I /etc/hydrant/hydrant.conf
The config file of the services: OPTION = VALUE on each line, under [COMMAND].
.TP
.I hydrant\-data/admin.token
The token that the first start writes, if HYDRANT_TOKEN is not set.
.SH EXIT STATUS
0 done; 1 refused or failed; 2 bad input.
)";

struct Arguments {};

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) escaped += c == '\\' ? "\\e" : c == '-' ? "\\-" : std::string(1, c);
  return escaped;
}

void print_arguments(const Outline& command) {
  for (const Outline::Argument& argument : command.arguments) {
    const std::string value = argument.value.empty() ? "" : " \\fI" + roff(argument.value) + "\\fR";
    const std::string note = argument.is_required     ? " (required)"
                             : argument.usual.empty() ? ""
                                                      : " (" + argument.usual + " by default)";
    fmt::print(".TP\n\\fB{}\\fR{}\n{}.\n", roff(argument.name), value, roff(argument.help + note));
  }
}

Result<Exit> run(const Arguments& /*none*/) {
  fmt::print("{}", opening);
  for (const Outline& command : outline_of_program()) {
    if (!command.path.empty()) {
      fmt::print(".SS hydrant {}\n{}.\n", roff(command.path), roff(command.summary));
    }
    print_arguments(command);
    if (!command.example.empty()) fmt::print(".PP\n.EX\n{}\n.EE\n", roff(command.example));
    if (command.path.empty()) fmt::print(".SH COMMANDS\n");
  }
  fmt::print("{}", closing);
  return Exit::done;
}

const Subcommand manual("manual", "Print the man page", [](Command command) {
  command.runs(run);
  command.example("hydrant manual | man -l -");
});

}  // namespace
}  // namespace hydrant::cli
