// Negotiated congestion, as chip routers use it: trees that overfill a link are routed again, and a
// link that stays overfull grows dearer, until those that have another way take it.
#pragma once

#include <vector>

#include "controller/planner/vpn/plan_request.hpp"

namespace hydrant::planning {

class NegotiatedCongestion {
 public:
  virtual ~NegotiatedCongestion() = default;

  // Returns trees that fit, or else the ones that came closest.
  std::vector<Tree> run();

 protected:
  explicit NegotiatedCongestion(const PlanRequest& request)
      : request_(request), arc_costs_(request.arc_costs) {}

  struct Overload {
    std::vector<Arc> arcs;
    Bandwidth total;
  };

  [[nodiscard]] virtual Overload overload() const = 0;
  [[nodiscard]] virtual std::vector<Tree> trees() const = 0;

  // Routes each tree that crosses an overfull lane again.
  virtual void reroute_overloaded(int pass) = 0;

  // Moves trees to cheaper routes, without overfilling anything.
  virtual void reduce_cost() = 0;

  [[nodiscard]] bool has_budget_left() const { return work_ < request_.effort.negotiation; }

  const PlanRequest& request_;
  ArcCosts arc_costs_;  // with the raised prices
  Work work_ = 0;

 private:
  void raise_prices(const Overload& overload);
};

}  // namespace hydrant::planning
