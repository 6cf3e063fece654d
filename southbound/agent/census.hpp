// A survey of every PE. A VPN that has been changed may have left remains anywhere, so an agent
// that takes one over must ask them all. VPNs that come while one census runs share the next.
#pragma once

#include <set>
#include <vector>

#include "southbound/agent/routers.hpp"

namespace hydrant::agent {

class Census {
 public:
  // `boot` keeps the answers to an earlier life of the agent from ending a census of this one.
  Census(Routers& routers, std::uint64_t boot) : routers_(routers), serial_(boot << 16U | 1U) {}

  void join(VpnId vpn) { next_.push_back(vpn); }

  // Nobody waits for this answer. It is for a PE that was passed over.
  void ask(const IpAddress& pe);
  void on_restart(const IpAddress& pe);

  void on_answer(session::Time now);
  void on_end(const IpAddress& pe, const signalling::Survey& survey, session::Time now);

  // The VPNs whose census is over. A PE that has not answered by then counts as silent, and what it
  // says later is adopted when it comes.
  std::vector<VpnId> take_finished(session::Time now);
  [[nodiscard]] session::Time next_wake() const;

 private:
  void start(session::Time now);

  Routers& routers_;
  std::uint64_t serial_;
  std::set<IpAddress> awaited_;
  session::Time deadline_;
  std::vector<VpnId> current_;
  std::vector<VpnId> next_;
};

}  // namespace hydrant::agent
