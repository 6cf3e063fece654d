// What --sites adds to `hydrant router`: a datapath, and the file that says where each site is.
#pragma once

#include <filesystem>

#include "southbound/network/datapath/datapath.hpp"

namespace hydrant::standalone {

// Forwards the packets of customers through a standalone router. It owns the datapath, and keeps
// the datapath's sites the same as those of the sites file.
class SiteForwarding {
 public:
  // Starts the datapath and reads the sites file at `path`. `here` is this router's node.
  static Result<std::unique_ptr<SiteForwarding>> start(std::string path,
                                                       std::shared_ptr<const Topology> topology,
                                                       NodeId here, const router::Config& config,
                                                       datapath::Datapath::TableSource source);

  // Reads the file again if it has changed, since VPNs come and go while a router runs. If the file
  // is invalid, this logs a warning and keeps the current sites.
  void reload();
  [[nodiscard]] datapath::Counts counts() { return datapath_->counts(); }

 private:
  SiteForwarding(std::string path, std::shared_ptr<const Topology> topology, NodeId here,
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
  // The file's modification time when it was last read.
  std::optional<std::filesystem::file_time_type> modified_;
};

}  // namespace hydrant::standalone
