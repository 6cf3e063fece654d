// Asks Linux about this host's network interfaces.
#pragma once

#include <map>

#include "support/address.hpp"
#include "support/descriptor.hpp"

namespace hydrant::transport {

// Reports the addresses and the carrier of interfaces, and watches netlink for changes. An
// interface is identified by its Linux index.
class HostInterfaces {
 public:
  HostInterfaces();

  // Returns each of the host's addresses with the index of its interface.
  static std::map<IpAddress, unsigned> addresses();
  // Returns whether the interface has a carrier. If the carrier cannot be determined, or changes to
  // it cannot be watched, the interface is assumed to have one.
  [[nodiscard]] bool has_carrier(unsigned index) const;

  // Returns a socket that becomes readable when any interface changes.
  [[nodiscard]] const Descriptor& change_socket() const { return netlink_; }
  // Empties `change_socket`, and returns whether any interface has changed.
  bool take_changes();

 private:
  Descriptor netlink_;
};

}  // namespace hydrant::transport
