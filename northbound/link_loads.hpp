// Reads the links' states and bookings together, so that they are consistent with each other.
#pragma once

#include "controller/vpn_status.hpp"

namespace hydrant::api {

struct LinkLoads {
  NetworkPtr network;  // includes link failures that are known but not yet stored
  Ledger ledger;
};

inline LinkLoads link_loads(const StateManager& state_manager, const StatusView& statuses) {
  return state_manager.read([&](const CommittedState& committed) {
    return LinkLoads{statuses.network_of(committed.inventory), committed.inventory.ledger()};
  });
}

}  // namespace hydrant::api
