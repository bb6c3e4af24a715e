// The search for small clusters, against exhaustive search.

#include "core/search/partitioning.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/engine/engine.h"
#include "core/engine/run.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

// Any costs and repulsion on 11 or 12 nodes, under one of the two limits that keep clusters small.
InstanceData DrawSmallClusters(Dice& dice) {
  const uint32_t nodes = dice.Between(11, 12);
  InstanceData data = Draw({nodes, 2, dice.OneOf({0.5, 0.9}), dice.OneOf({0.3, 1.0}), 2, 9}, dice);
  for (double& cost : data.triple_costs) cost *= dice.OneOf({1.0, 0.37});
  data.repulsion = dice.OneOf({0.0, 0.5});
  if (dice.Chance(0.5)) {
    data.max_size = 7;
    for (uint32_t v = 0; v < nodes; ++v) data.node_sizes.push_back(dice.OneOf({2, 2, 2, 3, 4}));
    return data;
  }
  for (uint32_t first = 0; first < nodes; first += 4) {
    std::vector<uint32_t> list;
    for (uint32_t v = first; v < std::min(first + 4, nodes); ++v) list.push_back(v);
    data.apart.Add(list);
  }
  if (dice.Chance(0.5)) data.apart.Add(std::vector<uint32_t>{0, 5});
  return data;
}

TEST(Partitioning, BracketsTheOptimumWhereverItStopsAndThenFindsIt) {
  size_t suited = 0;
  for (uint32_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawSmallClusters(dice);
    Part part{ExactProblem(data), {}, {}, Random(seed)};
    Budget budget;
    Labels oracle;
    for (uint32_t label : SolveExhaustively(data)) oracle.push_back(NodeId{label});
    const Cost optimum = part.problem.Evaluate(oracle, budget);
    part.best = part.problem.Singletons();
    part.lower = -part.problem.TotalAttraction(budget);
    PartitioningTask task;
    if (task.NextBid(part, 0, budget).steps == 0) continue;
    ++suited;
    for (uint64_t steps = 1000; part.lower < part.upper && steps < 100'000'000;
         steps += steps / 2) {
      const WorkCap cap(budget, steps);
      task.TakeTurn(part, dice.OneOf({0.5, 4.0}) * static_cast<double>(steps), budget);
      ASSERT_LE(part.lower, optimum);
      ASSERT_EQ(part.upper, part.problem.Evaluate(part.best, budget));
    }
    EXPECT_EQ(part.lower, optimum);
    EXPECT_EQ(part.upper, optimum);
  }
  EXPECT_GT(suited, 50);
}

TEST(Partitioning, KeepsThePromisesOfARunWhereverItStops) {
  for (uint32_t seed : Seeds(20)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawSmallClusters(dice);
    const uint64_t stop = dice.OneOf<uint64_t>({UINT64_MAX, 50'000, 200'000});
    ExpectPromises(data, Price(data, SolveExhaustively(data)), ReduceSparsely(data, {}, stop));
  }
}

TEST(Partitioning, LeavesAloneWhatMayHaveLargerClusters) {
  Dice dice(1);
  Budget budget;
  EXPECT_TRUE(CanListSmallClusters(ExactProblem(DrawAssignment(3, 4, 1, dice)), budget));
  InstanceData data = DrawAssignment(4, 3, 1, dice);
  EXPECT_FALSE(CanListSmallClusters(ExactProblem(data), budget));
  data.max_size = 3;
  EXPECT_TRUE(CanListSmallClusters(ExactProblem(data), budget));
  data.node_sizes.assign(data.node_count, 1);
  data.node_sizes[0] = 0;
  EXPECT_FALSE(CanListSmallClusters(ExactProblem(data), budget));
}

TEST(Partitioning, SolvesAThreeIndexAssignmentInFewSteps) {
  Dice dice(1);
  Budget budget;
  const WorkCap cap(budget, 100'000'000);
  Collector collector;
  const Instance instance = Checked(DrawAssignment(3, 16, 1, dice));
  EXPECT_EQ(RunEngine(instance, {.solve = true}, collector, budget).outcome, Outcome::kSolved);
}

}  // namespace
}  // namespace cubicut::testing
