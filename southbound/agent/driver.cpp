#include "southbound/agent/driver.hpp"

namespace hydrant::agent {

// A driver that cannot adopt VPNs cannot query its routers either, so a PE that has not answered
// yet may still be reachable. The controller also takes `may_reach_others` to mean that the agent
// cannot adopt VPNs.
DriverOutput Engine::take_output() {
  DriverOutput output = collect_output();
  if (output.reach) output.reach->may_reach_others = !abilities().allows_adoption;
  return output;
}

}  // namespace hydrant::agent
