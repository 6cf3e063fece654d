// Forwards customers' packets on this host's interfaces.
#pragma once

#include <mutex>
#include <thread>

#include "southbound/network/datapath/devices.hpp"
#include "southbound/network/forwarding/forwarder.hpp"
#include "support/sockets.hpp"

namespace hydrant::datapath {

struct Sites {
  forwarding::SiteRoutes routes;                           // routes to the sites of all PEs
  std::map<forwarding::SiteName, std::string> interfaces;  // TUN devices of this PE's sites
};

struct Counts {
  std::map<forwarding::SiteName, forwarding::SiteCounters> sites;
  std::map<forwarding::Drop, std::int64_t> drops;  // the number of packets dropped for each reason
};

// Runs a Forwarder on a thread of its own. The thread reads packets from the router's links and
// from the sites' TUN devices, lets the forwarder decide, and writes each packet to the next link
// or site.
class Datapath {
 public:
  // A function that returns the router's label table, or nothing if the table has not changed since
  // the last call. It is called only when packets arrive or the counters are read, so an idle
  // router never builds a table.
  using TableSource = std::function<std::optional<router::LabelTable>()>;

  static Result<std::unique_ptr<Datapath>> start(const router::Config& config, TableSource source);

  // Replaces the sites. Devices that remain in use stay open, and an error changes nothing. Any
  // thread may call this function or `counts`.
  Result<> set_sites(Sites sites);
  [[nodiscard]] Counts counts();

 private:
  struct Arrival {
    std::optional<forwarding::SiteName> from;  // the sending site; empty for a batch from a link
    forwarding::PacketBatch batch;
  };

  Datapath(const IpAddress& router_id, TableSource source);

  // Adds a device to the epoll set, where it stays until it is closed.
  void watch(const Descriptor& device);
  void run(const std::stop_token& stop);
  // Reads a batch of packets from each device that has any.
  std::vector<Arrival> read_ready();
  void read_site(int descriptor, std::vector<Arrival>& arrivals);
  void refresh_label_table();
  void forward(Arrival& arrival, session::Time now);

  TableSource table_source_;
  Descriptor epoll_;
  sockets::Waiter waiter_;
  std::vector<LinkSocket> links_;  // interface n is links_[n - 1]

  std::mutex mutex_;  // guards the members from `forwarder_` to `buffer_`
  forwarding::Forwarder forwarder_;
  Sites sites_;
  std::map<std::string, Descriptor> tuns_;  // by interface name
  std::map<int, forwarding::SiteName> site_by_descriptor_;
  std::int64_t send_failures_ = 0;
  Bytes buffer_ = Bytes(sockets::longest_datagram);

  std::jthread thread_;
};

}  // namespace hydrant::datapath
