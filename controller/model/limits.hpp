// The largest topologies, VPNs and rates that Hydrant accepts.
#pragma once

#include <cstddef>
#include <cstdint>

#include "support/limits.hpp"

namespace hydrant::limits {

inline constexpr std::size_t nodes = 20'000;
inline constexpr std::size_t links = 100'000;
inline constexpr std::size_t sites = 4'096;
inline constexpr std::int64_t mbps = 100'000'000;

}  // namespace hydrant::limits
