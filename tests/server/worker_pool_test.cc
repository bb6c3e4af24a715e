#include "server/worker_pool.h"

#include <gtest/gtest.h>

#include <atomic>
#include <latch>
#include <string>
#include <thread>
#include <vector>

namespace cubicut {
namespace {

TEST(WorkerPoolTest, RunsAsManyTasksAtOnceAsItHasWorkers) {
  std::latch all_inside(4);
  std::latch seen(1);
  WorkerPool pool(3);
  for (int task = 0; task < 3; ++task) {
    pool.Submit([&] {
      all_inside.count_down();
      seen.wait();
    });
  }
  all_inside.arrive_and_wait();
  EXPECT_EQ(pool.busy(), 3);
  seen.count_down();
}

TEST(WorkerPoolTest, KeepsTheOrderAndSkipsWhatWasWithdrawn) {
  std::vector<int> order;
  std::latch started(1);
  std::latch release(1);
  {
    WorkerPool pool(1);
    const WorkerPool::TaskId running = pool.Submit([&] {
      started.count_down();
      release.wait();
    });
    std::vector<WorkerPool::TaskId> ids(4);
    for (int task = 0; task < 4; ++task) {
      ids[task] = pool.Submit([&order, task] { order.push_back(task); });
    }
    started.wait();
    EXPECT_FALSE(pool.Withdraw(running));
    EXPECT_TRUE(pool.Withdraw(ids[1]));
    EXPECT_FALSE(pool.Withdraw(ids[1]));
    release.count_down();
  }
  EXPECT_EQ(order, (std::vector{0, 2, 3}));
}

TEST(WorkerPoolTest, TakesTurnsBetweenClients) {
  std::string order;
  std::latch release(1);
  {
    WorkerPool pool(1);
    pool.Submit([&] { release.wait(); }, "a");
    for (const char client : std::string("aaabbc"))
      pool.Submit([&order, client] { order += client; }, {client});
    release.count_down();
  }
  EXPECT_EQ(order, "bcabaa");
}

TEST(WorkerPoolTest, AClientAtItsLimitLeavesTheOtherWorkersFree) {
  std::atomic<int> begun = 0;
  std::latch both_inside(2);
  std::latch other_ran(1);
  std::latch release(1);
  {
    WorkerPool pool(3, 2);
    for (int task = 0; task < 5; ++task) {
      pool.Submit(
          [&] {
            if (++begun <= 2) both_inside.count_down();
            release.wait();
          },
          "batch");
    }
    both_inside.wait();
    pool.Submit([&] { other_ran.count_down(); }, "other");
    other_ran.wait();
    EXPECT_EQ(begun, 2);
    release.count_down();
  }
  EXPECT_EQ(begun, 5);
}

TEST(WorkerPoolTest, EveryTaskEitherRunsOrIsWithdrawn) {
  constexpr int kThreads = 6;
  constexpr int kTasksEach = 2000;
  std::atomic<int> ran = 0;
  std::atomic<int> withdrawn = 0;
  {
    WorkerPool pool(4);
    std::vector<std::jthread> threads(kThreads);
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        for (int task = 0; task < kTasksEach; ++task) {
          const WorkerPool::TaskId id = pool.Submit([&] { ++ran; });
          if (task % 3 == 0 && pool.Withdraw(id)) ++withdrawn;
        }
      });
    }
  }
  EXPECT_EQ(ran + withdrawn, kThreads * kTasksEach);
}

}  // namespace
}  // namespace cubicut
