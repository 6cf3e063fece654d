// Plays a traffic matrix through the lab's routers as packets, in virtual time.
#pragma once

#include "southbound/network/lab/data_plane.hpp"

namespace hydrant::lab {

// Traffic at a constant rate between two sites of a VPN.
struct Flow {
  VpnId vpn;
  HoseId from;
  HoseId to;
  Bandwidth rate;
};

// The bytes of one flow or of all flows, by outcome. `sent` is the sum of the other three.
struct ByteCounts {
  std::int64_t sent = 0;
  std::int64_t delivered = 0;
  std::int64_t policed = 0;
  std::int64_t lost = 0;
};

struct LaneLoad {
  Bandwidth peak;      // the highest average rate in any measuring window
  Bandwidth reserved;  // the most that all VPNs together had reserved while packets crossed
};

struct TrafficResult {
  session::Duration duration{};
  ByteCounts total;
  std::vector<ByteCounts> flows;                                      // in the order of the flows
  std::map<std::pair<NodeId, forwarding::Drop>, std::int64_t> drops;  // in bytes
  std::map<LaneId, LaneLoad> lanes;                                   // only lanes with traffic
  std::map<forwarding::SiteName, forwarding::SiteCounters> sites;
};

// Sends the flows of a traffic matrix through a DataPlane, and counts what is delivered, policed
// and lost. Every flow sends once in each tick, and the load on a lane is measured over windows.
// Call `run_until` any number of times, and then `finish`.
class TrafficGenerator final : private TrafficWatcher {
 public:
  // A flow of 1 kbit/s sends exactly one byte in a tick, so every rate is played without rounding.
  // A window is long enough for such a flow to fill the smallest IP packet.
  static constexpr std::chrono::milliseconds tick{8};
  static constexpr std::chrono::milliseconds window{200};

  // Creates a generator whose first tick is at `start`. It fails if a flow names a site whose hose
  // is at no running router.
  static Result<std::unique_ptr<TrafficGenerator>> create(const Network& network,
                                                          std::vector<Flow> flows,
                                                          session::Time start = {});

  // Returns whether the network's topology has been replaced. If so, the play cannot go on.
  [[nodiscard]] bool is_outdated() const { return plane_.is_outdated(); }

  // Plays the ticks before `time`. The network may change between two calls.
  void run_until(session::Time time);
  // Plays to the end of the window, lets the last packets arrive, and returns the result.
  TrafficResult finish();

 private:
  // The bytes that have crossed a lane in the current window.
  struct Meter {
    std::int64_t window_number = -1;
    std::int64_t bytes = 0;
  };

  TrafficGenerator(const Network& network, std::vector<Flow> flows, session::Time start);

  [[nodiscard]] session::Time next_tick() const { return start_ + ticks_ * tick; }
  void play_tick();
  void send(std::size_t flow, std::int64_t bytes);

  void on_crossing(std::size_t flow, LaneId lane, const forwarding::PacketBatch& batch,
                   session::Time now) override;
  void on_delivery(std::size_t flow, NodeId pe, forwarding::SiteName site,
                   const forwarding::PacketBatch& batch) override;
  void on_drop(std::size_t flow, NodeId node, forwarding::Drop why, std::int64_t bytes) override;
  // Adds to one of a flow's counts, and to the total.
  void add(std::size_t flow, std::int64_t ByteCounts::*field, std::int64_t bytes);

  const Network& network_;
  DataPlane plane_;
  std::vector<Flow> flows_;
  session::Time start_;
  std::int64_t ticks_ = 0;
  std::unordered_map<LaneId, Meter> meters_;
  TrafficResult result_;
};

// Plays the flows for `duration`, rounded up to whole windows. No signalling happens meanwhile.
Result<TrafficResult> play(const Network& network, std::vector<Flow> flows,
                           session::Duration duration);

}  // namespace hydrant::lab
