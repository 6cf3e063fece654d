// Tests the log's queue while its sink is blocked.
#include "support/log_queue.hpp"

#include <future>

#include <gtest/gtest.h>

namespace hydrant::test {
namespace {

TEST(LogQueue, TakesLinesWhileItsSinkIsStuckAndCountsThoseThatDoNotFit) {
  std::promise<void> stuck;
  std::promise<void> released;
  std::vector<std::string> written;
  const auto sink = [&](const log::Line& line) {
    written.push_back(line.text);
    if (written.size() > 1) return;
    stuck.set_value();
    released.get_future().wait();
  };
  {
    log::Queue queue(sink, 6);
    queue.push({.text = "first"});
    stuck.get_future().wait();
    for (const char* text : {"one", "two", "three", "four"}) queue.push({.text = text});
    EXPECT_FALSE(queue.flush(std::chrono::milliseconds(1)));
    released.set_value();
    EXPECT_TRUE(queue.flush(std::chrono::minutes(1)));
    queue.push({.text = "last"});
  }
  const std::string gap = "the log was not read in time, and lost 2 of its lines here";
  EXPECT_EQ(written, (std::vector<std::string>{"first", "one", "two", gap, "last"}));
}

}  // namespace
}  // namespace hydrant::test
