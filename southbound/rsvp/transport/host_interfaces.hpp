// What Linux knows of this host's interfaces, each by its index.
#pragma once

#include <map>

#include "support/address.hpp"
#include "support/descriptor.hpp"

namespace hydrant::transport {

class HostInterfaces {
 public:
  HostInterfaces();

  static std::map<IpAddress, unsigned> addresses();
  [[nodiscard]] bool has_carrier(unsigned index) const;

  // It can be read once any interface has changed.
  [[nodiscard]] const Descriptor& change_socket() const { return netlink_; }
  // Whether there was any.
  bool take_changes();

 private:
  Descriptor netlink_;
};

}  // namespace hydrant::transport
