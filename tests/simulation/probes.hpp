// Packets sent through the routers' own label tables, to see which sites can talk.
#pragma once

#include <map>
#include <set>

#include "controller/model/vpn_record.hpp"
#include "southbound/network/lab/data_plane.hpp"

namespace hydrant::test {

struct SitePair {
  VpnId vpn;
  HoseId from;
  HoseId to;
  auto operator<=>(const SitePair&) const = default;
};

// Returns whether the sites' roles and hoses allow traffic from one to the other.
bool may_send(const Site& from, const Site& to);

// Sends a test packet from one site to another, and sees whether it arrives. The routers must not
// change while a Prober is in use.
class Prober : private lab::TrafficWatcher {
 public:
  explicit Prober(const lab::Network& network) : plane_(network, *this) {}

  [[nodiscard]] bool delivers(const SitePair& pair);

 private:
  void on_crossing(std::size_t, LaneId, const forwarding::PacketBatch&, session::Time) override {}
  void on_drop(std::size_t, NodeId, forwarding::Drop, std::int64_t) override {}
  void on_delivery(std::size_t, NodeId, forwarding::SiteName site,
                   const forwarding::PacketBatch&) override {
    receiver_ = site;
  }

  lab::DataPlane plane_;
  session::Time now_;
  std::optional<forwarding::SiteName> receiver_;
};

}  // namespace hydrant::test
