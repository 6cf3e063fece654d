// Negotiated congestion, as chip routers use it: trees that overfill a link are routed again, and a
// link that stays overfull grows dearer, until those that have another way take it.
#pragma once

#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

class Negotiation {
 public:
  virtual ~Negotiation() = default;

  // Returns trees that fit, or else the ones that came closest.
  std::vector<Tree> settle();

 protected:
  explicit Negotiation(const Request& request) : request_(request), terrain_(request.terrain) {}

  struct Excess {
    std::vector<Arc> arcs;
    Bandwidth total;
  };

  [[nodiscard]] virtual Excess excess() const = 0;
  [[nodiscard]] virtual std::vector<Tree> trees() const = 0;

  // Routes each tree that crosses an overfull lane again.
  virtual void make_way(int pass) = 0;

  // Moves trees to cheaper routes, without overfilling anything.
  virtual void economise() = 0;

  [[nodiscard]] bool may_go_on() const { return steps_ < request_.effort.crowding; }

  const Request& request_;
  Terrain terrain_;  // with the raised prices
  Steps steps_ = 0;

 private:
  void raise_prices(const Excess& excess);
};

}  // namespace hydrant::planning
