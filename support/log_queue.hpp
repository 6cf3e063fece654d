// Makes logging asynchronous, so that a server keeps running even when its standard error is
// blocked because nobody is reading it.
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

// A bounded queue of log lines, with a thread that hands them to a sink in order. Any thread may
// push lines.
class Queue {
 public:
  using Sink = std::function<void(const Line&)>;

  // `capacity` is in bytes of text. The sink is called on the queue's thread, and may block.
  Queue(Sink sink, std::size_t capacity);
  ~Queue();  // waits until every line is written

  // Queues a line without waiting for the sink. If the queue is full the line is dropped, and a
  // warning at that point in the log says how many lines were lost.
  void push(Line line);
  // Waits at most `time` for every line to be written, and returns whether all of them were.
  bool flush(std::chrono::milliseconds time);

 private:
  struct Entry {
    Line line;
    std::size_t dropped_after = 0;  // how many lines were dropped right after this one
  };

  void run();

  const Sink sink_;
  const std::size_t capacity_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Entry> entries_;
  std::size_t size_ = 0;  // the bytes of text in `entries_`
  bool is_writing_ = false;
  bool is_ending_ = false;
  std::jthread writer_;
};

// Makes every later `log::write` go through a queue. Call it once, before any other thread logs.
void start_queue();
// Waits up to two seconds for all queued lines to be written, and returns whether they were. Call
// it before the process ends. If it returns false, end with `_Exit`, because `exit` would block on
// standard error.
bool flush();

}  // namespace hydrant::log
