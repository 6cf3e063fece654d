// The VPNs that routers hold and the controller does not know, as after an older backup has been
// restored. They are learned from agents' audits and are not stored. It is not thread-safe.
#pragma once

#include <deque>
#include <map>
#include <set>

#include "controller/store/change_set.hpp"

namespace hydrant {

struct Orphan {
  VpnId id;
  std::set<std::string> pes;
  bool is_being_removed = false;
};

class Orphans {
 public:
  // The unknown VPNs that one PE holds. If that is complete, the PE holds no other orphan.
  void on_audit(const std::string& pe, const std::set<VpnId>& unknown, bool is_complete,
                Instant now);
  // Routers have confirmed a teardown. An audit that began before it may still name the VPN.
  void on_torn_down(VpnId id, Instant now);
  void add(VpnId id, const std::string& pe);
  void forget(VpnId id) { orphans_.erase(id); }
  void forget_departed_pes(const Topology& topology);

  // False if there is no such orphan.
  bool start_removal(VpnId id);
  [[nodiscard]] const std::map<VpnId, Orphan>& all() const { return orphans_; }

  // One event for each orphan that has been found or removed since the last call.
  std::vector<Event> take_events();

 private:
  std::map<VpnId, Orphan> orphans_;
  std::set<VpnId> newly_found_;
  std::vector<VpnId> newly_removed_;
  std::set<VpnId> torn_down_;
  std::deque<std::pair<Instant, VpnId>> teardown_times_;  // oldest first
};

}  // namespace hydrant
