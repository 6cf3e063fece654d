// A picture of plans on their backbone.
#pragma once

#include <string>
#include <vector>

#include "controller/model/plan.hpp"
#include "controller/model/topology.hpp"

namespace hydrant {

// What one or more VPNs came to. It keeps no plan, so it stays small however many are added.
class PlanPicture {
 public:
  explicit PlanPicture(const Topology& topology);

  void add(const Vpn& vpn, const Plan& plan);
  void add(const Vpn& vpn, const Refusal& refusal);

  // Links are as thick as their reservations, sites are marked, and bottlenecks are red.
  [[nodiscard]] std::string svg() const;

 private:
  class Painter;

  void add_sites(const Vpn& vpn);

  const Topology& topology_;
  std::vector<Bandwidth> reserved_;              // by arc
  std::vector<bool> is_bottleneck_;              // by link
  std::vector<std::vector<std::string>> sites_;  // by node
  std::vector<bool> has_hub_;                    // by node
  std::string last_name_;
  std::string last_outcome_;
  std::size_t admitted_ = 0;
  std::size_t refused_ = 0;
  double cost_ = 0;
};

}  // namespace hydrant
