#include "controller/service/journal.hpp"

namespace hydrant {
namespace {

// After this many drafts have been overtaken, the next is decided while all others wait.
constexpr int free_attempts = 2;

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

Answer<Draft> Journal::commit(const Change& change) {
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

    if (const Result<> stored = make_durable(lock, draft.changes()); !stored) {
      return pass_on(stored);
    }
    return draft;
  }
}

// Even with nothing to store it waits its turn, as the answer may rest on what others have yet to.
Result<> Journal::make_durable(std::unique_lock<std::mutex>& lock, Changes changes) {
  for (Event& event : changes.events) event.id = last_event_ = last_event_.next();
  latest_.apply(changes);
  const std::shared_ptr<Batch> batch = open_;
  batch->changes.add(changes);

  written_.wait(lock, [&] { return batch->outcome || !is_writing_; });
  if (batch->outcome) return *batch->outcome;

  open_ = std::make_shared<Batch>();
  if (batch->changes.empty()) {
    batch->outcome = Result<>();
  } else {
    const Term term = *term_;
    is_writing_ = true;
    lock.unlock();
    Result<> outcome = write(batch->changes, term);
    lock.lock();
    is_writing_ = false;
    batch->outcome = std::move(outcome);
  }
  written_.notify_all();
  return *batch->outcome;
}

Result<> Journal::write(const Changes& changes, Term term) {
  const std::lock_guard lock(store_mutex_);
  Result<> stored = store_.write(changes, term);
  if (stored) {
    publish(changes, durable_.leadership, std::nullopt);
  } else if (durable_.leadership.term == term) {
    step_down(stored.error());
  }
  return stored;
}

Result<> Journal::keep_up() {
  const std::lock_guard lock(store_mutex_);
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
  const std::lock_guard lock(durable_mutex_);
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
  published_.notify_all();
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
  open_ = std::make_shared<Batch>();
  written_.notify_all();
  if (!term_) return;
  latest_ = durable_.inventory;
  last_event_ = durable_.events.empty() ? EventId() : durable_.events.back().id;
}

Draft Journal::sketch(const std::function<bool(const VpnRecord&)>& is_wanted) const {
  return read([&](const Durable& durable) {
    Draft draft(durable.inventory, "", now(), settings_.objective);
    if (!is_wanted) return draft;
    for (const RecordPtr& record : durable.inventory.select(is_wanted)) draft.include(record);
    return draft;
  });
}

std::optional<Term> Journal::term() const {
  return read([](const Durable& durable) { return durable.leadership.term; });
}

bool Journal::wait_until(const std::function<bool(const Durable&)>& condition,
                         std::chrono::milliseconds time) const {
  std::unique_lock lock(durable_mutex_);
  published_.wait_for(lock, time, [&] { return is_ending_ || condition(durable_); });
  return condition(durable_);
}

void Journal::end_waits() {
  const std::lock_guard lock(durable_mutex_);
  is_ending_ = true;
  published_.notify_all();
}

bool Journal::is_ending() const {
  const std::lock_guard lock(durable_mutex_);
  return is_ending_;
}

}  // namespace hydrant
