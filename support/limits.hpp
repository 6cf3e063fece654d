// The limits on the size and the nesting depth of any file or request body that Hydrant reads.
#pragma once

#include <cstddef>

namespace hydrant::limits {

inline constexpr std::size_t input_bytes = std::size_t{32} << 20;
inline constexpr std::size_t nesting = 64;

}  // namespace hydrant::limits
