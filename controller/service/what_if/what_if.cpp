#include "controller/service/what_if/what_if.hpp"

#include <algorithm>

#include "controller/service/restoration/recovery.hpp"
#include "controller/service/restoration/restoration.hpp"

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

Result<Conditions> conditions_after(const Network& network, const Outage& outage) {
  const Topology& topology = network.topology();
  Conditions conditions = network.conditions();
  const auto cut = [&](const std::vector<LaneId>& lanes) {
    conditions.down.insert(lanes.begin(), lanes.end());
  };

  for (const std::string& name : outage.links) {
    const std::optional<LinkId> link = topology.find_link(name);
    if (!link) return fail(ErrorKind::invalid, "links: there is no link '{}'", name);
    cut(lanes_of(topology, *link));
  }
  for (const std::string& name : outage.nodes) {
    const std::optional<NodeId> node = topology.find_node(name);
    if (!node) return fail(ErrorKind::invalid, "nodes: there is no node '{}'", name);
    cut(lanes_at(topology, *node));
  }
  if (outage.srlgs.empty()) return conditions;
  const auto srlgs = links_by_srlg(topology);
  for (const std::string& name : outage.srlgs) {
    const auto srlg = srlgs.find(name);
    if (srlg == srlgs.end()) return fail(ErrorKind::invalid, "srlgs: no link is in '{}'", name);
    for (const LinkId link : srlg->second) cut(lanes_of(topology, link));
  }
  return conditions;
}

std::vector<Aftermath::Load> fullest_arcs(const Draft& draft) {
  const Topology& topology = draft.network().topology();
  std::vector<Aftermath::Load> loads;
  for (const ArcId arc : topology.arc_ids()) {
    Aftermath::Load load{arc};
    for (const LaneId lane : topology.lanes_of(arc)) {
      if (draft.network().status(lane) == LaneStatus::down) continue;
      load.reserved += draft.ledger().on(lane);
      load.capacity += topology.lane(lane).capacity;
    }
    if (!load.reserved.is_zero()) loads.push_back(load);
  }
  std::ranges::stable_sort(loads, std::greater(), &Aftermath::Load::share);
  loads.resize(std::min(loads.size(), fullest_shown));
  return loads;
}

}  // namespace

void settle(Draft& draft, const std::vector<RecordPtr>& records) {
  for (const RecordPtr& original : records) {
    for (RecordPtr record; (record = draft.find(original->id)) && !record->steps.empty();) {
      take_report(draft, *record, {record->id, record->current().generation});
    }
  }
}

Result<Aftermath> what_if(Draft draft, const Outage& outage) {
  Result<Conditions> conditions = conditions_after(draft.network(), outage);
  if (!conditions) return pass_on(conditions);
  draft.set_conditions(std::move(*conditions));

  const std::vector<RecordPtr> all = draft.records();
  std::vector<RecordPtr> hit;
  for (const RecordPtr& record : all) {
    if (is_broken(draft.network(), *record)) hit.push_back(record);
  }
  for (const RecordPtr& record : hit) restore(draft, *record);
  settle(draft, all);
  for (bool has_healed = true; has_healed; settle(draft, hit)) {
    has_healed = false;
    for (const RecordPtr& record : hit) has_healed |= heal(draft, *draft.find(record->id));
  }

  Aftermath aftermath{.outage = outage, .fullest = fullest_arcs(draft)};
  for (const RecordPtr& before : hit) {
    const std::vector<CutOff> cut_off = draft.find(before->id)->last().cut_off;
    if (cut_off.size() > before->last().cut_off.size()) {
      aftermath.stranded.push_back({before->name(), cut_off});
    } else {
      aftermath.rerouted.push_back(before->name());
    }
  }
  return aftermath;
}

Result<std::vector<Aftermath>> sweep_failures(const Draft& draft,
                                              const std::function<bool()>& is_called_off) {
  const Topology& topology = draft.network().topology();
  std::vector<Outage> outages;
  for (const Link& link : topology.links()) outages.push_back({.links = {link.name}});
  for (const Node& node : topology.nodes()) outages.push_back({.nodes = {node.name}});
  for (const auto& [name, links] : links_by_srlg(topology)) outages.push_back({.srlgs = {name}});

  std::vector<Aftermath> ranked;
  for (const Outage& outage : outages) {
    if (is_called_off && is_called_off()) {
      return fail(ErrorKind::unavailable, "the sweep was called off");
    }
    ranked.push_back(what_if(draft, outage).value());
  }
  std::ranges::stable_sort(ranked, std::greater(), [](const Aftermath& aftermath) {
    return std::tuple(aftermath.stranded.size(), aftermath.rerouted.size(),
                      aftermath.fullest.empty() ? 0 : aftermath.fullest.front().share());
  });
  return ranked;
}

}  // namespace hydrant
