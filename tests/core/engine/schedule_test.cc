// What the order of the work promises. Stops are at counted steps, so no clock enters.

#include <gtest/gtest.h>

#include "core/engine/run.h"
#include "core/heuristics/heuristics.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

Summary StoppedAt(uint64_t steps, const Instance& instance, bool solve, Budget& budget) {
  const WorkCap cap(budget, steps);
  Collector collector;
  return RunEngine(instance, {.solve = solve}, collector, budget, {2'000'000, 2'000'000, 0});
}

void Append(InstanceData& data, const InstanceData& more) {
  for (CostOn term : TermsOf(more)) {
    for (uint32_t& v : term.nodes) v += data.node_count;
    AddTerm(data, term);
  }
  data.node_count += more.node_count;
}

// At each of many stops, `solve` may have this many times the steps of `reduce`.
void ExpectSolveToFixAsMuch(const InstanceData& data, uint64_t times) {
  const Instance instance = Checked(data);
  Budget whole;
  ASSERT_EQ(StoppedAt(UINT64_MAX, instance, false, whole).outcome, Outcome::kReduced);
  for (uint64_t eighths = 3; eighths <= 10; ++eighths) {
    const auto open_edges = [&](bool solve) {
      Budget budget;
      const uint64_t steps = whole.work() * eighths / 8 * (solve ? times : 1);
      return StoppedAt(steps, instance, solve, budget).open_edges;
    };
    EXPECT_LE(open_edges(true), open_edges(false)) << eighths;
  }
}

TEST(Schedule, SolveHasNeverFixedLessOfAPartThanReduce) {
  for (uint32_t seed : Seeds(2)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    InstanceData data = Draw({50, 3, 1, 0, 0, 50}, dice);
    // These come off one by one, as the gap narrows.
    for (uint32_t v = 50; v < 150; data.node_count = v += 2) {
      AddTerm(data, {{v % 50, v}, -20.0 * v});
      AddTerm(data, {{v, v + 1}, -20.0 * v});
      AddTerm(data, {{v % 50, v + 1}, 20.0 * v - 1});
    }
    ExpectSolveToFixAsMuch(data, 1);
  }
}

// Under `solve` the hard part keeps its share of the steps for ever.
TEST(Schedule, AHardPartDoesNotHoldTheOthersUp) {
  for (uint32_t seed : Seeds(2)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    InstanceData data = Draw({50, 3, 1, 0, 0, 50}, dice);
    Append(data, DrawGrid(30, false, dice));
    Append(data, DrawGrid(24, true, dice));
    ExpectSolveToFixAsMuch(data, 3);
  }
}

TEST(Schedule, AllPartsHaveBoundsBeforeOneIsSearched) {
  Dice dice(1);
  InstanceData data;
  for (int k = 0; k < 4; ++k) Append(data, Draw({56, 3, 1, 0, 0, 50}, dice));
  const Instance instance = Checked(data);
  const auto gap_at = [&](uint64_t steps, Budget& budget) {
    const WorkCap cap(budget, steps);
    Collector collector;
    const Summary summary =
        RunEngine(instance, {}, collector, budget, {.bounds = 20'000'000, .search = 50'000'000});
    return Gap(summary.bounds.value_or(Bounds()));
  };
  Budget whole;
  Budget half;
  const double last = gap_at(UINT64_MAX, whole);
  EXPECT_LT(gap_at(whole.work() / 2, half), 3 * last);
}

double WidthAt(uint64_t steps, const InstanceData& data) {
  Budget budget;
  const WorkCap cap(budget, steps);
  Collector collector;
  const Bounds bounds =
      RunEngine(Checked(data), {.solve = true}, collector, budget).bounds.value_or(Bounds());
  return bounds.upper - bounds.lower;
}

TEST(Schedule, HardPartsDoAsWellTogetherAsWithEqualShares) {
  Dice dice(Seeds(1)[0]);
  std::vector<InstanceData> parts;
  InstanceData whole;
  for (const uint32_t nodes : {44, 50, 50, 56, 60, 70}) {
    parts.push_back(Draw({nodes, 3, nodes % 10 == 0 ? 1 : 0.5, 0, 0, 50}, dice));
    Append(whole, parts.back());
  }
  for (const uint64_t share : {4'000'000, 16'000'000, 48'000'000}) {
    double by_hand = 0;
    for (const InstanceData& part : parts) by_hand += WidthAt(share, part);
    EXPECT_LT(WidthAt(share * parts.size(), whole), 1.1 * by_hand) << share;
  }
}

TEST(Schedule, ASubproblemComesAsSoonAsItIsFinal) {
  struct Clocked : Collector {
    explicit Clocked(const Budget& of) : budget(of) {}
    void OnSubproblem(Subproblem /*subproblem*/) override { steps.push_back(budget.work()); }
    const Budget& budget;
    std::vector<uint64_t> steps;
  };
  Dice dice(1);
  InstanceData data = Draw({90, 3, 1, 0, 0, 50}, dice);
  // This one stalls soon, and its costs give it the wider gap.
  Append(data, Draw({36, 3, 1, 0, 0, 50'000}, dice));
  Budget budget;
  Clocked observer(budget);
  RunEngine(Checked(data), {.rules = {Rule::kBounds}}, observer, budget);
  ASSERT_EQ(observer.steps.size(), 2);
  EXPECT_LT(observer.steps[0], observer.steps[1] / 2);
}

// With little room, they must shed their cutting planes and branches whenever they pause.
TEST(Schedule, PartsThatCannotAllWaitInMemoryAreSolvedAllTheSame) {
  Dice dice(1'000'000);  // On some other seeds, every part is solved before it first pauses.
  InstanceData data;
  double optimum = 0;
  for (int k = 0; k < 6; ++k) {
    const InstanceData part = Draw({12, 3, 1, 1, 0, 50}, dice);
    optimum += Price(part, SolveExhaustively(part));
    Append(data, part);
  }
  for (const uint64_t room : {UINT64_MAX, uint64_t{80'000}}) {
    Budget budget;
    Collector collector;
    const Summary summary =
        RunEngine(Checked(data), {.solve = true}, collector, budget, {.room = room});
    EXPECT_EQ(summary.outcome, Outcome::kSolved);
    ExpectPromises(data, optimum, std::move(collector).Finish(summary));
    EXPECT_EQ(budget.tallies()["shedding"].calls > 0, room != UINT64_MAX);
  }
}

TEST(Schedule, AStopLeavesVeryManyTinyPartsAsOneSubproblem) {
  constexpr uint32_t kTriangles = 12'000;
  InstanceData data = MakeData(3 * kTriangles, {});
  for (uint32_t v = 0; v < data.node_count; v += 3) {
    AddTerm(data, {{v, v + 1}, -2});
    AddTerm(data, {{v + 1, v + 2}, -2});
    AddTerm(data, {{v, v + 2}, 1});
    if (v > 0) AddTerm(data, {{v - 1, v}, kInf});
  }
  // Each triangle is best off whole.
  const auto solver = [](const InstanceData& part) {
    UnionFind connected(part.node_count);
    for (const auto& [nodes, cost] : TermsOf(part)) {
      if (cost < 0) connected.Unite(NodeId{nodes[0]}, NodeId{nodes[1]});
    }
    const Labels labels = connected.Groups().group;
    return Clustering(labels.begin(), labels.end());
  };
  struct Stopper : Collector {
    void OnFixed(Fixed fixed) override {
      if (fixed.settled.size() > 0) budget.Expire();
      Collector::OnFixed(std::move(fixed));
    }
    Budget budget;
  } stopper;
  const Options options = {.rules = {Rule::kExact}};
  const Summary summary = RunEngine(Checked(data), options, stopper, stopper.budget);
  for (const Result& result :
       {ReduceSparsely(data, options, 0), std::move(stopper).Finish(summary)}) {
    ExpectPromises(data, -3.0 * kTriangles, result, solver);
    EXPECT_EQ(result.subproblems.size(), 1);
  }
  EXPECT_LT(summary.open_edges, 3 * kTriangles);
}

TEST(Schedule, TheSeedChoosesTheRunAndTheStepCounterDoesNot) {
  Dice dice(1);
  const Instance instance = Checked(Draw({70, 3, 1, 0, 0, 50}, dice));
  const auto run = [&](uint64_t seed, uint64_t spent_before) {
    Budget budget;
    budget.Spend(spent_before);
    Collector collector;
    return RunEngine(instance, {.seed = seed}, collector, budget, {20'000'000, 0, 0}).bounds;
  };
  EXPECT_EQ(run(1, 0), run(1, 12'345));
  EXPECT_NE(run(1, 0), run(2, 0));
}

TEST(Schedule, TheBoundGoesBeforeTheHeuristicsOnManyTriples) {
  Dice dice(1);
  Budget budget;
  Collector collector;
  const Instance instance = Checked(Draw({200, 4, 1, 1, 4, 6}, dice));
  EXPECT_EQ(RunEngine(instance, {}, collector, budget).outcome, Outcome::kSolved);
  EXPECT_GT(budget.tallies()["sweeps"].calls, 0);
  for (const Heuristic& heuristic : kHeuristics) {
    EXPECT_EQ(budget.tallies()[heuristic.name].calls, 0) << heuristic.name;
  }
}

// A triangulated grid of small squares, in which about a tenth of the edges have the wrong sign.
InstanceData DrawNoisyMesh(uint32_t side, Dice& dice) {
  InstanceData data = MakeData(side * side, {});
  const auto square = [&](uint32_t v) { return std::pair(v / side / 8, v % side / 8); };
  for (uint32_t v = 0; v < data.node_count; ++v) {
    for (const uint32_t w : {v + 1, v + side, v + side + 1}) {
      if (w >= data.node_count || w % side < v % side) continue;
      const int noise = dice.Between(-180, 180) + dice.Between(-180, 180);
      AddTerm(data, {{v, w}, (square(v) == square(w) ? -200.0 : 200.0) + noise});
    }
  }
  return data;
}

TEST(Schedule, TheBoundGoesFirstOnALargeMeshOfSmallClusters) {
  Dice dice(Seeds(1)[0]);
  const Instance instance = Checked(DrawNoisyMesh(120, dice));
  Budget budget;
  // That is enough for agglomeration and for one turn more.
  StoppedAt(80 * (instance.node_count() + instance.edges().size()), instance, true, budget);
  EXPECT_GT(budget.tallies()["detours"].finds, 0);
  EXPECT_EQ(budget.tallies()["rules"].calls, 0);
  for (const Heuristic& heuristic : kHeuristics) {
    EXPECT_EQ(budget.tallies()[heuristic.name].calls, 0) << heuristic.name;
  }
}

TEST(Schedule, TheRulesGoFirstOnALargeMeshWithManyLeaves) {
  Dice dice(Seeds(1)[0]);
  InstanceData data = DrawNoisyMesh(120, dice);
  for (uint32_t v = 0; v < 2000; ++v) AddTerm(data, {{v, data.node_count++}, -1});
  const Instance instance = Checked(data);
  Budget budget;
  StoppedAt(80 * (instance.node_count() + instance.edges().size()), instance, true, budget);
  EXPECT_GT(budget.tallies()["rules"].calls, 0);
  EXPECT_EQ(budget.tallies()["detours"].calls, 0);
}

// Most attraction cannot be won, so the gap is a far larger share of the bound than of all
// attraction.
TEST(Schedule, ReduceDoesNotSearchAPartWhoseGapIsWide) {
  Dice dice(Seeds(1)[0]);
  InstanceData data = MakeData(80, {});
  for (uint32_t v = 0; v < data.node_count; ++v) {
    for (uint32_t u = 0; u < v; ++u) AddTerm(data, {{u, v}, dice.Chance(0.35) ? -1.0 : 1.0});
  }
  Budget budget;
  Collector collector;
  const Bounds bounds = RunEngine(Checked(data), {}, collector, budget, {30'000'000, 30'000'000, 0})
                            .bounds.value_or(Bounds());
  ASSERT_GT(Gap(bounds), 0.1);
  ASSERT_LT(bounds.upper - bounds.lower, 0.1 * std::ranges::count(data.edge_costs, -1.0));
  EXPECT_EQ(budget.tallies()["nodes"].calls, 0);
}

TEST(Schedule, TheHeuristicsGetMostOfTheWorkWhereNoProofIsInSight) {
  Dice dice(1);
  const Instance instance = Checked(Draw({200, 3, 1, 0, 0, 50}, dice));
  Budget budget;
  StoppedAt(400'000'000, instance, true, budget);
  uint64_t work = 0;
  for (const Heuristic& heuristic : kHeuristics) {
    if (heuristic.guess(ExactProblem(instance.ToData())) == 0) continue;
    EXPECT_GT(budget.tallies()[heuristic.name].calls, 0) << heuristic.name;
    work += budget.tallies()[heuristic.name].work;
  }
  EXPECT_GT(work, budget.work() / 2);
}

}  // namespace
}  // namespace cubicut::testing
