// The forwarding engine on this host's interfaces, in a thread of its own.
#pragma once

#include <mutex>
#include <thread>

#include "southbound/network/datapath/devices.hpp"
#include "southbound/network/forwarding/forwarder.hpp"
#include "support/sockets.hpp"

namespace hydrant::datapath {

struct Sites {
  forwarding::SiteRoutes routes;                           // to the sites of every PE
  std::map<forwarding::SiteName, std::string> interfaces;  // of those here
};

struct Counts {
  std::map<forwarding::SiteName, forwarding::SiteCounters> sites;
  std::map<forwarding::Drop, std::int64_t> drops;  // in packets
};

class Datapath {
 public:
  // Gives the router's table if it has changed since the last call. It is called when packets have
  // come, so a router with no traffic never builds one.
  using TableSource = std::function<std::optional<router::LabelTable>()>;

  static Result<std::unique_ptr<Datapath>> start(const router::Config& config, TableSource source);

  // Any thread may call these two. Devices that stay are not disturbed, and after an error all is
  // as it was.
  Result<> set_sites(Sites sites);
  [[nodiscard]] Counts counts();

 private:
  struct Arrival {
    std::optional<forwarding::SiteName> from;  // none for a link
    forwarding::Train train;
  };

  Datapath(const IpAddress& router_id, TableSource source);

  void watch(const Descriptor& device);
  void run(const std::stop_token& stop);
  std::vector<Arrival> read_ready();
  void read_site(int descriptor, std::vector<Arrival>& arrivals);
  void refresh_label_table();
  void forward(Arrival& arrival, session::Time now);

  TableSource table_source_;
  Descriptor epoll_;
  sockets::Waiter waiter_;
  std::vector<LinkSocket> links_;  // interface n is the nth, from 1

  std::mutex mutex_;
  forwarding::Forwarder forwarder_;
  Sites sites_;
  std::map<std::string, Descriptor> tuns_;
  std::map<int, forwarding::SiteName> site_by_descriptor_;  // by descriptor
  std::int64_t send_failures_ = 0;
  Bytes buffer_ = Bytes(sockets::longest_datagram);

  std::jthread thread_;
};

}  // namespace hydrant::datapath
