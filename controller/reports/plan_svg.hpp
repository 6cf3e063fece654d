// Draws plans on a map of their backbone.
#pragma once

#include <string>
#include <vector>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"

namespace hydrant {

// Collects the plans and refusals of any number of VPNs, and draws them in one picture. It keeps
// only totals and the names of sites. The topology must outlive it.
class PlanPicture {
 public:
  explicit PlanPicture(const Topology& topology);

  void add(const Vpn& vpn, const Plan& plan);
  void add(const Vpn& vpn, const Refusal& refusal);

  // Returns the picture. A link's thickness shows its reservation, sites are marked, and
  // bottlenecks are red.
  [[nodiscard]] std::string svg() const;

 private:
  class Painter;

  void add_sites(const Vpn& vpn);

  const Topology& topology_;
  std::vector<Bandwidth> reserved_;              // indexed by ArcId
  std::vector<bool> is_bottleneck_;              // indexed by LinkId
  std::vector<std::vector<std::string>> sites_;  // the names of the sites at each node
  std::vector<bool> has_hub_;                    // indexed by NodeId
  // The name and the outcome of the last VPN added. A picture of a single VPN shows them at
  // the top.
  std::string last_name_;
  std::string last_outcome_;
  std::size_t admitted_ = 0;
  std::size_t refused_ = 0;
  double cost_ = 0;
};

}  // namespace hydrant
