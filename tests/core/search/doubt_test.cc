// Islands, regions and followers, on long strips with a few spots of doubt. Dynamic programming
// knows the optimum of each strip and of its subproblems.

#include <gtest/gtest.h>

#include <map>
#include <string>

#include "core/engine/run.h"
#include "core/search/fixing.h"
#include "core/search/guidance.h"
#include "core/search/islands.h"
#include "core/search/slack.h"
#include "tests/core/support/problems.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

constexpr uint32_t kSpan = 4;  // No term spans more.

// Clear stretches, with spots of noise between them. Some spots are far louder than others. Some
// start with a node that attracts four which repel each other, and there cycles leave a gap.
InstanceData DrawSpots(uint32_t nodes, Dice& dice) {
  InstanceData data = MakeData(nodes, {});
  const bool cubic = dice.Chance(0.5);
  const double stars = dice.OneOf({0.3, 1.0});
  uint32_t spot = 0;  // The last one, up to its end.
  uint32_t end = 0;
  int noise = 0;
  bool star = false;
  for (uint32_t v = 1; v < nodes; ++v) {
    if (v >= end + kSpan && dice.Chance(0.02)) {
      spot = v;
      end = v + dice.Between(6, 14);
      noise = dice.OneOf({100, 100, 1000});
      star = dice.Chance(stars);
    }
    const auto cost = [&](uint32_t u) -> double {
      if (star && u >= spot && v <= spot + kSpan) {
        return (u == spot ? -noise : noise) * dice.Between(2, 3) + dice.Between(-9, 9);
      }
      if (u >= spot && v < end) return dice.Between(-noise, noise);
      return v >= spot && u < end ? dice.Between(-50, 50) : dice.Between(-60, -10);
    };
    for (uint32_t u = v - std::min(v, kSpan); u < v; ++u) AddTerm(data, {{u, v}, cost(u)});
    if (cubic && v >= 3 && dice.Chance(0.5)) AddTerm(data, {{v - 3, v - 1, v}, cost(v - 3)});
  }
  return data;
}

// The gap ends just above the optimum, so the fixings have no room for a mistake.
TEST(Islands, KeepTheOptimumWhereverTheyStop) {
  int raised_when_stopped = 0;
  for (uint32_t seed : Seeds(8)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    const InstanceData data = DrawSpots(300, dice);
    const Problem problem = ExactProblem(data);
    Labels optimal;
    for (uint32_t label : SolveStrip(data)) optimal.push_back(NodeId{label});
    const Cost optimum = problem.Evaluate(optimal, budget);
    Relaxation relaxation(problem, {}, budget);
    Ascend(relaxation, dice.Between(2, 4), 12, budget);
    const Certificate plain(relaxation, budget);
    Random random(seed);
    const Labels start = RoundValues(relaxation, random, budget);
    const std::vector<NodeId> seeds = Slack(relaxation, plain, start).Nodes(budget);
    ForEachStop(10, budget, [&] {
      Certificate raised = plain;
      Labels best = start;
      CloseIslands(relaxation, seeds, raised, best, 2'000'000, random, budget);
      raised_when_stopped += budget.expired() && raised.bound > plain.bound ? 1 : 0;
      Budget later;
      ASSERT_TRUE(raised.bound >= plain.bound && raised.bound <= optimum);
      EXPECT_LE(problem.Evaluate(best, later), problem.Evaluate(start, later));
      const auto gap = static_cast<Cost>(optimum + 1 - raised.bound);
      Fixings fixings = FixByReducedCost(problem, relaxation.graph(), raised, gap, {}, later);
      EXPECT_TRUE(Obeys(problem, optimal, fixings));
    });
  }
  EXPECT_GT(raised_when_stopped, 8);
}

// With little work the bounds end while the gap is wide and the incumbent may not be optimal. Only
// then can a fixing be wrong, since every fixing agrees with the incumbent.
TEST(WholeRuns, UseIslandsRegionsAndFollowersAndKeepThePromisesWhereverTheyStop) {
  constexpr uint64_t kStops = 3;
  std::map<std::string, int> runs_with_finds;
  for (uint32_t seed : Seeds(12)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawSpots(800, dice);
    const Instance instance = Checked(data);
    const double optimum = Price(data, SolveStrip(data));
    const Options options = {.rules = seed % 4 == 0 ? RuleSet::All() : RuleSet{Rule::kBounds},
                             .seed = seed};
    WorkLimits limits;
    if (seed % 2 == 1) {
      limits.bounds = 0;
      limits.per_term = dice.OneOf({50, 150, 500});
    }
    const auto run = [&](Budget& budget) {
      // Without stronger cutting planes, the gaps of the stars are left to the islands.
      if (seed % 3 != 0) budget.tallies().SwitchOff("odd-wheels");
      Collector collector;
      const Summary summary = RunEngine(instance, options, collector, budget, limits);
      ExpectPromises(data, optimum, std::move(collector).Finish(summary), SolveStrip);
    };
    Budget whole;
    run(whole);
    for (const Tally& tally : whole.tallies().all()) {
      runs_with_finds[std::string(tally.name)] += tally.finds > 0 ? 1 : 0;
    }
    for (uint64_t stop = 0; stop < kStops; ++stop) {
      Budget budget;
      budget.ExpireAt(whole.work() * (100 * stop + dice.Between(0, 99)) / (100 * kStops));
      run(budget);
    }
  }
  for (const char* name : {"islands", "regions", "followers"}) {
    EXPECT_GT(runs_with_finds[name], 0) << name;
  }
}

}  // namespace
}  // namespace cubicut::testing
