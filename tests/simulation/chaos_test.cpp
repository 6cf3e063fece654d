// HYDRANT_SEEDS=FIRST-LAST chooses the seeds of the mixed runs, to repeat one or to try many.
#include "tests/simulation/chaos.hpp"

#include <gtest/gtest.h>

namespace hydrant::test {
namespace {

TEST(Chaos, AThousandChangesUnderLossKeepEveryInvariant) {
  Chaos chaos(1, {.loss = 0.1});
  for (int changes = 0; changes < 1000 && chaos.verdict().empty(); chaos.pause()) {
    if (chaos.change() && ++changes % 50 == 0) chaos.recover_and_check();
  }
  chaos.finish();
  EXPECT_TRUE(chaos.verdict().empty()) << chaos.verdict();
}

void mix(Chaos& chaos, std::uint64_t seed) {
  std::mt19937 random(seed);
  for (int step = 1; step <= 40 && chaos.verdict().empty(); ++step) {
    const auto dice = random() % 20;
    if (dice < 10) chaos.change();
    if (dice == 10 || dice == 11) chaos.maintain();
    if (dice == 12) chaos.wait_for_detection();
    if (dice > 12) chaos.fail_or_repair();
    chaos.pause();
    if (step % 20 == 0) chaos.recover_and_check();
  }
  if (chaos.verdict().empty()) chaos.finish();
}

std::string mixed_run(std::uint64_t seed) {
  Chaos chaos(
      seed,
      {.loss = seed % 3 == 0 ? 0.1 : 0, .agents = 1 + seed % 2, .has_ample_room = seed % 5 < 2});
  try {
    mix(chaos, seed);
  } catch (const std::exception& error) {
    chaos.check(error.what());
  }
  return chaos.verdict();
}

TEST(Chaos, ChangesMixedWithFailuresKeepEveryInvariant) {
  unsigned long first = 1;
  unsigned long last = 48;
  if (const char* seeds = std::getenv("HYDRANT_SEEDS")) {
    ASSERT_EQ(std::sscanf(seeds, "%lu-%lu", &first, &last), 2) << "HYDRANT_SEEDS is like 7-7";
  }
  for (std::uint64_t seed = first; seed <= last; ++seed) {
    const std::string verdict = mixed_run(seed);
    EXPECT_TRUE(verdict.empty()) << "seed " << seed << "\n" << verdict;
  }
}

}  // namespace
}  // namespace hydrant::test
