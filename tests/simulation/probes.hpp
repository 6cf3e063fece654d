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

// Whether one site may send to another, on the same PE or across the network.
bool may_send(const Site& from, const Site& to);

// For one moment: the routers must not change while it is used.
class Prober : private lab::TrafficWatcher {
 public:
  explicit Prober(const lab::Network& network) : plane_(network, *this) {}

  [[nodiscard]] bool delivers(const SitePair& pair);

 private:
  void on_crossing(std::size_t, LaneId, const forwarding::Train&, session::Time) override {}
  void on_drop(std::size_t, NodeId, forwarding::Drop, std::int64_t) override {}
  void on_delivery(std::size_t, NodeId, forwarding::SiteName site,
                   const forwarding::Train&) override {
    receiver_ = site;
  }

  lab::DataPlane plane_;
  session::Time now_;
  std::optional<forwarding::SiteName> receiver_;
};

}  // namespace hydrant::test
