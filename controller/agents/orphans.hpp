// Tracks orphans: VPNs that the routers hold but the controller does not know, for example after an
// older backup has been restored.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "controller/store/change_set.hpp"

namespace hydrant {

struct Orphan {
  VpnId id;
  std::set<std::string> pes;      // the names of the PEs that hold part of it
  bool is_being_removed = false;  // an operator has ordered its teardown
};

// The list of orphans. It is built from the agents' audits and is not stored, so each leader learns
// it afresh. The class is not thread-safe; the dispatcher's mutex guards it.
class Orphans {
 public:
  // Records the unknown VPNs that an audit found at one PE. A complete audit also shows which
  // orphans the PE no longer holds, so the PE is dropped from their lists. An orphan that is being
  // removed keeps its list.
  void on_audit(const std::string& pe, const std::set<VpnId>& unknown, bool is_complete,
                Instant now);
  // Records that the routers have confirmed a VPN's teardown. Audits that name the VPN are ignored
  // for a while, because they may have begun before the teardown.
  void on_torn_down(VpnId id, Instant now);
  // Records that the PE holds part of this orphan.
  void add(VpnId id, const std::string& pe);
  void forget(VpnId id) { orphans_.erase(id); }
  // Drops the PEs that the topology lacks, and the orphans that are left with no PE.
  void forget_departed_pes(const Topology& topology);

  // Marks the orphan as being removed. Returns false if there is no such orphan.
  bool start_removal(VpnId id);
  [[nodiscard]] const std::map<VpnId, Orphan>& all() const { return orphans_; }

  // Returns one event for each orphan that has been found or removed since the last call.
  std::vector<Event> take_events();

 private:
  std::map<VpnId, Orphan> orphans_;
  std::set<VpnId> newly_found_;       // awaiting `take_events`
  std::vector<VpnId> newly_removed_;  // awaiting `take_events`
  // The VPNs that were torn down recently. `on_audit` ignores them.
  std::set<VpnId> torn_down_;
  // When each VPN in `torn_down_` was torn down, oldest first.
  std::deque<std::pair<Instant, VpnId>> teardown_times_;
};

}  // namespace hydrant
