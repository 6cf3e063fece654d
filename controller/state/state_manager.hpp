// The one path by which the controller's state changes, and the committed state that readers see.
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

// The state as it is in the store. Readers see only this, never a change that might still be lost.
struct CommittedState {
  Inventory inventory;
  std::deque<Event> events;  // the latest events, the oldest first
  Leadership leadership;
  // The reason why the store cannot be used, or nothing while the store works.
  std::optional<Error> outage = Error{ErrorKind::unavailable, "the controller is starting"};

  [[nodiscard]] EventId last_event() const { return events.empty() ? EventId() : events.back().id; }
};

// Owns the controller's state, and keeps it in step with the store. Any number of threads may use
// it. Every change, whether an operator's or the controller's own, goes through `commit`:
//
// 1. Prepare. Under the lock, a Transaction is opened on the latest state, and the caller's
//    `prepare` includes the records that it needs.
// 2. Decide. The caller's `decide` does the slow work, such as planning, without the lock.
// 3. Validate. Under the lock again, the transaction is checked against what others have committed
//    in the meantime. After a conflict it starts again at step 1. The third attempt keeps the lock
//    throughout, so it cannot conflict.
// 4. Apply. The changes are applied to the latest state, where later transactions build on them,
//    and are added to the open batch.
// 5. Write. One of the batch's threads writes the whole batch to the store. Changes that arrive
//    during a write share the next one (group commit).
// 6. Publish. The batch is applied to the committed state, listeners and waiters are told, and
//    `commit` returns.
//
// A write that fails may have been stored all the same. The controller therefore gives up the lead,
// fails every commit in progress, and refuses changes until `sync_with_store` has read the store
// again. A standby refuses changes too, and follows the leader's changes through `sync_with_store`.
class StateManager {
 public:
  struct Settings {
    std::function<Instant()> clock = std::chrono::system_clock::now;
    Objective objective = Objective::balance;
  };

  // A change to commit. Both `prepare` and `decide` can reject it by returning an error. If
  // `decide` is set, a conflict with another change runs both again, so neither may rely on what an
  // earlier run left behind.
  struct Update {
    std::string actor;  // who makes the change, as its events will say
    // Reads the latest state and includes the records that the change needs. All other changes wait
    // while it runs. A quick change can do all of its work here.
    std::function<ChangeResult<>(const Inventory&, Transaction&)> prepare;
    // The slow part of the change. It is optional.
    std::function<ChangeResult<>(Transaction&)> decide;
  };

  // Listeners are called for each published batch, each read of the store and each failure of the
  // store, in the order in which these happen. A listener runs under the lock of the committed
  // state, so it must not call `read` or `commit`.
  using Listener = std::function<void(const CommittedState&, const ChangeSet&)>;

  using Condition = std::function<bool(const CommittedState&)>;

  StateManager(Store& store, Settings settings) : store_(store), settings_(std::move(settings)) {}

  void listen(Listener listener);
  [[nodiscard]] Instant now() const { return settings_.clock(); }

  // Makes the change, and returns once it is durable or has been rejected.
  ChangeResult<> commit(const Update& change);
  // Works like `commit`, and returns the transaction's records, without any that it removed.
  ChangeResult<std::vector<RecordPtr>> commit_for_records(const Update& change);
  // Fails while a write to the store hangs. API requests check this first, because otherwise they
  // would pile up behind the write and use up every connection. The controller's own threads are
  // few, so they skip the check and wait.
  [[nodiscard]] Result<> check_not_hung() const;
  // Returns false during an outage of the store, and while a write hangs.
  [[nodiscard]] bool is_store_up() const;
  // Returns a transaction on the committed state, for reading or for trying a change out. It
  // includes the VPNs that `is_wanted` selects, and by default none.
  [[nodiscard]] Transaction snapshot(
      const std::function<bool(const VpnRecord&)>& is_wanted = {}) const;

  // Calls `reader` with the committed state, under its lock, and returns the result.
  template <typename Reader>
  auto read(Reader&& reader) const {
    const std::lock_guard lock(committed_mutex_);
    return reader(committed_);
  }

  // Returns this controller's term as the leader, or nothing if it does not lead.
  [[nodiscard]] std::optional<Term> term() const;

  // Waits until the condition holds, the time has passed, or `end_waits` has been called. Returns
  // whether the condition holds. The committing thread tests each waiter's condition, so that a
  // commit wakes only the waiters that it concerns.
  bool wait_until(const Condition& condition, std::chrono::milliseconds time) const;
  // Ends all present and future waits, for a shutdown. `is_ending` then returns true.
  void end_waits();
  [[nodiscard]] bool is_ending() const;

  // Renews the lead, or tries to take it. On a standby or a new leader, it then reads the state
  // from the store, which ends any outage. Call it twice a second.
  Result<> sync_with_store();

 private:
  // The changes of several commits, which are written to the store together.
  struct Batch {
    ChangeSet changes;
    std::optional<Result<>> outcome;
    // This is notified when the batch has an outcome, or when one of its threads may write it.
    std::condition_variable wake_up;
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

  // The three mutexes are locked in the order in which they are declared. Each guards the members
  // below it.
  std::mutex store_mutex_;
  Backoff claim_backoff_;  // delays the next claim of the lead after a failed write

  mutable std::mutex mutex_;
  Inventory latest_;  // the committed state plus the changes that are not yet durable
  EventId last_event_;
  // The term in which commits are written, or the reason why they are refused.
  Result<Term> term_ = fail(ErrorKind::unavailable, "the controller is starting");
  std::shared_ptr<Batch> open_batch_ = std::make_shared<Batch>();  // takes new commits
  std::optional<Instant> writing_since_;  // set while a batch is being written

  mutable std::mutex committed_mutex_;
  mutable std::list<std::shared_ptr<Waiter>> waiters_;
  CommittedState committed_;
  std::vector<Listener> listeners_;
  bool is_ending_ = false;
};

}  // namespace hydrant
