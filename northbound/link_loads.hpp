// The links' states and bookings, as of one moment.
#pragma once

#include "controller/vpn_status.hpp"

namespace hydrant::api {

struct LinkLoads {
  NetworkPtr network;  // with the failures that could not be stored yet
  Ledger ledger;
};

inline LinkLoads link_loads(const StateManager& state_manager, const StatusView& statuses) {
  return state_manager.read([&](const CommittedState& committed) {
    return LinkLoads{statuses.network_of(committed.inventory), committed.inventory.ledger()};
  });
}

}  // namespace hydrant::api
