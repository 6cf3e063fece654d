// A speaker's counters, by the names that the lab and the controller's metrics give them.
#pragma once

#include <array>
#include <utility>

#include "southbound/session/settings.hpp"

namespace hydrant::signalling {

using Counter = std::uint64_t session::Counters::*;

inline constexpr std::array<std::pair<const char*, Counter>, 9> named_counters{{
    {"packets_sent", &session::Counters::packets_sent},
    {"packets_received", &session::Counters::packets_received},
    {"messages_sent", &session::Counters::messages_sent},
    {"messages_received", &session::Counters::messages_received},
    {"retransmissions", &session::Counters::retransmissions},
    {"malformed", &session::Counters::malformed},
    {"unauthentic", &session::Counters::unauthentic},
    {"out_of_order", &session::Counters::out_of_order},
    {"over_limit", &session::Counters::over_limit},
}};

}  // namespace hydrant::signalling
