// The parts of `bounds` and `exact`, each against exhaustive search.

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "core/bounds/cycles.h"
#include "core/bounds/enumerate.h"
#include "core/bounds/fixing.h"
#include "core/bounds/islands.h"
#include "core/bounds/local_search.h"
#include "core/bounds/search.h"
#include "core/bounds/tabu.h"
#include "core/bounds/two_partitions.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/solvers.h"

namespace cubicut::testing {
namespace {

void ForEachClustering(Labels& labels, size_t placed, uint32_t clusters,
                       const std::function<void()>& visit) {
  if (placed == labels.size()) return visit();
  for (NodeId label : Ids<NodeId>(clusters + 1)) {
    labels[placed] = label;
    ForEachClustering(labels, placed + 1, std::max(clusters, label + 1), visit);
  }
}

Cost ExactOptimum(const InstanceData& data, const Problem& problem) {
  Labels labels;
  for (uint32_t label : SolveExhaustively(data)) labels.push_back(NodeId{label});
  Budget budget;
  return problem.Evaluate(labels, budget);
}

InstanceData DrawFrustrated(uint32_t nodes, Dice& dice) {
  InstanceData data =
      Draw({nodes, 3, dice.OneOf({0.5, 1.0}), dice.OneOf({0.0, 0.0, 0.4}), 0, dice.OneOf({1, 20})},
           dice);
  for (double& cost : data.edge_costs) cost = dice.Chance(0.03) ? kInf : cost;
  return data;
}

void Ascend(Relaxation& relaxation, int rounds, int sweeps, Budget& budget) {
  for (int round = 0; round < rounds; ++round) {
    relaxation.TidyRows();
    AddCycles(relaxation, budget);
    AddTwoPartitions(relaxation, budget);
    relaxation.Sweep(sweeps);
  }
}

// At any stage of the ascent, also after a contraction has carried the rows along.
TEST(Certificate, AndItsFixingsHoldForEveryClustering) {
  size_t fixed = 0;
  size_t long_rows = 0;
  for (uint32_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    Part part{ExactProblem(DrawFrustrated(8, dice)), {}, {}};
    Relaxation before(part.problem, {}, {}, budget);
    Ascend(before, 4, 10, budget);
    part.warm = before.Save([](EdgeId /*e*/) { return true; }, Relaxation::Keep::kIfAny);
    Fixings join(part.problem);
    join.joined.Unite(NodeId{0}, static_cast<NodeId>(dice.Between(1, 7)));
    Step step = Apply(part, join, budget);
    if (step.successors.empty()) continue;
    const Problem& problem = step.successors[0].part.problem;
    Relaxation relaxation(problem, {}, step.successors[0].part.warm, budget);
    Ascend(relaxation, dice.Between(0, 3), dice.Between(1, 10), budget);
    for (size_t r = 0; r < relaxation.rows().size(); ++r) {
      long_rows += relaxation.rows().TermsOf(r).size() >= 6 ? 1 : 0;
    }

    const Certificate certificate(relaxation, budget);
    const auto gap = static_cast<Cost>(relaxation.unit() * dice.OneOf({0.1, 1.0, 3.0}));
    Fixings fixings =
        FixByReducedCost(problem, relaxation.graph(), certificate.reduced, gap, {}, budget);
    fixed += fixings.joined.unions() + fixings.cut.size();
    Labels labels(problem.node_count);
    ForEachClustering(labels, 0, 0, [&] {
      const WideCost slack = problem.Evaluate(labels, budget) - certificate.bound;
      ASSERT_TRUE(slack >= 0);
      if (slack >= gap) return;
      for (NodeId v : problem.node_ids()) ASSERT_EQ(labels[v], labels[fixings.joined.Find(v)]);
      for (EdgeId e : fixings.cut)
        ASSERT_NE(labels[problem.edges[e].u], labels[problem.edges[e].v]);
    });
  }
  EXPECT_GT(fixed, 0);
  EXPECT_GT(long_rows, 0);
}

TEST(Tighten, TwoPartitionsCloseTheGapThatCyclesLeave) {
  // A centre attracts five nodes that repel each other. Cycles alone allow −5.
  InstanceData star = MakeData(6, {});
  for (uint32_t v = 1; v < 6; ++v) {
    for (uint32_t u = 0; u < v; ++u) AddTerm(star, {{u, v}, u == 0 ? -2.0 : 3.0});
  }
  Budget budget;
  Part part{ExactProblem(star), {}, {}};
  const Tightening result = Tighten(part, {}, budget);
  EXPECT_TRUE(result.closed);
  EXPECT_EQ(result.lower, part.problem.edge_costs[0]);
}

TEST(Tighten, RoundsItsBoundUpToWhatAClusteringCanCost) {
  Dice dice(1);
  InstanceData data = Draw({30, 3, 1, 0, 0, 9}, dice);
  data.edge_costs[0] = 0;
  data.edge_costs[1] = 1;
  Budget budget;
  Part part{ExactProblem(data), {}, {}};
  const Tightening result = Tighten(part, {.last_work = 0}, budget);
  EXPECT_LT(result.lower, result.upper);
  EXPECT_EQ(result.lower % part.problem.edge_costs[1], 0);
}

TEST(Search, FindsTheOptimumOrBracketsIt) {
  int unfinished = 0;
  for (uint32_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = DrawFrustrated(dice.Between(8, 13), dice);
    const Problem problem = ExactProblem(data);
    const Cost optimum = ExactOptimum(data, problem);
    for (const uint64_t work : {UINT64_MAX, uint64_t{100'000}, uint64_t{0}}) {
      Budget budget;
      Part part{problem, {}, {}};
      const Searched found = Search(part, {work}, budget);
      EXPECT_LE(found.lower, optimum);
      EXPECT_EQ(found.upper, problem.Evaluate(part.best, budget));
      EXPECT_TRUE(work != UINT64_MAX || found.lower == found.upper);
      unfinished += found.lower < found.upper ? 1 : 0;
    }
  }
  EXPECT_GT(unfinished, 0);
}

TEST(Heuristics, NeverLoseAndTabuSearchFindsSmallOptima) {
  int optimal = 0;
  const std::vector<uint32_t> seeds = Seeds(30);
  for (uint32_t seed : seeds) {
    Dice dice(seed);
    const InstanceData data = DrawFrustrated(10, dice);
    const Problem problem = ExactProblem(data);
    Budget budget;
    Labels labels(problem.node_count);
    for (NodeId& label : labels) label = static_cast<NodeId>(dice.Between(0, 3));
    const Cost start = problem.Evaluate(labels, budget);
    const Cost improved = Improve(problem, labels, budget);
    EXPECT_EQ(improved, problem.Evaluate(labels, budget));
    EXPECT_LE(improved, std::min<Cost>(start, 0));
    const Cost best =
        Combine(problem, labels, TabuSearch(problem, labels, 500'000, budget), budget);
    EXPECT_LE(best, improved);
    optimal += best == Enumerate(problem, labels, budget) ? 1 : 0;
  }
  EXPECT_GE(optimal, seeds.size() * 9 / 10);
}

TEST(Islands, RaiseTheBoundButNotPastTheOptimum) {
  int closed = 0;
  for (uint32_t seed : Seeds(6)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    Part part{ExactProblem(DrawGrid(42, seed % 2 == 0, dice)), {}, {}};
    const Cost optimum = Search(part, {}, budget).upper;
    Relaxation relaxation(part.problem, {}, {}, budget);
    Ascend(relaxation, 4, 12, budget);
    const Certificate plain(relaxation, budget);
    Labels labels = part.best;
    labels[900] = labels[0];  // An error for an island to mend.
    const std::optional<Certificate> islands =
        CloseIslands(relaxation, NodesWithSlack(relaxation, plain, labels, budget), labels,
                     1'000'000'000, budget);
    if (!islands) continue;
    EXPECT_TRUE(islands->bound <= optimum);
    EXPECT_EQ(part.problem.Evaluate(labels, budget), optimum);
    closed += optimum - islands->bound < (optimum - plain.bound) / 4 ? 1 : 0;
  }
  EXPECT_GT(closed, 0);
}

}  // namespace
}  // namespace cubicut::testing
