#include "client/commands/in_order.h"

#include <atomic>
#include <latch>
#include <numeric>

#include "gtest/gtest.h"

namespace cubicut::cli {
namespace {

TEST(RunInOrder, DeliversInOrderWhatFinishesOutOfOrder) {
  std::latch later_ones(5);
  std::vector<size_t> delivered;
  const auto work = [&](size_t index) {
    if (index == 0) later_ones.wait();
    if (index >= 1 && index <= 5) later_ones.count_down();
    return index;
  };
  RunInOrder(500, 3, work, [&](size_t index) {
    delivered.push_back(index);
    return true;
  });
  std::vector<size_t> expected(500);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(delivered, expected);
}

TEST(RunInOrder, StopsWhenAsked) {
  std::atomic<size_t> started = 0;
  size_t delivered = 0;
  RunInOrder(
      100000, 2, [&](size_t /*index*/) { return ++started; },
      [&](size_t /*result*/) { return ++delivered < 3; });
  EXPECT_EQ(delivered, 3);
  EXPECT_LT(started, 100);
}

}  // namespace
}  // namespace cubicut::cli
