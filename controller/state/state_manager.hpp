// The one way in which the controller's state changes: decide on a draft, commit it, store it, and
// only then let anyone see it. Any number of threads may use it. Those that commit while a write is
// under way share the next one.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <list>
#include <mutex>

#include "controller/state/backoff.hpp"
#include "controller/state/rejection.hpp"
#include "controller/state/transaction.hpp"
#include "controller/store/store.hpp"

namespace hydrant {

// What has been stored, which is all that readers see.
struct CommittedState {
  Inventory inventory;
  std::deque<Event> events;
  Leadership leadership;
  std::optional<Error> outage = Error{ErrorKind::unavailable, "the controller is starting"};

  [[nodiscard]] EventId last_event() const { return events.empty() ? EventId() : events.back().id; }
};

class StateManager {
 public:
  struct Settings {
    std::function<Instant()> clock = std::chrono::system_clock::now;
    Objective objective = Objective::balance;
  };

  struct Update {
    std::string actor;
    // Sees the latest state while all other changes wait, and includes the records that it needs.
    std::function<ChangeResult<>(const Inventory&, Transaction&)> prepare;
    // The slow part, if any. Both run again if the draft no longer holds by the end of this.
    std::function<ChangeResult<>(Transaction&)> decide;
  };

  // Hears of each commit, and with no changes of each change of leadership, in order.
  using Listener = std::function<void(const CommittedState&, const ChangeSet&)>;

  using Condition = std::function<bool(const CommittedState&)>;

  StateManager(Store& store, Settings settings) : store_(store), settings_(std::move(settings)) {}

  void listen(Listener listener);
  [[nodiscard]] Instant now() const { return settings_.clock(); }

  // Returns once the change is durable.
  ChangeResult<> commit(const Update& change);
  // The same, with the draft's records that are not gone.
  ChangeResult<std::vector<RecordPtr>> commit_for_records(const Update& change);
  // Fails while a write hangs. For requests, which would pile up behind it and take every
  // connection; the controller's own few threads just wait.
  [[nodiscard]] Result<> check_not_hung() const;
  // False during an outage, and while a write hangs.
  [[nodiscard]] bool is_store_up() const;
  // A draft of what is durable, with the VPNs that `is_wanted` picks, to try something out on.
  [[nodiscard]] Transaction snapshot(
      const std::function<bool(const VpnRecord&)>& is_wanted = {}) const;

  template <typename Reader>
  auto read(Reader&& reader) const {
    const std::lock_guard lock(committed_mutex_);
    return reader(committed_);
  }

  // If this controller leads.
  [[nodiscard]] std::optional<Term> term() const;

  // Waits until the condition holds, the time has passed, or `end_waits` has been called. Returns
  // whether it holds. Each commit tests the condition, so that only those wake whom it concerns.
  bool wait_until(const Condition& condition, std::chrono::milliseconds time) const;
  void end_waits();
  [[nodiscard]] bool is_ending() const;

  // Keeps the lead or tries for it, follows the leader's changes, and comes back from an outage.
  // To be called twice a second.
  Result<> sync_with_store();

 private:
  struct Batch {
    ChangeSet changes;
    std::optional<Result<>> outcome;
    std::condition_variable wake_up;  // it has an outcome, or one of its members may write it
  };
  struct Waiter {
    const Condition* condition = nullptr;
    std::condition_variable woken;
  };

  Result<> make_durable(std::unique_lock<std::mutex> lock, ChangeSet changes);
  Result<> write(const ChangeSet& changes, Term term);
  void publish(const ChangeSet& changes, Leadership leadership, std::optional<Error> outage);
  void step_down(const Error& cause);
  void discard_uncommitted();

  Store& store_;
  const Settings settings_;

  // Locks are taken in this order.
  std::mutex store_mutex_;
  Backoff claim_backoff_;  // after a failed write

  mutable std::mutex mutex_;
  Inventory latest_;  // with the changes that are not yet durable
  EventId last_event_;
  Result<Term> term_ = fail(ErrorKind::unavailable, "the controller is starting");
  std::shared_ptr<Batch> open_batch_ = std::make_shared<Batch>();
  std::optional<Instant> writing_since_;

  mutable std::mutex committed_mutex_;
  mutable std::list<std::shared_ptr<Waiter>> waiters_;
  CommittedState committed_;
  std::vector<Listener> listeners_;
  bool is_ending_ = false;
};

}  // namespace hydrant
