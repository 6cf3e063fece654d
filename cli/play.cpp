// hydrant vpn play: a traffic matrix through the lab's routers, and what became of it.
#include "cli/common/input.hpp"
#include "cli/common/lab_client.hpp"
#include "cli/traffic_commands.hpp"
#include "controller/formats/traffic/matrix_reader.hpp"
#include "controller/reports/table.hpp"

namespace hydrant::cli {
namespace {

using Json = Rest::Json;

struct Arguments {
  std::string vpn;
  std::string matrix;
  double seconds = 1;
  LabOptions options;
};

// Puts names in the place of the lab's numbers, and this VPN's reservation beside each link's.
void annotate(Json& played, const MatrixFile& matrix, const VpnInLab& vpn) {
  std::map<Json, std::string> site_with_hose;
  for (std::size_t i = 0; i < matrix.entries.size(); ++i) {
    Json& flow = played.at("flows").at(i);
    const MatrixFile::Entry& entry = matrix.entries[i];
    for (const auto& [end, site] : {std::pair("from", entry.from), std::pair("to", entry.to)}) {
      site_with_hose[flow.at(end)] = vpn.site_name(site);
      flow[end] = vpn.site_name(site);
    }
  }
  for (Json& site : played.at("sites")) site["site"] = site_with_hose.at(site.at("hose_id"));

  const auto lane_of = [](const Json& row) { return std::pair(lane_text(row), cell(row, "from")); };
  std::map<std::pair<std::string, std::string>, double> planned;
  for (const Json& row : planned_rows(vpn.view(), "reservations")) {
    planned[lane_of(row)] = row.at("mbps").get<double>();
  }
  for (Json& link : played.at("links")) link["planned_mbps"] = planned[lane_of(link)];
}

void print_play(const Json& played) {
  constexpr auto right = Table::Align::right;
  Table flows({{"from"},
               {"to"},
               {"Mbit/s sent", right},
               {"delivered", right},
               {"policed", right},
               {"lost", right}});
  const auto add_tally = [&flows](std::string from, const Json& row) {
    flows.add_row({std::move(from), cell(row, "to"), cell(row, "sent_mbps"),
                   cell(row, "delivered_mbps"), cell(row, "policed_mbps"), cell(row, "lost_mbps")});
  };
  for (const Json& flow : played.at("flows")) add_tally(cell(flow, "from"), flow);
  add_tally("(all)", played);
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
  const Result<VpnInLab> vpn = VpnInLab::open(arguments.options, arguments.vpn);
  if (!vpn) return pass_on(vpn);
  const Result<MatrixFile> matrix = load(arguments.matrix, [&](std::string_view bytes) {
    return read_matrix(bytes, vpn->site_names());
  });
  if (!matrix) return pass_on(matrix);

  Json flows = Json::array();
  for (const auto& [from, to, rate] : matrix->entries) {
    Result<Json> flow = vpn->ends(from, to);
    if (!flow) return pass_on(flow);
    (*flow)["mbps"] = rate.mbps();
    flows.push_back(std::move(*flow));
  }
  Result<Json> played =
      vpn->post_to_lab("/traffic", {{"flows", std::move(flows)}, {"seconds", arguments.seconds}});
  if (!played) return pass_on(played);
  annotate(*played, *matrix, *vpn);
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
