// The requests that operators and customers make in a chaos run.
#include "controller/service/maintenance/maintenance.hpp"
#include "controller/service/provisioning/orders.hpp"
#include "tests/simulation/chaos.hpp"
#include "tests/simulation/invariants.hpp"

namespace hydrant::test {
namespace {

constexpr std::size_t most_vpns = 6;
constexpr std::size_t most_sites = 5;

// Clears the hose IDs, which the controller chooses, so that orders can be compared.
Vpn unnumbered(Vpn vpn) {
  for (Site& site : vpn.sites) site.hose = {};
  return vpn;
}

template <typename T>
bool is_in_doubt(const ChangeResult<T>& answer) {
  return !answer && answer.error().error.kind == ErrorKind::unavailable;
}

bool orders_pair(const Vpn& vpn, const SitePair& pair) {
  const auto from = std::ranges::find(vpn.sites, pair.from, &Site::hose);
  const auto to = std::ranges::find(vpn.sites, pair.to, &Site::hose);
  return from != vpn.sites.end() && to != vpn.sites.end() && may_send(*from, *to);
}

std::string text_of(const Vpn& vpn) {
  std::string text;
  for (const Site& site : vpn.sites) {
    text += fmt::format("{}@{:c}{} {}/{}; ", site.hose.value(), 'A' + site.pe.value(),
                        site.role == SiteRole::spoke ? " spoke" : "", mbps_text(site.send),
                        mbps_text(site.receive));
  }
  for (const std::string& link : vpn.constraints.exclude_links) text += "not on " + link;
  return text;
}

}  // namespace

Bandwidth Chaos::random_rate() {
  return Bandwidth::from_kbps(one_in(12) ? 0 : 1 + static_cast<std::int64_t>(below(60'000)));
}

Site Chaos::random_site() {
  Site site{.name = fmt::format("s{}", ++names_),
            .pe = NodeId(below(backbone_.nodes().size())),
            .send = random_rate(),
            .receive = random_rate(),
            .role = one_in(4) ? SiteRole::spoke : SiteRole::hub};
  if (one_in(3)) site.dynamic = {90_mbps, 90_mbps};
  return site;
}

void Chaos::mutate(Vpn& vpn) {
  const std::size_t chosen = below(vpn.sites.size());
  Site& site = vpn.sites[chosen];
  switch (below(8)) {
    case 0:
      if (vpn.sites.size() < most_sites) vpn.sites.push_back(random_site());
      break;
    case 1:
      if (vpn.sites.size() > 1) vpn.sites.erase(vpn.sites.begin() + chosen);
      break;
    case 2:
      vpn.model = all_models.at(below(all_models.size()));
      break;
    case 3:
      vpn.constraints.exclude_links = {backbone_.links()[below(backbone_.links().size())].name};
      break;
    case 4:
      site.pe = NodeId(below(backbone_.nodes().size()));
      break;
    case 5:
      site.role = site.role == SiteRole::hub ? SiteRole::spoke : SiteRole::hub;
      break;
    default:
      site.send = random_rate();
      site.receive = random_rate();
  }
}

std::vector<RecordPtr> Chaos::stored_records() {
  const ChangeSet everything = world_.store().MemoryStore::read().value();
  std::vector<RecordPtr> records;
  for (const auto& [id, record] : everything.vpns) records.push_back(record);
  return records;
}

// Reads a VPN's record from the database. A change that was answered with 503 may still have been
// stored, and only the database can tell.
RecordPtr Chaos::stored(const std::string& name) {
  for (const RecordPtr& record : stored_records()) {
    if (record->name() == name && record->state() != VpnState::deleting) return record;
  }
  return nullptr;
}

bool Chaos::create() {
  Vpn vpn{.name = fmt::format("v{}", ++names_), .model = all_models.at(below(all_models.size()))};
  for (std::size_t count = 2 + below(most_sites - 1); vpn.sites.size() < count;) {
    vpn.sites.push_back(random_site());
    vpn.sites.back().hose = HoseId(vpn.sites.size());
  }
  const auto created = world_.controller().provisioning.create({}, {world_.topology(), {vpn}});
  if (!created && !(is_in_doubt(created) && stored(vpn.name))) return false;
  note(fmt::format("create {} as {}: {}", vpn.name, name_of(vpn.model), text_of(vpn)));
  acknowledged_[vpn.name] = {unnumbered(vpn)};
  return true;
}

bool Chaos::amend(const std::string& name) {
  std::optional<Vpn> wanted;
  const auto edit = [&](const Topology&, Vpn vpn) {
    mutate(vpn);
    wanted = unnumbered(vpn);
    return vpn;
  };
  const ChangeResult<RecordPtr> changed = world_.controller().provisioning.amend({{}, name}, edit);
  if (!changed && !is_in_doubt(changed)) return false;
  const RecordPtr record = changed ? *changed : stored(name);
  if (!changed && (!record || unnumbered(record->vpn()) != wanted)) return false;

  note(fmt::format("change {} to generation {}, as {}: {}", name, record->last().generation.value(),
                   name_of(record->vpn().model), text_of(record->vpn())));
  acknowledged_[name].push_back(wanted.value());
  std::erase_if(talking_, [&](const SitePair& pair) {
    return pair.vpn == record->id && !orders_pair(record->vpn(), pair);
  });
  for (const std::string& link : record->vpn().constraints.exclude_links) {
    const FailedPart forbidden{.link = backbone_.find_link(link)};
    for (const SitePair& pair : pairs_on(backbone_, forbidden, {record})) talking_.erase(pair);
  }
  return true;
}

bool Chaos::remove(const std::string& name) {
  const RecordPtr record = stored(name);
  const ChangeResult<RecordPtr> removed = world_.controller().provisioning.remove({{}, name});
  if (!removed && !is_in_doubt(removed)) check(name + " cannot be deleted");
  if (!removed && stored(name)) return false;
  note("delete " + name);
  acknowledged_.erase(name);
  std::erase_if(talking_, [&](const SitePair& pair) { return record && pair.vpn == record->id; });
  return true;
}

bool Chaos::follow_traffic(const std::string& name) {
  const auto resize = [&](Transaction& transaction, const VpnRecord& record) {
    std::map<HoseId, HoseSize> sizes;
    for (const Site& site : record.vpn().sites) {
      if (site.dynamic) sizes[site.hose] = {random_rate() + 30_mbps, random_rate()};
    }
    return resize_dynamic(transaction, record, sizes);
  };
  if (!world_.controller().provisioning.change({{}, name}, resize)) return false;
  note(name + " follows its traffic");
  return true;
}

bool Chaos::change() {
  if (!world_.has_controller()) return false;
  if (below(most_vpns) >= acknowledged_.size()) return create();
  const std::string name = std::next(acknowledged_.begin(), below(acknowledged_.size()))->first;
  if (one_in(8)) return remove(name);
  if (one_in(10)) return world_.controller().provisioning.reoptimize({{}, name}).has_value();
  return one_in(5) ? follow_traffic(name) : amend(name);
}

// The routers keep the whole backbone. Each new topology for the controller is that backbone with
// one link made worse or removed.
void Chaos::change_topology() {
  std::vector<Link> links = backbone_.links();
  const auto link = links.begin() + below(links.size());
  const std::string name = link->name;
  std::string change = "is gone";
  if (options_.has_ample_room) {
    link->forward.cost = link->reverse.cost = 9;
    change = "is dear";
  } else if (link->forward.components.empty() && one_in(2)) {
    link->forward.capacity = link->reverse.capacity = 50_mbps;
    change = "has shrunk";
  } else {
    links.erase(link);
  }
  if (set_topology(world_.controller().state_manager, "",
                   {backbone_.name(), backbone_.nodes(), links})) {
    note(fmt::format("a topology where {} {}", name, change));
  }
}

void Chaos::maintain() {
  if (!world_.has_controller()) return;
  if (one_in(3)) return change_topology();
  StateManager& state_manager = world_.controller().state_manager;
  const std::set<std::string> drained =
      state_manager.snapshot().network().conditions().drained_links;
  const DrainTarget link{
      DrainTarget::Kind::link,
      drained.empty() ? backbone_.links()[below(backbone_.links().size())].name : *drained.begin()};
  note((drained.empty() ? "drain " : "undrain ") + link.name);
  std::ignore = drained.empty() ? drain(state_manager, "", link).has_value()
                                : undrain(state_manager, "", link).has_value();
}

// Checks that each VPN has the order that was acknowledged. A change may fail only if a link of its
// new routes fails, or if LSPs that a failure has severed still hold the room that it needs.
void Chaos::check_orders() {
  const std::vector<RecordPtr> records = records_of(world_);
  if (records.size() != acknowledged_.size()) check("a VPN is lost, or was never acknowledged");
  for (const RecordPtr& record : records) {
    const auto is_to_blame = [&](const Link& link) {
      const std::string words = fmt::format("link {} toward", link.name);
      return record->reason.find("too little bandwidth") != std::string::npos &&
             record->reason.find(words) != std::string::npos &&
             failures_.had_severed_lsps_on(*backbone_.find_link(link.name));
    };
    const bool has_lost_new_route = record->reason.ends_with(" is down");
    const bool is_new_reason = !record->reason.empty() && record->reason != reasons_[record->id];
    if (is_new_reason && !has_lost_new_route &&
        std::ranges::none_of(backbone_.links(), is_to_blame)) {
      check(fmt::format("a change to {} failed: {}", record->name(), record->reason));
    }
    reasons_[record->id] = record->reason;

    std::vector<Vpn>& orders = acknowledged_[record->name()];
    const Vpn held = unnumbered(record->vpn());
    // After a failed change, the record has a `reason`, and may hold any of the earlier orders.
    const auto first =
        record->reason.empty() && !orders.empty() ? orders.end() - 1 : orders.begin();
    if (std::find(first, orders.end(), held) == orders.end()) {
      check(record->name() + " is not what was acknowledged");
    }
    orders = {held};
  }
}

}  // namespace hydrant::test
