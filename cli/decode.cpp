// hydrant decode: prints the RSVP messages of a capture file.
#include "cli/common/command.hpp"
#include "southbound/decoder/print_capture.hpp"
#include "support/log.hpp"

namespace hydrant::cli {
namespace {

struct Arguments {
  std::string capture;
  bool json = false;
  std::string code_points = "wide";
};

Result<Exit> run(const Arguments& arguments) {
  const auto code_points =
      arguments.code_points == "wide" ? rsvp::CodePoints::wide : rsvp::CodePoints::draft;
  const Result<std::size_t> count =
      decoder::print_capture(arguments.capture, {arguments.json, code_points}, stdout);
  if (!count) return pass_on(count);
  if (*count == 0) fmt::print(stderr, "{} holds no RSVP message\n", printable(arguments.capture));
  return Exit::done;
}

void declare(Command command) {
  Arguments& arguments = command.runs(run);
  command.required("CAPTURE", arguments.capture, "A pcap or pcapng file, or - for standard input");
  command.flag("--json", arguments.json, "Print a JSON list of the messages");
  command.choice("--code-points", arguments.code_points, {"wide", "draft"},
                 "The numbers that the drafts' objects were sent with");
  command.example("hydrant decode lab.pcap");
}

const Subcommand decode("decode", "Print the RSVP messages of a capture file", declare);

}  // namespace
}  // namespace hydrant::cli
