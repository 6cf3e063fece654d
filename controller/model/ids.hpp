// Numeric identifiers. Each kind has a type of its own, so that mixing two up does not compile.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace hydrant {

template <typename Tag, typename Number = std::uint32_t>
class Id {
 public:
  constexpr Id() = default;
  constexpr explicit Id(std::uint64_t value) : value_(static_cast<Number>(value)) {}

  [[nodiscard]] constexpr Number value() const { return value_; }
  [[nodiscard]] constexpr Id next() const { return Id(value_ + std::uint64_t{1}); }

  friend constexpr auto operator<=>(Id, Id) = default;

 private:
  Number value_ = 0;
};

// These are positions in one Topology, counted from 0. They mean nothing in another topology.
using NodeId = Id<struct NodeTag>;
using LinkId = Id<struct LinkTag>;
using ArcId = Id<struct ArcTag>;
using LaneId = Id<struct LaneTag>;

// A position in one Vpn's list of sites.
using SiteId = Id<struct SiteTag>;

// These are stable: a component, hose or VPN keeps its id for as long as it exists.
using ComponentId = Id<struct ComponentTag>;
using HoseId = Id<struct HoseTag, std::uint16_t>;
using VpnId = Id<struct VpnTag>;

// The version number of what the routers should hold for one VPN. It is 1 for the VPN's first
// stage, and rises with each later stage.
using Generation = Id<struct GenerationTag, std::uint64_t>;

// A run of consecutive ids, for a range-based loop.
template <typename IdType>
class IdRange {
 public:
  struct Iterator {
    IdType id;
    constexpr IdType operator*() const { return id; }
    constexpr void operator++() { id = id.next(); }
    friend constexpr bool operator==(Iterator, Iterator) = default;
  };

  constexpr explicit IdRange(std::size_t count) : last_(count) {}
  constexpr IdRange(IdType first, IdType last) : first_(first), last_(last) {}

  [[nodiscard]] constexpr Iterator begin() const { return {first_}; }
  [[nodiscard]] constexpr Iterator end() const { return {last_}; }
  [[nodiscard]] constexpr std::size_t size() const { return last_.value() - first_.value(); }

 private:
  IdType first_;
  IdType last_;
};

}  // namespace hydrant

template <typename Tag, typename Number>
struct std::hash<hydrant::Id<Tag, Number>> {
  std::size_t operator()(hydrant::Id<Tag, Number> id) const noexcept { return id.value(); }
};
