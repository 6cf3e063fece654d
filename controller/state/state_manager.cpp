#include "controller/state/state_manager.hpp"

namespace hydrant {
namespace {

// How many times a change is tried without the lock. The next try holds the lock, so that no other
// change can conflict with it.
constexpr int optimistic_attempts = 2;

// A write that takes longer than this counts as hung. PostgreSQL waits without limit for a
// synchronous replica, and no TCP timeout notices that.
constexpr std::chrono::seconds longest_write{10};

// Returns the term in which changes may be written, or the reason why they may not.
Result<Term> term_of(const CommittedState& committed) {
  if (committed.outage) return fail(ErrorKind::unavailable, "{}", committed.outage->message);
  if (committed.leadership.term) return *committed.leadership.term;
  return fail(ErrorKind::unavailable, "this controller is a standby; the leader is {}",
              committed.leadership.leader);
}

}  // namespace

void StateManager::listen(Listener listener) {
  const std::lock_guard lock(committed_mutex_);
  listeners_.push_back(std::move(listener));
}

ChangeResult<> StateManager::commit(const Update& change) {
  return commit_for_records(change).map([](const std::vector<RecordPtr>& /*unwanted*/) {});
}

ChangeResult<std::vector<RecordPtr>> StateManager::commit_for_records(const Update& change) {
  std::unique_lock lock(mutex_);
  for (int attempt = 0;; ++attempt) {
    if (!term_) return pass_on(term_);
    Transaction transaction(latest_, change.actor, now(), settings_.objective);
    if (const ChangeResult<> prepared = change.prepare(latest_, transaction); !prepared) {
      return pass_on(prepared);
    }

    if (change.decide) {
      const bool is_optimistic = attempt < optimistic_attempts;
      if (is_optimistic) lock.unlock();
      const ChangeResult<> decided = change.decide(transaction);
      if (!decided) return pass_on(decided);
      if (is_optimistic) {
        lock.lock();
        if (!term_ || !transaction.is_valid_for(latest_)) continue;
      }
    }

    if (const Result<> stored = make_durable(std::move(lock), transaction.changes()); !stored) {
      return pass_on(stored);
    }
    return transaction.records();
  }
}

Result<> StateManager::check_not_hung() const {
  const std::lock_guard lock(mutex_);
  if (!writing_since_ || now() - *writing_since_ < longest_write) return {};
  return fail(ErrorKind::unavailable, "the database has not finished a write in {} s",
              longest_write.count());
}

bool StateManager::is_store_up() const {
  return check_not_hung() &&
         read([](const CommittedState& committed) { return !committed.outage; });
}

// Applies the changes, adds them to the open batch, and returns the outcome of writing that
// batch. A commit with no changes waits too, because its answer may depend on changes that are
// not yet durable.
Result<> StateManager::make_durable(std::unique_lock<std::mutex> lock, ChangeSet changes) {
  for (Event& event : changes.events) {
    last_event_ = last_event_.next();
    event.id = last_event_;
  }
  latest_.apply(changes);
  const std::shared_ptr<Batch> batch = open_batch_;
  batch->changes.add(std::move(changes));

  // The first thread to find no write in progress writes the batch for all of its members.
  batch->wake_up.wait(lock, [&] { return batch->outcome || !writing_since_; });
  if (batch->outcome) return *batch->outcome;

  open_batch_ = std::make_shared<Batch>();
  Result<> outcome;
  if (!batch->changes.empty()) {
    const Term term = *term_;
    writing_since_ = now();
    lock.unlock();
    outcome = write(batch->changes, term);
    lock.lock();
    writing_since_.reset();
  }
  batch->outcome = outcome;
  const std::shared_ptr<Batch> next = open_batch_;
  lock.unlock();
  next->wake_up.notify_one();
  batch->wake_up.notify_all();
  return outcome;
}

Result<> StateManager::write(const ChangeSet& changes, Term term) {
  const std::lock_guard lock(store_mutex_);
  Result<> stored = store_.write(changes, term);
  if (stored) {
    publish(changes, committed_.leadership, std::nullopt);
  } else if (committed_.leadership.term == term) {
    claim_backoff_.note_failure(now());
    step_down(stored.error());
  }
  return stored;
}

Result<> StateManager::sync_with_store() {
  const std::lock_guard lock(store_mutex_);
  // The store may grant the lead and then fail the same write again. Claims are therefore spaced
  // out, because each one that succeeds reads the whole store.
  if (committed_.outage && claim_backoff_.is_pausing(now())) {
    return tl::unexpected(*committed_.outage);
  }

  const Result<Leadership> leadership = store_.claim();
  const bool is_same_term =
      leadership && leadership->term && leadership->term == committed_.leadership.term;
  if (is_same_term) return {};

  const Result<ChangeSet> changes = leadership.and_then([&](const auto&) { return store_.read(); });
  if (!changes) {
    step_down(changes.error());
    return pass_on(changes);
  }
  publish(*changes, *leadership, std::nullopt);
  discard_uncommitted();
  return {};
}

void StateManager::publish(const ChangeSet& changes, Leadership leadership,
                           std::optional<Error> outage) {
  std::unique_lock lock(committed_mutex_);
  committed_.inventory.apply(changes);
  std::deque<Event>& events = committed_.events;
  if (changes.is_full_state) events.clear();
  events.insert(events.end(), changes.events.begin(), changes.events.end());
  while (changes.retention_cutoff && !events.empty() &&
         events.front().id < changes.retention_cutoff->first_event) {
    events.pop_front();
  }
  committed_.leadership = std::move(leadership);
  committed_.outage = std::move(outage);

  for (const Listener& listener : listeners_) listener(committed_, changes);

  // Waiters are woken after the lock is released. Otherwise each waiter would wake up only to block
  // on the lock.
  std::vector<std::shared_ptr<Waiter>> due;
  for (const std::shared_ptr<Waiter>& waiter : waiters_) {
    if ((*waiter->condition)(committed_)) due.push_back(waiter);
  }
  lock.unlock();
  for (const std::shared_ptr<Waiter>& waiter : due) waiter->woken.notify_one();
}

// Gives up the lead and declares an outage. A failed write may have been stored all the same, so no
// change is accepted until the store has been read again.
void StateManager::step_down(const Error& cause) {
  publish({}, {.leader = committed_.leadership.leader}, cause);
  discard_uncommitted();
}

// Fails the open batch and, if this controller leads, resets the latest state to the committed one.
// The caller must hold `store_mutex_`. Only the holder of that mutex changes `committed_`, so this
// function can read it without `committed_mutex_`.
void StateManager::discard_uncommitted() {
  const std::lock_guard lock(mutex_);
  term_ = term_of(committed_);
  open_batch_->outcome = fail(ErrorKind::unavailable, "{}",
                              term_ ? "the controller has reconnected" : term_.error().message);
  open_batch_->wake_up.notify_all();
  open_batch_ = std::make_shared<Batch>();
  if (!term_) return;
  latest_ = committed_.inventory;
  last_event_ = committed_.last_event();
}

Transaction StateManager::snapshot(const std::function<bool(const VpnRecord&)>& is_wanted) const {
  std::vector<RecordPtr> wanted;
  Transaction transaction = read([&](const CommittedState& committed) {
    if (is_wanted) wanted = select(committed.inventory.vpns(), is_wanted);
    return Transaction(committed.inventory, "", now(), settings_.objective);
  });
  for (const RecordPtr& record : wanted) transaction.include(record);
  return transaction;
}

std::optional<Term> StateManager::term() const {
  return read([](const CommittedState& committed) { return committed.leadership.term; });
}

bool StateManager::wait_until(const Condition& condition, std::chrono::milliseconds time) const {
  const auto waiter = std::make_shared<Waiter>();
  waiter->condition = &condition;
  std::unique_lock lock(committed_mutex_);
  const auto place = waiters_.insert(waiters_.end(), waiter);
  waiter->woken.wait_for(lock, time, [&] { return is_ending_ || condition(committed_); });
  waiters_.erase(place);
  return condition(committed_);
}

void StateManager::end_waits() {
  const std::lock_guard lock(committed_mutex_);
  is_ending_ = true;
  for (const std::shared_ptr<Waiter>& waiter : waiters_) waiter->woken.notify_one();
}

bool StateManager::is_ending() const {
  const std::lock_guard lock(committed_mutex_);
  return is_ending_;
}

}  // namespace hydrant
