#include "controller/upkeep.hpp"

#include "support/log.hpp"

namespace hydrant {
namespace {

using namespace std::chrono_literals;

constexpr auto claim_interval = 400ms;
constexpr auto tick_interval = 100ms;
constexpr auto expiry_interval = 1s;

bool never(const Durable& /*durable*/) {
  return false;
}

std::string standing_of(const Durable& durable) {
  if (durable.outage) return durable.outage->message + "; changes are refused until it is back";
  if (!durable.leadership.term) return "standing by; the leader is " + durable.leadership.leader;
  return fmt::format("leading, in epoch {}, with {} VPNs", durable.leadership.term->epoch,
                     durable.inventory.vpns().size());
}

// A resize is two events: its admission, and the network's confirmation.
bool is_of_resize(const Event& event, std::set<std::string>& resizing) {
  if (event.kind != "vpn.resized")
    return resizing.erase(event.vpn) > 0 && event.kind == "vpn.active";
  resizing.insert(event.vpn);
  return true;
}

}  // namespace

Upkeep::Upkeep(Controller& controller)
    : controller_(controller),
      keeper_([this] { keep_up(); }),
      reconciler_([this] { reconcile(); }),
      hose_timer_([this] { expire_hoses(); }) {}

Upkeep::~Upkeep() {
  controller_.journal.end_waits();
}

void Upkeep::keep_up() {
  Journal& journal = controller_.journal;
  while (!journal.is_ending()) {
    std::ignore = journal.keep_up();  // listeners hear of a failure
    journal.wait_until(never, claim_interval);
  }
}

void Upkeep::reconcile() {
  Journal& journal = controller_.journal;
  Reconciler& reconciler = controller_.reconciler;
  while (!journal.is_ending()) {
    try {
      if (const Answer<> done = reconciler.tick(); !done) {
        log::warning("cannot reconcile: {}", done.error().error.message);
        journal.wait_until(never, claim_interval);
      }
    } catch (const std::exception& error) {
      log::error("cannot reconcile: {}", error.what());
      journal.wait_until(never, claim_interval);
    }
    journal.wait_until([&](const Durable& durable) { return reconciler.is_urgent(durable); },
                       tick_interval);
  }
}

void Upkeep::expire_hoses() {
  Journal& journal = controller_.journal;
  while (!journal.is_ending()) {
    try {
      if (const Answer<> done = controller_.hose_timeout.expire(); !done) {
        log::warning("cannot lower a silent hose: {}", done.error().error.message);
      }
    } catch (const std::exception& error) {
      log::error("cannot lower a silent hose: {}", error.what());
    }
    journal.wait_until(never, expiry_interval);
  }
}

void log_changes(Journal& journal, bool with_resizes) {
  const std::string first = journal.read(standing_of);
  log::info("{}", first);
  // The events that come with a new standing were read from the store, and logged long ago.
  journal.listen([with_resizes, resizing = std::set<std::string>(), last = first,
                  term = journal.term()](const Durable& durable, const Changes& changes) mutable {
    if (term && term == durable.leadership.term) {
      for (const Event& event : changes.events) {
        if (with_resizes || !is_of_resize(event, resizing))
          log::info("{} [{}]", event.message, event.actor);
      }
      return;
    }
    term = durable.leadership.term;
    if (standing_of(durable) == last) return;
    last = standing_of(durable);
    log::write(durable.outage ? log::Level::error : log::Level::info, last);
  });
}

}  // namespace hydrant
