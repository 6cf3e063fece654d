// Plays a traffic matrix through the lab's routers as packets, in virtual time.
#pragma once

#include "southbound/network/lab/data_plane.hpp"

namespace hydrant::lab {

struct Flow {
  VpnId vpn;
  HoseId from;
  HoseId to;
  Bandwidth rate;
};

// In bytes. What was sent is the sum of the other three.
struct ByteCounts {
  std::int64_t sent = 0;
  std::int64_t delivered = 0;
  std::int64_t policed = 0;
  std::int64_t lost = 0;
};

struct LaneLoad {
  Bandwidth peak;      // over one window
  Bandwidth reserved;  // the most that the router held there meanwhile, for all VPNs
};

struct TrafficResult {
  session::Duration duration{};
  ByteCounts total;
  std::vector<ByteCounts> flows;                                      // in the order given
  std::map<std::pair<NodeId, forwarding::Drop>, std::int64_t> drops;  // in bytes
  std::map<LaneId, LaneLoad> lanes;                                   // those that carried any
  std::map<forwarding::SiteName, forwarding::SiteCounters> sites;
};

class TrafficGenerator final : private TrafficWatcher {
 public:
  // In a tick, 1 kbit/s brings one byte, so every rate is played exactly. In a window, it brings
  // enough for a packet.
  static constexpr std::chrono::milliseconds tick{8};
  static constexpr std::chrono::milliseconds window{200};

  // Every flow's sites must have their hoses at the routers. The first tick is at `start`.
  static Result<std::unique_ptr<TrafficGenerator>> create(const Network& network,
                                                          std::vector<Flow> flows,
                                                          session::Time start = {});

  // See DataPlane::is_outdated.
  [[nodiscard]] bool is_outdated() const { return plane_.is_outdated(); }

  // Plays the ticks before `time`. The network may change between two calls.
  void run_until(session::Time time);
  // Plays on to the end of a window, and lets the last packets arrive.
  TrafficResult finish();

 private:
  struct Meter {
    std::int64_t window_number = -1;
    std::int64_t bytes = 0;
  };

  TrafficGenerator(const Network& network, std::vector<Flow> flows, session::Time start);

  [[nodiscard]] session::Time next_tick() const { return start_ + ticks_ * tick; }
  void play_tick();
  void send(std::size_t flow, std::int64_t bytes);

  void on_crossing(std::size_t flow, LaneId lane, const forwarding::Train& train,
                   session::Time now) override;
  void on_delivery(std::size_t flow, NodeId pe, forwarding::SiteName site,
                   const forwarding::Train& train) override;
  void on_drop(std::size_t flow, NodeId node, forwarding::Drop why, std::int64_t bytes) override;
  void add(std::size_t flow, std::int64_t ByteCounts::*field, std::int64_t bytes);

  const Network& network_;
  DataPlane plane_;
  std::vector<Flow> flows_;
  session::Time start_;
  std::int64_t ticks_ = 0;
  std::unordered_map<LaneId, Meter> meters_;
  TrafficResult result_;
};

// Plays through a network that stands still, for `duration` rounded up to whole windows.
Result<TrafficResult> play(const Network& network, std::vector<Flow> flows,
                           session::Duration duration);

}  // namespace hydrant::lab
