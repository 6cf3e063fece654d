// The settings of the RSVP driver, and the abilities that follow from its profile.
#pragma once

#include "southbound/agent/driver.hpp"
#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::rsvp_driver {

// The profile says which messages the routers understand. Routers and LSPs of the standard profile
// are called "plain".
enum class Profile {
  hose,      // the drafts and Hydrant's extensions
  standard,  // RFC 3209 alone: an LSP for each pair of sites, with bandwidth only for pipes
};

// The agent's default RSVP address. It is link-local, so that it clashes with no router's address.
inline const IpAddress default_address = IpAddress::v4(0xa9fe2e01);  // 169.254.46.1

struct Settings {
  session::Settings session{.address = default_address};
  Profile profile = Profile::hose;

  // A change that makes no progress for this long is reported as a fault. The agent keeps trying.
  session::Duration progress_timeout = std::chrono::seconds(20);
  // How many VPNs are signalled at once. The others wait in a queue, where no timeout runs.
  std::size_t window = 64;
  // A VPN that needs more sub-LSPs than this is refused.
  std::size_t max_sub_lsps = 1'000'000;

  [[nodiscard]] agent::Abilities abilities() const {
    if (profile == Profile::standard) return {};
    return {.shares_reservations = true, .allows_adoption = true, .relays_ces = true};
  }
};

}  // namespace hydrant::rsvp_driver
