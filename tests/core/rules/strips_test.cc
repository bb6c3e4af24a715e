// twin-join, and fixing far from the doubt, on long strips whose optima dynamic programming knows.

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "core/model/scale.h"
#include "core/rules/paper.h"
#include "core/rules/rules.h"
#include "core/search/fixing.h"
#include "core/search/followers.h"
#include "core/search/regions.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/problems.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

constexpr uint32_t kWidth = 4;  // No term spans more.

double OptimumOfStrip(const InstanceData& data) { return Price(data, SolveStrip(data)); }

// Noise, in which some nodes are rough copies of the one before, at once or twice its size.
InstanceData DrawStrip(uint32_t nodes, Dice& dice) {
  std::vector<std::vector<int>> back(nodes, std::vector<int>(kWidth + 1));
  for (std::vector<int>& costs : back) {
    for (int& cost : costs) cost = dice.Between(-5, 5);
  }
  for (uint32_t v = kWidth; v + kWidth < nodes; v += dice.Between(5, 8)) {
    const int times = dice.OneOf({1, 1, 2});
    back[v][1] = dice.Between(-4, -1);
    back[v - 1][kWidth] = back[v + kWidth][kWidth] = 0;
    for (uint32_t step = 1; step < kWidth; ++step) {
      back[v][step + 1] = times * back[v - 1][step] + (dice.Chance(0.3) ? dice.Between(-5, 5) : 0);
      back[v + step][step] =
          times * back[v + step][step + 1] + (dice.Chance(0.3) ? dice.Between(-5, 5) : 0);
    }
  }
  InstanceData data = MakeData(nodes, {});
  for (uint32_t v = 0; v < nodes; ++v) {
    for (uint32_t step = 1; step <= std::min(v, kWidth); ++step) {
      AddTerm(data, {{v - step, v}, 1.0 * back[v][step]});
    }
    if (v >= 2 && dice.Chance(0.1)) AddTerm(data, {{v - 2, v - 1, v}, 1.0 * dice.Between(-6, 6)});
  }
  return data;
}

// Two clear halves, with a seam of noise.
InstanceData DrawSeam(uint32_t half, Dice& dice) {
  InstanceData data = MakeData(2 * half, {});
  for (uint32_t v = 0; v < 2 * half; ++v) {
    const auto cost = [&](uint32_t first) -> double {
      if (first < half && v >= half) return dice.Between(-9, 9);
      return v + 3 < half || first > half + 2 ? dice.Between(-9, -3) : dice.Between(-9, 1);
    };
    for (uint32_t step = 1; step <= std::min(v, kWidth); ++step) {
      AddTerm(data, {{v - step, v}, cost(v - step)});
    }
    if (v >= 2 && dice.Chance(0.3)) AddTerm(data, {{v - 2, v - 1, v}, cost(v - 2)});
  }
  return data;
}

// Stretches of ten nodes, by turns loud noise and clear. The noise repels the clear stretch after
// it, but a pair or triple tugs at its first node about as hard as the stretch holds that.
InstanceData DrawStretches(uint32_t nodes, Dice& dice) {
  InstanceData data = MakeData(nodes, {});
  for (uint32_t start = 0; start < nodes; start += 10) {
    const bool clear = start % 20 == 10;
    double hold = 0;
    for (uint32_t u = start; u < start + 10; ++u) {
      for (uint32_t v = u + 1; v <= std::min(u + kWidth, start + 9); ++v) {
        const double cost = clear ? dice.Between(-9, -3) : dice.Between(-300, 300);
        AddTerm(data, {{u, v}, cost});
        hold += u == start ? cost : 0;
      }
    }
    if (!clear) continue;
    AddTerm(data, {{start - 1, start + 1}, 99});
    CostOn tug = {{start - 1, start}, hold + dice.Between(-2, 2)};
    if (dice.Chance(0.5)) {
      AddTerm(data, {{start - 1, start}, 0});
      AddTerm(data, {{start - 2, start}, 0});
      tug.nodes.push_back(start - 2);
    }
    AddTerm(data, tug);
  }
  return data;
}

// The strip with a result's fixings written into it.
InstanceData Obeying(InstanceData data, const Fixed& fixed) {
  constexpr double kDear = 1 << 20;
  for (size_t k = 0; k < fixed.joined.size(); k += 2) {
    AddTerm(data, {{fixed.joined[k], fixed.joined[k + 1]}, -kDear});
    data.constant += kDear;
  }
  for (size_t k = 0; k < fixed.cut.size(); k += 2) {
    AddTerm(data, {{fixed.cut[k], fixed.cut[k + 1]}, kDear});
  }
  for (auto at = fixed.cut_triples.begin(); at != fixed.cut_triples.end(); at += 3) {
    AddTerm(data, {{at, at + 3}, kDear});
  }
  return data;
}

InstanceData Obeying(const InstanceData& data, const Problem& problem, Fixings& fixings) {
  Fixed fixed;
  for (const auto [u, v] : problem.edges) {
    if (fixings.joined.Find(u) == fixings.joined.Find(v))
      fixed.joined.insert(fixed.joined.end(), {u, v});
  }
  for (EdgeId e : fixings.cut) {
    fixed.cut.insert(fixed.cut.end(), {problem.edges[e].u, problem.edges[e].v});
  }
  for (TripleId t : fixings.cut_triples) {
    for (NodeId v : problem.Nodes(problem.triples[t])) fixed.cut_triples.push_back(v);
  }
  return Obeying(data, fixed);
}

TEST(Strips, HaveTheOptimumOfExhaustiveSearch) {
  for (uint32_t seed : Seeds(10)) {
    Dice dice(seed);
    const InstanceData data = DrawStrip(11, dice);
    EXPECT_EQ(OptimumOfStrip(data), Price(data, SolveExhaustively(data))) << seed;
    // Here nodes leave the frontier in any order.
    const InstanceData any = DrawFrustrated(8, dice);
    EXPECT_EQ(OptimumOfStrip(any), Price(any, SolveExhaustively(any))) << seed;
  }
}

TEST(Strips, KeepAnOptimumWhereTwinsAreJoined) {
  for (uint32_t seed : Seeds(3)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawStrip(1500, dice);
    const Result result = ReduceWith(data, {Rule::kTwinJoin});
    EXPECT_GT(result.fixed.joined.size(), 2 * 30);
    EXPECT_EQ(OptimumOfStrip(Obeying(data, result.fixed)), OptimumOfStrip(data));
  }
}

// The rules ask for the budget only after many edges, and these strips have enough.
TEST(Strips, KeepAnOptimumWhereverARuleStops) {
  for (uint32_t seed : Seeds(2 * kPaperRules.size())) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    InstanceData data = DrawStrip(60, dice);
    for (double& cost : data.edge_costs) cost *= dice.OneOf({1, 1, 1, 8});
    const Problem problem = ExactProblem(data);
    const double optimum = OptimumOfStrip(data);
    const RuleSet rules = {kPaperRules[seed % kPaperRules.size()].rule};
    ForEachStop(20, budget, [&] {
      Fixings fixings = RunPaperRules(problem, rules, budget).fixings;
      if (fixings.empty()) return;
      EXPECT_EQ(OptimumOfStrip(Obeying(data, problem, fixings)), optimum);
    });
  }
}

TEST(Strips, KeepAnOptimumWhereTheBoundsFix) {
  for (uint32_t seed : Seeds(2)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawStrip(1500, dice);
    const Result result = ReduceWith(data, {Rule::kBounds});
    const double optimum = OptimumOfStrip(data);
    EXPECT_LT(result.summary.open_edges, result.summary.edges / 2);
    EXPECT_LE(result.summary.bounds.value().lower, optimum);
    EXPECT_EQ(OptimumOfStrip(Obeying(data, result.fixed)), optimum);
  }
}

// The clustering misses the seam, so only the rule keeps it from joining too much. The bound is
// weak, and its gap ends just above the optimum.
TEST(Strips, KeepAnOptimumWhereNodesFollow) {
  constexpr int kHalf = 16;
  int64_t followers = 0;
  for (uint32_t seed : Seeds(200)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    const InstanceData data = DrawSeam(kHalf, dice);
    const Instance instance = Checked(data);
    Scale scale(instance, budget);
    const Problem problem = scale.ToProblem(instance, budget);
    Labels halves(problem.node_count);
    std::fill(halves.begin() + kHalf + dice.Between(-4, 4), halves.end(), NodeId{1});
    Relaxation relaxation(problem, {}, budget);
    Ascend(relaxation, dice.Between(0, 1), 4, budget);
    const Certificate certificate(relaxation, budget);
    const double optimum = OptimumOfStrip(data);
    const auto gap = static_cast<Cost>((optimum + 0.5) / scale.ToDouble(1) - certificate.bound);
    Fixings fixings =
        FixByReducedCost(problem, relaxation.graph(), certificate, gap, halves, budget);
    followers -= fixings.joined.unions();
    JoinFollowers(problem, relaxation.graph(), certificate.reduced, gap, halves, fixings.joined,
                  budget);
    followers += fixings.joined.unions();
    EXPECT_EQ(OptimumOfStrip(Obeying(data, problem, fixings)), optimum);
  }
  EXPECT_GT(followers, 200);
}

// The clustering takes each stretch whole, noise and all, so the gap of the whole fixes nothing.
TEST(Strips, KeepAnOptimumWhereRegionsAreFixed) {
  size_t joins = 0;
  for (uint32_t seed : Seeds(10)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    const InstanceData data = DrawStretches(600, dice);
    const Problem problem = ExactProblem(data);
    Labels best;
    for (NodeId v : problem.node_ids()) best.push_back(NodeId{v / 10});
    Relaxation relaxation(problem, {}, budget);
    Ascend(relaxation, 4, 16, budget);
    const Certificate certificate(relaxation, budget);
    const auto gap = static_cast<Cost>(problem.Evaluate(best, budget) - certificate.bound);
    EXPECT_EQ(CountJoinable(relaxation.graph(), certificate, gap, budget), 0);
    Fixings fixings = FixInRegions(relaxation, best, budget);
    EXPECT_EQ(OptimumOfStrip(Obeying(data, problem, fixings)), OptimumOfStrip(data));
    joins += fixings.joined.unions();
  }
  EXPECT_GT(joins, 10 * 30 * 6);
}

}  // namespace
}  // namespace cubicut::testing
