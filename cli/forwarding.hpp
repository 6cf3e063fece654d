// What --sites adds to `hydrant router`: a datapath, and the file that says where each site is.
#pragma once

#include <filesystem>

#include "southbound/network/datapath/datapath.hpp"
#include "support/http/server.hpp"

namespace hydrant::cli {

class Forwarding {
 public:
  static Result<std::unique_ptr<Forwarding>> start(std::string path,
                                                   std::shared_ptr<const Topology> topology,
                                                   NodeId here, const router::Config& config,
                                                   datapath::Datapath::TableSource source);

  // VPNs come and go while a router runs. A file with a fault in it is logged, and changes nothing.
  void follow_file();
  // GET /forwarding, with the counters.
  void add_route(http::Server& server);

 private:
  Forwarding(std::string path, std::shared_ptr<const Topology> topology, NodeId here,
             std::unique_ptr<datapath::Datapath> datapath)
      : path_(std::move(path)),
        topology_(std::move(topology)),
        here_(here),
        datapath_(std::move(datapath)) {}

  Result<> read_if_changed();

  std::string path_;
  std::shared_ptr<const Topology> topology_;
  NodeId here_;
  std::unique_ptr<datapath::Datapath> datapath_;
  std::optional<std::filesystem::file_time_type> written_;
};

}  // namespace hydrant::cli
