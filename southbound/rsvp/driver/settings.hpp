// How an agent is set up.
#pragma once

#include "southbound/rsvp/session/settings.hpp"

namespace hydrant::rsvp_driver {

enum class Profile {
  hose,      // the drafts
  standard,  // RFC 3209 alone: an LSP for each pair of sites, with bandwidth only for pipes
};

// Link-local, so that it is no router's in any topology.
inline const IpAddress default_address = IpAddress::v4(0xa9fe2e01);  // 169.254.46.1

struct Settings {
  session::Settings session{.address = default_address};
  Profile profile = Profile::hose;

  // A change that makes no progress for this long is reported, and goes on waiting.
  session::Duration progress_timeout = std::chrono::seconds(20);
  // So many VPNs are signalled at once. The rest wait here, where waiting is not taken for a fault.
  std::size_t window = 64;
  std::size_t max_sub_lsps = 1'000'000;  // of one VPN
};

}  // namespace hydrant::rsvp_driver
