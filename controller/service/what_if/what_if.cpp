#include "controller/service/what_if/what_if.hpp"

#include <algorithm>

#include "controller/service/restoration/agent_reports.hpp"
#include "controller/service/restoration/cut_off_sites.hpp"
#include "controller/service/restoration/link_failure.hpp"

namespace hydrant {
namespace {

constexpr std::size_t fullest_shown = 10;

std::map<std::string, std::set<LinkId>> links_by_srlg(const Topology& topology) {
  std::map<std::string, std::set<LinkId>> links;
  for (const ArcId arc : topology.arc_ids()) {
    for (const std::string& srlg : topology.direction(arc).srlgs) links[srlg].insert(link_of(arc));
  }
  return links;
}

Result<Conditions> conditions_after(const Network& network, const FailureScenario& scenario) {
  const Topology& topology = network.topology();
  Conditions conditions = network.conditions();
  const auto cut = [&](const std::vector<LaneId>& lanes) {
    conditions.down.insert(lanes.begin(), lanes.end());
  };

  for (const std::string& name : scenario.links) {
    const std::optional<LinkId> link = topology.find_link(name);
    if (!link) return fail(ErrorKind::invalid, "links: there is no link '{}'", name);
    cut(lanes_of(topology, *link));
  }
  for (const std::string& name : scenario.nodes) {
    const std::optional<NodeId> node = topology.find_node(name);
    if (!node) return fail(ErrorKind::invalid, "nodes: there is no node '{}'", name);
    cut(lanes_at(topology, *node));
  }
  if (scenario.srlgs.empty()) return conditions;
  const auto srlgs = links_by_srlg(topology);
  for (const std::string& name : scenario.srlgs) {
    const auto srlg = srlgs.find(name);
    if (srlg == srlgs.end()) return fail(ErrorKind::invalid, "srlgs: no link is in '{}'", name);
    for (const LinkId link : srlg->second) cut(lanes_of(topology, link));
  }
  return conditions;
}

std::vector<FailureImpact::Load> fullest_arcs(const Transaction& transaction) {
  const Topology& topology = transaction.network().topology();
  std::vector<FailureImpact::Load> loads;
  for (const ArcId arc : topology.arc_ids()) {
    FailureImpact::Load load{arc};
    for (const LaneId lane : topology.lanes_of(arc)) {
      if (transaction.network().status(lane) == LaneStatus::down) continue;
      load.reserved += transaction.ledger().on(lane);
      load.capacity += topology.lane(lane).capacity;
    }
    if (!load.reserved.is_zero()) loads.push_back(load);
  }
  std::ranges::stable_sort(loads, std::greater(), &FailureImpact::Load::share);
  loads.resize(std::min(loads.size(), fullest_shown));
  return loads;
}

}  // namespace

void confirm_all_steps(Transaction& transaction, const std::vector<RecordPtr>& records) {
  for (const RecordPtr& original : records) {
    RecordPtr record = transaction.find(original->id);
    while (record && !record->steps.empty()) {
      on_report(transaction, *record, {record->id, record->current().generation});
      record = transaction.find(original->id);
    }
  }
}

Result<FailureImpact> what_if(Transaction transaction, const FailureScenario& scenario) {
  Result<Conditions> conditions = conditions_after(transaction.network(), scenario);
  if (!conditions) return pass_on(conditions);
  transaction.set_conditions(std::move(*conditions));

  const std::vector<RecordPtr> all = transaction.records();
  std::vector<RecordPtr> hit;
  for (const RecordPtr& record : all) {
    if (uses_failed_link(transaction.network(), *record)) hit.push_back(record);
  }
  for (const RecordPtr& record : hit) restore_after_link_failure(transaction, *record);
  confirm_all_steps(transaction, all);
  // Confirming one VPN's steps releases room, which may let another serve more of its sites.
  bool has_reconnected = true;
  while (has_reconnected) {
    has_reconnected = false;
    for (const RecordPtr& record : hit) {
      if (try_reconnect_sites(transaction, *transaction.find(record->id))) has_reconnected = true;
    }
    confirm_all_steps(transaction, hit);
  }

  FailureImpact impact{.scenario = scenario, .fullest = fullest_arcs(transaction)};
  for (const RecordPtr& before : hit) {
    const std::vector<CutOff> cut_off = transaction.find(before->id)->last().cut_off;
    if (cut_off.size() > before->last().cut_off.size()) {
      impact.stranded.push_back({before->name(), cut_off});
    } else {
      impact.rerouted.push_back(before->name());
    }
  }
  return impact;
}

Result<std::vector<FailureImpact>> sweep_failures(const Transaction& transaction,
                                                  const std::function<bool()>& should_stop) {
  const Topology& topology = transaction.network().topology();
  std::vector<FailureScenario> scenarios;
  for (const Link& link : topology.links()) scenarios.push_back({.links = {link.name}});
  for (const Node& node : topology.nodes()) scenarios.push_back({.nodes = {node.name}});
  for (const auto& [name, links] : links_by_srlg(topology)) scenarios.push_back({.srlgs = {name}});

  std::vector<FailureImpact> ranked;
  for (const FailureScenario& scenario : scenarios) {
    if (should_stop && should_stop()) {
      return fail(ErrorKind::unavailable, "the sweep was called off");
    }
    ranked.push_back(what_if(transaction, scenario).value());
  }
  std::ranges::stable_sort(ranked, std::greater(), [](const FailureImpact& impact) {
    return std::tuple(impact.stranded.size(), impact.rerouted.size(),
                      impact.fullest.empty() ? 0 : impact.fullest.front().share());
  });
  return ranked;
}

}  // namespace hydrant
