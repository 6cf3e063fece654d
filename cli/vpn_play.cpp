// hydrant vpn play: sends a traffic matrix through the lab's routers, and shows what was delivered.
#include "cli/common/input.hpp"
#include "cli/common/lab_traffic.hpp"
#include "cli/vpn_subcommands.hpp"
#include "controller/formats/traffic/matrix_reader.hpp"
#include "controller/reports/table.hpp"

namespace hydrant::cli {
namespace {

using Json = RestClient::Json;

struct Arguments {
  std::string vpn;
  std::string matrix;
  double seconds = 1;
  LabOptions options;
};

void print_play(const Json& played) {
  constexpr auto right = Table::Align::right;
  Table flows({{"from"},
               {"to"},
               {"Mbit/s sent", right},
               {"delivered", right},
               {"policed", right},
               {"lost", right}});
  const auto add_flow_row = [&flows](std::string from, const Json& row) {
    flows.add_row({std::move(from), cell(row, "to"), cell(row, "sent_mbps"),
                   cell(row, "delivered_mbps"), cell(row, "policed_mbps"), cell(row, "lost_mbps")});
  };
  for (const Json& flow : played.at("flows")) add_flow_row(cell(flow, "from"), flow);
  add_flow_row("(all)", played);
  fmt::print("{}", flows.text());

  Table links({{"link"},
               {"from"},
               {"to"},
               {"peak Mbit/s", right},
               {"reserved", right},
               {"by all VPNs", right}});
  for (const Json& link : played.at("links")) {
    links.add_row({lane_text(link), cell(link, "from"), cell(link, "to"), cell(link, "peak_mbps"),
                   cell(link, "planned_mbps"), cell(link, "reserved_mbps")});
  }
  if (!played.at("links").empty()) fmt::print("\n{}", links.text());

  if (played.at("drops").empty()) return;
  fmt::print("\n");
  print_rows(played.at("drops"), {{"dropped at"}, {"Mbit/s", right}, {"because"}},
             {"router", "mbps", "reason"});
}

Result<Exit> run(const Arguments& arguments) {
  const Result<LabClient> vpn = LabClient::open(arguments.options, arguments.vpn);
  if (!vpn) return pass_on(vpn);
  const Result<MatrixFile> matrix = load(arguments.matrix, [&](std::string_view bytes) {
    return read_matrix(bytes, vpn->site_names());
  });
  if (!matrix) return pass_on(matrix);

  const Result<Json> played = play_matrix(*vpn, *matrix, arguments.seconds);
  if (!played) return pass_on(played);
  vpn->rest().show(*played, print_play);
  return played->at("drops").empty() ? Exit::done : Exit::refused;
}

}  // namespace

void declare_play(Command command) {
  Arguments& arguments = command.runs(run);
  command.required("VPN", arguments.vpn, "Its name");
  command.required("MATRIX", arguments.matrix, "A CSV with the columns from, to and mbps");
  command.option("--seconds", arguments.seconds, "How long it flows, in virtual time");
  add_lab_options(command, arguments.options);
  command.example("hydrant vpn play acme examples/matrix.csv");
}

}  // namespace hydrant::cli
