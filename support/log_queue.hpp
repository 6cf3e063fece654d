// Keeps a server going while nothing reads its standard error: lines wait in a queue, and a thread
// of its own writes them.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "support/log.hpp"

namespace hydrant::log {

struct Line {
  std::chrono::system_clock::time_point time;
  Level level = Level::info;
  std::string text;
};

class Queue {
 public:
  using Sink = std::function<void(const Line&)>;

  // `capacity` is in bytes of text. The sink is called on the queue's thread, and may block.
  Queue(Sink sink, std::size_t capacity);
  ~Queue();  // waits until every line is written

  // Never waits for the sink. A line that does not fit is dropped, and a warning in its place says
  // how many were.
  void push(Line line);
  // Waits until every line is written, or the time has passed. Returns whether they all are.
  bool flush(std::chrono::milliseconds time);

 private:
  struct Entry {
    Line line;
    std::size_t dropped_after = 0;
  };

  void run();

  const Sink sink_;
  const std::size_t capacity_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Entry> entries_;
  std::size_t size_ = 0;
  bool is_writing_ = false;
  bool is_ending_ = false;
  std::jthread writer_;
};

// From now on, `log::write` goes through a queue. Call it once, before any other thread logs.
void start_queue();
// Gives the queue, if there is one, two seconds to empty, and returns whether it did. Call it
// before the process ends. If it fails, end with `_Exit`, as `exit` would wait for standard error.
bool flush();

}  // namespace hydrant::log
