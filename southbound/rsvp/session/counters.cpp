#include "southbound/rsvp/session/counters.hpp"

namespace hydrant::session {
namespace {

constexpr std::pair<const char*, std::uint64_t Counters::*> named_counters[] = {
    {"packets_sent", &Counters::packets_sent},
    {"packets_received", &Counters::packets_received},
    {"messages_sent", &Counters::messages_sent},
    {"messages_received", &Counters::messages_received},
    {"retransmissions", &Counters::retransmissions},
    {"malformed", &Counters::malformed},
    {"unauthentic", &Counters::unauthentic},
    {"out_of_order", &Counters::out_of_order},
    {"over_limit", &Counters::over_limit},
    {"fenced", &Counters::fenced},
};

}  // namespace

Counters& Counters::operator+=(const Counters& other) {
  for (const auto& [name, counter] : named_counters) this->*counter += other.*counter;
  return *this;
}

std::map<std::string, std::uint64_t> Counters::by_name() const {
  std::map<std::string, std::uint64_t> totals;
  for (const auto& [name, counter] : named_counters) totals[name] = this->*counter;
  return totals;
}

}  // namespace hydrant::session
