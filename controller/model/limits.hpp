// The sizes past which Hydrant refuses its input.
#pragma once

#include <cstddef>
#include <cstdint>

namespace hydrant::limits {

inline constexpr std::size_t nodes = 20'000;
inline constexpr std::size_t links = 100'000;
inline constexpr std::size_t sites = 4'096;
inline constexpr std::int64_t mbps = 100'000'000;
inline constexpr std::size_t input_bytes = std::size_t{32} << 20;
inline constexpr std::size_t nesting = 64;

}  // namespace hydrant::limits
