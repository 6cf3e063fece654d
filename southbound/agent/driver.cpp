#include "southbound/agent/driver.hpp"

namespace hydrant::agent {

// Routers that cannot return their state cannot be asked anything, so a PE that has not answered
// may still take a VPN. The controller also reads this flag to know which agents cannot adopt.
DriverOutput Engine::take_output() {
  DriverOutput output = collect_output();
  if (output.reach) output.reach->may_reach_others = !abilities().allows_adoption;
  return output;
}

}  // namespace hydrant::agent
