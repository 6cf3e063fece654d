#include "controller/background_tasks.hpp"

#include "support/log.hpp"

namespace hydrant {
namespace {

using namespace std::chrono_literals;

constexpr auto claim_interval = 400ms;
constexpr auto tick_interval = 100ms;
constexpr auto expiry_interval = 1s;

// A condition that makes `wait_until` sleep until its time is up or the controller shuts down.
bool never(const CommittedState& /*committed*/) {
  return false;
}

std::string describe_role(const CommittedState& committed) {
  if (committed.outage) return committed.outage->message + "; changes are refused until it is back";
  if (!committed.leadership.term) {
    return "standing by; the leader is " + committed.leadership.leader;
  }
  return fmt::format("leading, in epoch {}, with {} VPNs", committed.leadership.term->epoch,
                     committed.inventory.vpns().size());
}

// A resize causes two events: "vpn.resized" when it is admitted, and "vpn.active" when routers
// confirm it. `resizing` holds the names of the VPNs that are between the two.
bool is_resize_event(const Event& event, std::set<std::string>& resizing) {
  if (event.kind == "vpn.resized") {
    resizing.insert(event.vpn);
    return true;
  }
  const bool was_resizing = resizing.erase(event.vpn) > 0;
  return was_resizing && event.kind == "vpn.active";
}

}  // namespace

BackgroundTasks::BackgroundTasks(Controller& controller)
    : controller_(controller),
      store_thread_([this] { sync_with_store(); }),
      reconciler_thread_([this] { reconcile(); }),
      hose_timeout_thread_([this] { expire_hoses(); }) {}

BackgroundTasks::~BackgroundTasks() {
  controller_.state_manager.end_waits();
}

void BackgroundTasks::sync_with_store() {
  StateManager& state_manager = controller_.state_manager;
  while (!state_manager.is_ending()) {
    // A failure needs no handling here, because the state manager reports it to its listeners.
    std::ignore = state_manager.sync_with_store();
    state_manager.wait_until(never, claim_interval);
  }
}

void BackgroundTasks::reconcile() {
  StateManager& state_manager = controller_.state_manager;
  Reconciler& reconciler = controller_.reconciler;
  while (!state_manager.is_ending()) {
    try {
      if (const ChangeResult<> done = reconciler.tick(); !done) {
        log::warning("cannot reconcile: {}", done.error().error.message);
        state_manager.wait_until(never, claim_interval);
      }
    } catch (const std::exception& error) {
      log::error("cannot reconcile: {}", error.what());
      state_manager.wait_until(never, claim_interval);
    }
    state_manager.wait_until(
        [&](const CommittedState& committed) { return reconciler.is_urgent(committed); },
        tick_interval);
  }
}

void BackgroundTasks::expire_hoses() {
  StateManager& state_manager = controller_.state_manager;
  while (!state_manager.is_ending()) {
    try {
      if (const ChangeResult<> done = controller_.hose_timeout.expire(); !done) {
        log::warning("cannot lower a silent hose: {}", done.error().error.message);
      }
    } catch (const std::exception& error) {
      log::error("cannot lower a silent hose: {}", error.what());
    }
    state_manager.wait_until(never, expiry_interval);
  }
}

void log_changes(StateManager& state_manager, bool with_resizes) {
  const std::string first = state_manager.read(describe_role);
  log::info("{}", first);
  // Events that arrive with a change of term, or at a standby, were read from the store. They are
  // skipped, because the controller that committed them has logged them.
  state_manager.listen(
      [with_resizes, resizing = std::set<std::string>(), last = first, term = state_manager.term()](
          const CommittedState& committed, const ChangeSet& changes) mutable {
        if (term && term == committed.leadership.term) {
          for (const Event& event : changes.events) {
            if (with_resizes || !is_resize_event(event, resizing)) {
              log::info("{} [{}]", event.message, event.actor);
            }
          }
          return;
        }
        term = committed.leadership.term;
        if (describe_role(committed) == last) return;
        last = describe_role(committed);
        log::write(committed.outage ? log::Level::error : log::Level::info, last);
      });
}

}  // namespace hydrant
