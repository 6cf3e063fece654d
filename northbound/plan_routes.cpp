// The routes /plans and /what-if. Both work on a snapshot of the state, so they book nothing and do
// not delay other requests.
#include <nlohmann/json.hpp>

#include "controller/formats/json_writer.hpp"
#include "controller/formats/text/json_reader.hpp"
#include "controller/reports/plan_json.hpp"
#include "controller/service/change_plan/change_plan.hpp"
#include "northbound/context.hpp"
#include "northbound/route.hpp"
#include "northbound/views.hpp"

namespace hydrant::api {
namespace {

Objective requested_objective(const Call& call, Objective fallback) {
  const std::optional<std::string> name = call.text("objective");
  if (!name) return fallback;
  return name == "cost" ? Objective::cost : Objective::balance;
}

// Plans the VPNs in order, each in the capacity that the earlier ones leave free.
Reply plan(const Call& call) {
  const Transaction transaction = call.controller.state_manager.snapshot();
  const Topology& topology = transaction.network().topology();
  const Planner& planner = transaction.network().planner();
  const Objective objective = requested_objective(call, transaction.objective());
  const Result<VpnFile> file = call.vpns_in_body(topology);
  if (!file) return pass_on(file);

  FreeCapacity free = free_capacity_for(transaction);
  Json answers = Json::array();
  for (const Vpn& vpn : file->vpns) {
    const Outcome outcome = call.context.metrics.time_planning(
        "plan", [&] { return planner.plan(vpn, free, objective); });
    Json answer = outcome ? plan_view(topology, vpn, *outcome, {call.flag("routes")})
                          : refusal_json(topology, vpn, outcome.error());
    if (call.flag("compare")) add_comparison(answer, planner.compare(vpn, free, objective));
    if (call.flag("request")) answer["request"] = vpn_json(topology, vpn);
    if (answers.empty() && !file->notes.empty()) answer["notes"] = file->notes;
    if (outcome) free.take(outcome->reservations);
    answers.push_back(std::move(answer));
  }
  return json_response(file->is_list ? answers : answers.front());
}

Result<FailureScenario> read_scenario(const std::string& body) {
  if (body.empty()) return FailureScenario();
  return read_json(body, [](formats::Value root) {
    root.allow_fields({"links", "nodes", "srlgs"});
    const auto names = [&](std::string_view key) {
      return root.find(key) ? root.get(key).names() : std::vector<std::string>();
    };
    return FailureScenario{names("links"), names("nodes"), names("srlgs")};
  });
}

// Predicts the effect of the failures that the body names. If the body names none, it predicts the
// effect of each possible failure in turn.
Reply post_what_if(const Call& call) {
  const Result<FailureScenario> scenario = read_scenario(call.request.body);
  if (!scenario) return pass_on(scenario);
  const StateManager& state_manager = call.controller.state_manager;
  const Transaction transaction = state_manager.snapshot([](const VpnRecord&) { return true; });
  const Topology& topology = transaction.network().topology();

  if (scenario->empty()) {
    const auto ranked = sweep_failures(transaction, [&] { return state_manager.is_ending(); });
    if (!ranked) return pass_on(ranked);
    return json_response(sweep_view(topology, *ranked));
  }
  const Result<FailureImpact> impact = what_if(transaction, *scenario);
  if (!impact) return pass_on(impact);
  return json_response(impact_view(topology, *impact));
}

}  // namespace

std::vector<Route> plan_routes() {
  using enum Parameter::Kind;
  static constexpr std::array<std::string_view, 2> objectives{"balance", "cost"};
  const std::vector<Parameter> planning{
      routes_parameter,  name_parameter,    site_pe_parameter,
      {"compare", flag}, {"request", flag}, {.name = "objective", .choices = objectives}};
  return {
      {"POST", "/plans", {Role::viewer, true}, plan, planning},
      {"POST", "/what-if", {Role::viewer, true}, post_what_if},
  };
}

}  // namespace hydrant::api
