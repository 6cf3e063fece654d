#include "controller/reports/plan_report.hpp"

#include <nlohmann/json.hpp>

#include "controller/model/routes.hpp"
#include "controller/reports/plan_json.hpp"
#include "controller/reports/plan_text.hpp"

namespace hydrant {
namespace {

// Writes a JSON list as its rows come, with one row on each line.
class JsonListWriter {
 public:
  explicit JsonListWriter(const TextSink& write) : write_(write) { write_("["); }

  void add(const nlohmann::ordered_json& row) {
    write_(is_empty_ ? "\n  " : ",\n  ");
    write_(row.dump());
    is_empty_ = false;
  }

  void close() const { write_(is_empty_ ? "]" : "\n ]"); }

 private:
  const TextSink& write_;
  bool is_empty_ = true;
};

}  // namespace

void write_plan_text(const Topology& topology, const PlanResult& result, bool with_routes,
                     const TextSink& write) {
  const Outcome& outcome = result.outcome;
  write(outcome ? plan_text(topology, result.vpn, *outcome)
                : refusal_text(topology, result.vpn, outcome.error()));
  if (with_routes && outcome && !outcome->trees.empty()) {
    write("\n");
    write(routes_text(topology, result.vpn, *outcome));
  }
  if (result.comparison) write("\n" + comparison_text(*result.comparison));
}

void write_plan_json(const Topology& topology, const PlanResult& result, bool with_routes,
                     const TextSink& write) {
  const Vpn& vpn = result.vpn;
  nlohmann::ordered_json fields =
      result.outcome ? plan_json(topology, vpn, *result.outcome, /*with_routes=*/false)
                     : refusal_json(topology, vpn, result.outcome.error());
  if (result.comparison) add_comparison(fields, *result.comparison);
  const char* separator = "{";
  for (const auto& field : fields.items()) {
    write(fmt::format("{}\"{}\": ", separator, field.key()));
    separator = ",\n ";
    if (!field.value().is_array()) {
      write(field.value().dump());
      continue;
    }
    JsonListWriter rows(write);
    for (const auto& row : field.value()) rows.add(row);
    rows.close();
  }
  if (with_routes && result.outcome) {
    write(",\n \"routes\": ");
    JsonListWriter rows(write);
    for_each_route(topology, vpn, result.outcome->trees,
                   [&](SiteId from, SiteId to, std::span<const LaneId> route) {
                     rows.add(route_json(topology, vpn.site(from), vpn.site(to), route));
                   });
    rows.close();
  }
  write("}");
}

}  // namespace hydrant
