// Answers an agent's request for a router's state (a state sync), and tells agents of dead links.
#pragma once

#include <functional>
#include <map>

#include "southbound/network/router/router_context.hpp"
#include "southbound/rsvp/extensions/state_sync.hpp"

namespace hydrant::router {

// Tells an agent what this router holds, so that the agent can take over VPNs or audit them. The
// answer is a RecoveryPath for each LSP that starts here, a VPN_ACK for each hose, and finally an
// end marker. From an agent's first request on, the router also sends that agent its list of dead
// links whenever a link changes.
class StateSyncResponder {
 public:
  // Returns the stored Path of an LSP that starts at this router.
  using PathLookup = std::function<rsvp::Path(const LspName&)>;

  StateSyncResponder(RouterContext& context, PathLookup path_of)
      : context_(context), path_of_(std::move(path_of)) {}

  void on_request(const extensions::StateSync& request, NeighbourId agent);
  void on_links_changed();

  // Notes that an agent has torn down one of a VPN's LSPs here. A state sync of that VPN does not
  // end before the teardown does. Otherwise the next agent would report bandwidth as free that is
  // still reserved downstream.
  void on_teardown_started(const LspName& owner, VpnId vpn) { teardowns_[owner] = vpn; }
  void on_teardown_finished(const LspName& owner) { teardowns_.erase(owner); }

  // Sends the end marker of each state sync that has nothing left to wait for.
  void flush();

  // Returns the agent that sent the most recent request, or nothing before the first request.
  [[nodiscard]] std::optional<NeighbourId> latest_agent() const;

 private:
  [[nodiscard]] bool is_tearing_down(std::optional<VpnId> vpn) const;
  void send_dead_links(NeighbourId agent);

  RouterContext& context_;
  PathLookup path_of_;
  std::vector<NeighbourId> agents_;  // in the order of their latest requests
  // The requests that have been answered except for the end marker.
  std::vector<std::pair<NeighbourId, extensions::StateSync>> open_syncs_;
  // The VPN of each LSP whose teardown has started here and has not yet finished.
  std::map<LspName, VpnId> teardowns_;
  std::uint16_t dead_links_serial_ = 0;
};

}  // namespace hydrant::router
