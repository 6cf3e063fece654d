// Fencing keeps an agent that has lost its VPNs from changing them, even if it resumes after a long
// pause. The controller gives its agents a newer token whenever a VPN changes hands, agents put
// their token in every RSVP message, and a router drops each message whose token is older than one
// it has seen.
#pragma once

#include "controller/model/ids.hpp"

namespace hydrant {

// Zero means no token.
using FencingToken = Id<struct FencingTokenTag, std::uint64_t>;

// Tokens compare as serial numbers (RFC 1982), so that every token has a newer one.
constexpr bool is_newer(FencingToken token, FencingToken than) {
  if (token == FencingToken()) return false;
  return than == FencingToken() || static_cast<std::int64_t>(token.value() - than.value()) > 0;
}

}  // namespace hydrant
