#include "controller/state/journal.hpp"

namespace hydrant {
namespace {

// After this many drafts have been overtaken, the next is decided while all others wait.
constexpr int free_attempts = 2;

// A commit waits without limit for a synchronous replica, and no TCP timeout notices.
constexpr std::chrono::seconds longest_write{10};

Result<Term> term_of(const Durable& durable) {
  if (durable.outage) return fail(ErrorKind::unavailable, "{}", durable.outage->message);
  if (durable.leadership.term) return *durable.leadership.term;
  return fail(ErrorKind::unavailable, "this controller is a standby; the leader is {}",
              durable.leadership.leader);
}

}  // namespace

void Journal::listen(Listener listener) {
  const std::lock_guard lock(durable_mutex_);
  listeners_.push_back(std::move(listener));
}

Answer<> Journal::commit(const Change& change) {
  return commit_for_records(change).map([](const std::vector<RecordPtr>& /*unwanted*/) {});
}

Answer<std::vector<RecordPtr>> Journal::commit_for_records(const Change& change) {
  std::unique_lock lock(mutex_);
  for (int attempt = 0;; ++attempt) {
    if (!term_) return pass_on(term_);
    Draft draft(latest_, change.actor, now(), settings_.objective);
    if (const Answer<> prepared = change.prepare(latest_, draft); !prepared) {
      return pass_on(prepared);
    }

    if (change.decide) {
      const bool is_free = attempt < free_attempts;
      if (is_free) lock.unlock();
      if (const Answer<> decided = change.decide(draft); !decided) return pass_on(decided);
      if (is_free) lock.lock();
      if (is_free && (!term_ || !draft.holds_for(latest_))) continue;
    }

    if (const Result<> stored = make_durable(std::move(lock), draft.changes()); !stored) {
      return pass_on(stored);
    }
    return draft.records();
  }
}

Result<> Journal::check_not_hung() const {
  const std::lock_guard lock(mutex_);
  if (!writing_since_ || now() - *writing_since_ < longest_write) return {};
  return fail(ErrorKind::unavailable, "the database has not finished a write in {} s",
              longest_write.count());
}

bool Journal::is_store_up() const {
  return check_not_hung() && read([](const Durable& durable) { return !durable.outage; });
}

// Even with nothing to store it waits its turn, as the answer may rest on what others have yet to.
Result<> Journal::make_durable(std::unique_lock<std::mutex> lock, Changes changes) {
  for (Event& event : changes.events) event.id = last_event_ = last_event_.next();
  latest_.apply(changes);
  const std::shared_ptr<Batch> batch = open_;
  batch->changes.add(std::move(changes));

  batch->turn.wait(lock, [&] { return batch->outcome || !writing_since_; });
  if (batch->outcome) return *batch->outcome;

  open_ = std::make_shared<Batch>();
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
  const std::shared_ptr<Batch> next = open_;
  lock.unlock();
  next->turn.notify_one();
  batch->turn.notify_all();
  return outcome;
}

Result<> Journal::write(const Changes& changes, Term term) {
  const std::lock_guard lock(store_mutex_);
  Result<> stored = store_.write(changes, term);
  if (stored) {
    publish(changes, durable_.leadership, std::nullopt);
  } else if (durable_.leadership.term == term) {
    reclaiming_.note_failure(now());
    step_down(stored.error());
  }
  return stored;
}

Result<> Journal::keep_up() {
  const std::lock_guard lock(store_mutex_);
  // The store may grant the lead and then fail the same write again, and every try reads
  // everything.
  if (durable_.outage && reclaiming_.is_pausing(now())) return tl::unexpected(*durable_.outage);

  const Result<Leadership> leadership = store_.claim();
  if (leadership && leadership->term && leadership->term == durable_.leadership.term) return {};

  const Result<Changes> changes = leadership.and_then([&](const auto&) { return store_.read(); });
  if (!changes) {
    step_down(changes.error());
    return pass_on(changes);
  }
  publish(*changes, *leadership, std::nullopt);
  start_over();
  return {};
}

void Journal::publish(const Changes& changes, Leadership leadership, std::optional<Error> outage) {
  std::unique_lock lock(durable_mutex_);
  durable_.inventory.apply(changes);
  std::deque<Event>& events = durable_.events;
  if (changes.is_whole) events.clear();
  events.insert(events.end(), changes.events.begin(), changes.events.end());
  while (changes.horizon && !events.empty() && events.front().id < changes.horizon->first_event) {
    events.pop_front();
  }
  durable_.leadership = std::move(leadership);
  durable_.outage = std::move(outage);

  for (const Listener& listener : listeners_) listener(durable_, changes);

  // They are woken once the lock is free, or each would only go back to sleep on that.
  std::vector<std::shared_ptr<Waiter>> due;
  for (const std::shared_ptr<Waiter>& waiter : waiters_) {
    if ((*waiter->condition)(durable_)) due.push_back(waiter);
  }
  lock.unlock();
  for (const std::shared_ptr<Waiter>& waiter : due) waiter->woken.notify_one();
}

// A failed write may have been stored all the same, so nothing changes until the store is read.
void Journal::step_down(const Error& cause) {
  publish({}, {.leader = durable_.leadership.leader}, cause);
  start_over();
}

// Only the holder of store_mutex_ changes durable_, so it may read it without the other lock.
void Journal::start_over() {
  const std::lock_guard lock(mutex_);
  term_ = term_of(durable_);
  open_->outcome = fail(ErrorKind::unavailable, "{}",
                        term_ ? "the controller has reconnected" : term_.error().message);
  open_->turn.notify_all();
  open_ = std::make_shared<Batch>();
  if (!term_) return;
  latest_ = durable_.inventory;
  last_event_ = durable_.last_event();
}

Draft Journal::sketch(const std::function<bool(const VpnRecord&)>& is_wanted) const {
  std::vector<RecordPtr> wanted;
  Draft draft = read([&](const Durable& durable) {
    if (is_wanted) wanted = select(durable.inventory.vpns(), is_wanted);
    return Draft(durable.inventory, "", now(), settings_.objective);
  });
  for (const RecordPtr& record : wanted) draft.include(record);
  return draft;
}

std::optional<Term> Journal::term() const {
  return read([](const Durable& durable) { return durable.leadership.term; });
}

bool Journal::wait_until(const Condition& condition, std::chrono::milliseconds time) const {
  const auto waiter = std::make_shared<Waiter>();
  waiter->condition = &condition;
  std::unique_lock lock(durable_mutex_);
  const auto place = waiters_.insert(waiters_.end(), waiter);
  waiter->woken.wait_for(lock, time, [&] { return is_ending_ || condition(durable_); });
  waiters_.erase(place);
  return condition(durable_);
}

void Journal::end_waits() {
  const std::lock_guard lock(durable_mutex_);
  is_ending_ = true;
  for (const std::shared_ptr<Waiter>& waiter : waiters_) waiter->woken.notify_one();
}

bool Journal::is_ending() const {
  const std::lock_guard lock(durable_mutex_);
  return is_ending_;
}

}  // namespace hydrant
