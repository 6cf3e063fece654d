#include "support/log_queue.hpp"

namespace hydrant::log {

Queue::Queue(Sink sink, std::size_t capacity)
    : sink_(std::move(sink)), capacity_(capacity), writer_([this] { run(); }) {}

Queue::~Queue() {
  const std::lock_guard lock(mutex_);
  is_ending_ = true;
  changed_.notify_all();
}

void Queue::push(Line line) {
  const std::lock_guard lock(mutex_);
  if (!entries_.empty() && size_ + line.text.size() > capacity_) {
    ++entries_.back().dropped_after;
    return;
  }
  size_ += line.text.size();
  entries_.push_back({std::move(line)});
  changed_.notify_all();
}

bool Queue::flush(std::chrono::milliseconds time) {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, time, [this] { return entries_.empty() && !is_writing_; });
}

void Queue::run() {
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [this] { return is_ending_ || !entries_.empty(); });
    if (entries_.empty()) return;
    const Entry entry = std::move(entries_.front());
    entries_.pop_front();
    size_ -= entry.line.text.size();
    is_writing_ = true;
    lock.unlock();

    sink_(entry.line);
    if (entry.dropped_after > 0) {
      sink_({entry.line.time, Level::warning,
             fmt::format("the log was not read in time, and lost {} of its lines here",
                         entry.dropped_after)});
    }

    lock.lock();
    is_writing_ = false;
    changed_.notify_all();
  }
}

}  // namespace hydrant::log
