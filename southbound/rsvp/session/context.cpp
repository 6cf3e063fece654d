#include "southbound/rsvp/session/context.hpp"

#include "support/log.hpp"

namespace hydrant::session {
namespace {

constexpr std::size_t lines_in_a_period = 3;
constexpr std::chrono::seconds log_period{10};

// Returns the INTEGRITY sequence number to start from. `boot` is either a count of starts or a time
// in microseconds. It is shifted left far enough that one run's sequence numbers never reach those
// of the next run.
std::uint64_t first_sequence(std::uint64_t boot) {
  const bool counts_starts = boot < 1U << 29;
  return boot << (counts_starts ? 32 : 11);
}

Settings with_compressor(Settings settings) {
  if (!settings.compressor) settings.compressor = std::make_shared<MessageCompressor>();
  return settings;
}

}  // namespace

Context::Context(Settings given)
    : settings(with_compressor(std::move(given))),
      sequence(first_sequence(settings.boot)),
      random(settings.boot ^ std::hash<IpAddress>{}(settings.address)),
      compressor(*settings.compressor) {}

Duration Context::jittered(Duration period) {
  return period / 2 + period / 1024 * static_cast<int>(random() % 1024);
}

void Context::log_drop(const IpAddress& of, std::string_view what, Time now) {
  if (now >= period_end_) {
    if (drops_in_period_ > lines_in_a_period) {
      log::warning("{}: {} more RSVP messages were dropped", settings.address.text(),
                   drops_in_period_ - lines_in_a_period);
    }
    drops_in_period_ = 0;
    period_end_ = now + log_period;
  }
  ++drops_in_period_;
  if (drops_in_period_ > lines_in_a_period) return;
  log::warning("{}: dropped an RSVP message from {}: {}", settings.address.text(), of.text(), what);
}

}  // namespace hydrant::session
