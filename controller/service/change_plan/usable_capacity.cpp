#include "controller/service/change_plan/usable_capacity.hpp"

#include <algorithm>

namespace hydrant {
namespace {

bool may_stay_on_drained(const Network& network, const VpnRecord& record, LaneId lane) {
  if (network.status(lane) != LaneStatus::drained) return false;
  const Topology& topology = network.topology();
  const auto is_booked = [&](LaneId each) { return !rate_on(record.booking, each).is_zero(); };
  const LinkId link = link_of(topology.lane(lane).arc);
  if (std::ranges::any_of(lanes_of(topology, link), is_booked)) return true;
  const bool is_leaving_topology = !rate_on(network.withheld(), lane).is_zero();
  return !is_leaving_topology && record.former_drained_links.contains(topology.link(link).name);
}

}  // namespace

std::span<const LaneId> suspects_of(const Transaction& transaction, const VpnRecord& record) {
  const RetryState& retry_state = record.retry_state;
  const bool are_remembered =
      retry_state.is_leaving_failed_routes || transaction.now() < retry_state.suspects_expire_at;
  return are_remembered ? retry_state.suspects : std::span<const LaneId>();
}

std::vector<Relaxation> relaxations_for(const Transaction& transaction, const VpnRecord& record) {
  std::vector<Relaxation> relaxations{{}};
  Relaxation relaxation;
  if (!suspects_of(transaction, record).empty()) {
    relaxation.may_use_suspects = true;
    relaxations.push_back(relaxation);
  }
  const Network& network = transaction.network();
  const auto may_stay = [&](LaneId lane) { return may_stay_on_drained(network, record, lane); };
  if (std::ranges::any_of(network.closed(), may_stay)) {
    relaxation.may_stay_on_drains = true;
    relaxations.push_back(relaxation);
  }
  relaxation.max_delay_ms = record.excess_delay_ms();
  if (relaxation.max_delay_ms) relaxations.push_back(relaxation);
  return relaxations;
}

FreeCapacity free_capacity_for(const Transaction& transaction, const VpnRecord& record,
                               const Relaxation& relaxation) {
  const Network& network = transaction.network();
  FreeCapacity free = transaction.ledger().free_capacity_for(network, record.booking);
  free.take(combined_reservations(network.topology(), record.leftovers));
  for (const LaneId lane : network.closed()) {
    if (!relaxation.may_stay_on_drains || !may_stay_on_drained(network, record, lane)) {
      free.close(lane);
    }
  }
  for (const LaneId lane : record.retry_state.avoided_lanes) free.close(lane);
  if (relaxation.may_use_suspects) return free;
  for (const LaneId lane : suspects_of(transaction, record)) {
    if (!relaxation.may_stay_on_suspects || rate_on(record.booking, lane).is_zero()) {
      free.close(lane);
    }
  }
  return free;
}

}  // namespace hydrant
