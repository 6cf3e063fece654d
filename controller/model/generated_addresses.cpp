#include "controller/model/generated_addresses.hpp"

#include <array>
#include <unordered_set>

namespace hydrant {
namespace {

// This is the FNV-1a hash. Routers hold the addresses that are made from it, so its results must
// never change. Those of std::hash may differ from one library to another.
std::uint64_t stable_hash(std::string_view name) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : name) hash = (hash ^ byte) * 0x100000001b3;
  return hash ^ (hash >> 32);
}

// Returns an address in 10.0.0.0/8, other than the first and the last.
IpAddress router_address(std::uint64_t slot) {
  return IpAddress::v4(0x0a000001 + static_cast<std::uint32_t>(slot % 0xfffffe));
}

// Returns the address of one end of a link, where `end` is 0 or 1. The two ends form a /31 in
// 100.64.0.0/10, or a /127 in fd00::/8.
IpAddress interface_address(std::uint64_t slot, unsigned end, bool v6) {
  if (!v6) return IpAddress::v4(0x64400000 + static_cast<std::uint32_t>(slot % 0x200000) * 2 + end);
  std::array<std::uint8_t, 16> bytes{0xfd};
  for (std::size_t i = 0; i < 8; ++i) bytes[14 - i] = static_cast<std::uint8_t>(slot >> (8 * i));
  bytes[15] = static_cast<std::uint8_t>(end);
  return IpAddress::from_bytes(bytes);
}

class AddressPool {
 public:
  void reserve(const IpAddress& address) { taken_.insert(address); }

  // Sets an unspecified address to the first free one of candidate(hash), candidate(hash + 1), ...
  template <typename Candidate>
  void fill(IpAddress& address, std::string_view name, Candidate candidate) {
    for (std::uint64_t slot = stable_hash(name); address.is_unspecified(); ++slot) {
      const IpAddress proposed = candidate(slot);
      const bool was_free = taken_.insert(proposed).second;
      if (was_free) address = proposed;
    }
  }

 private:
  std::unordered_set<IpAddress> taken_;
};

}  // namespace

void generate_missing_addresses(std::vector<Node>& nodes, std::vector<Link>& links) {
  AddressPool pool;
  for (const Node& node : nodes) pool.reserve(node.router_id);
  for (const Link& link : links) {
    for (const Direction* side : {&link.forward, &link.reverse}) {
      pool.reserve(side->address);
      for (const Component& component : side->components) pool.reserve(component.address);
    }
  }

  for (Node& node : nodes) pool.fill(node.router_id, node.name, router_address);
  for (Link& link : links) {
    const bool v6 =
        nodes[link.a.value()].router_id.is_v6() && nodes[link.b.value()].router_id.is_v6();
    pool.fill(link.forward.address, link.name,
              [v6](std::uint64_t slot) { return interface_address(slot, 0, v6); });
    pool.fill(link.reverse.address, link.name,
              [v6](std::uint64_t slot) { return interface_address(slot, 1, v6); });
  }
}

}  // namespace hydrant
