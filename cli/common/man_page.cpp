#include "cli/common/man_page.hpp"

#include <fmt/core.h>

#include "cli/common/command_info.hpp"

namespace hydrant::cli {
namespace {

constexpr const char* man_page_opening = R"(.TH HYDRANT 1 "" Hydrant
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

constexpr const char* man_page_closing = R"(.SH ENVIRONMENT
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

// Escapes text for roff. The leading \& stops roff from reading text that starts with a dot or a
// quote as a command.
std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    if (c == '\\') {
      escaped += "\\e";
    } else if (c == '-') {
      escaped += "\\-";
    } else {
      escaped += c;
    }
  }
  return escaped;
}

std::string argument_entry(const CommandInfo::Argument& argument) {
  const std::string value = argument.value.empty() ? "" : " \\fI" + roff(argument.value) + "\\fR";
  std::string help = argument.help;
  if (argument.is_required) {
    help += " (required)";
  } else if (!argument.default_value.empty()) {
    help += " (" + argument.default_value + " by default)";
  }
  return fmt::format(".TP\n\\fB{}\\fR{}\n{}.\n", roff(argument.name), value, roff(help));
}

}  // namespace

std::string man_page() {
  std::string page = man_page_opening;
  for (const CommandInfo& command : describe_commands()) {
    const bool is_program = command.path.empty();
    if (!is_program) {
      page += fmt::format(".SS hydrant {}\n{}.\n", roff(command.path), roff(command.summary));
    }
    for (const CommandInfo::Argument& argument : command.arguments) {
      page += argument_entry(argument);
    }
    if (!command.example.empty()) page += fmt::format(".PP\n.EX\n{}\n.EE\n", roff(command.example));
    if (is_program) page += ".SH COMMANDS\n";
  }
  return page + man_page_closing;
}

}  // namespace hydrant::cli
