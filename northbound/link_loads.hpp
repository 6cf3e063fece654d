// The links' states and bookings, as of one moment.
#pragma once

#include "controller/vpn_status.hpp"

namespace hydrant::api {

struct LinkLoads {
  NetworkPtr network;  // with the failures that could not be stored yet
  Ledger ledger;
};

inline LinkLoads link_loads(const Journal& journal, const StatusView& statuses) {
  return journal.read([&](const Durable& durable) {
    return LinkLoads{statuses.network_of(durable.inventory), durable.inventory.ledger()};
  });
}

}  // namespace hydrant::api
