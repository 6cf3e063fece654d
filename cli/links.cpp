// hydrant links: shows what a controller has booked on each link.
#include <nlohmann/json.hpp>

#include "cli/common/rest_client.hpp"
#include "controller/reports/table.hpp"

namespace hydrant::cli {
namespace {

double utilisation_of(const RestClient::Json& row) {
  const double capacity = row.at("capacity_mbps");
  return capacity > 0 ? row.at("reserved_mbps").get<double>() / capacity : 0;
}

void print_links(const RestClient::Json& links) {
  std::vector<const RestClient::Json*> rows;
  for (const RestClient::Json& row : links.at("items")) rows.push_back(&row);
  std::ranges::stable_sort(rows, std::greater(),
                           [](const auto* row) { return utilisation_of(*row); });

  constexpr auto right = Table::Align::right;
  Table table({{"link"},
               {"from"},
               {"to"},
               {"state"},
               {"Mbit/s held", right},
               {"capacity", right},
               {"full", right}});
  for (const RestClient::Json* row : rows) {
    table.add_row({cell(*row, "link"), cell(*row, "from"), cell(*row, "to"), cell(*row, "state"),
                   cell(*row, "reserved_mbps"), cell(*row, "capacity_mbps"),
                   fmt::format("{:.1f} %", 100 * utilisation_of(*row))});
  }
  fmt::print("{}", table.text());
}

Result<Exit> run(const RestOptions& options) {
  return call_and_show(options, "GET", "/links", print_links);
}

const Subcommand links("links", "Show what is booked on each link, the fullest first",
                       [](Command command) {
                         add_rest_options(command, command.runs(run));
                         command.example("hydrant links --server 127.0.0.1:8080");
                       });

}  // namespace
}  // namespace hydrant::cli
