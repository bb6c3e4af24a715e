// The fixings of regions, against every optimum.

#include "core/search/regions.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "tests/core/support/problems.h"

namespace cubicut::testing {
namespace {

constexpr uint32_t kNear = 4;  // These nodes have small costs, and the others large ones.

Problem DrawNearAndFar(Dice& dice) {
  InstanceData data = MakeData(8, {});
  for (CostOn term : TermsOf(Draw({8, 1, 0.9, dice.OneOf({0.0, 0.4}), 0, 4}, dice))) {
    if (std::ranges::min(term.nodes) >= kNear) {
      term.cost *= 20;
    } else if (std::ranges::max(term.nodes) >= kNear) {
      if (!dice.Chance(0.12)) continue;
    }
    AddTerm(data, term);
  }
  for (const CostOn& term : TermsOf(data)) {
    for (size_t k = 0; k < 3 && term.nodes.size() == 3; ++k) {
      AddTerm(data, {{term.nodes[k], term.nodes[(k + 1) % 3]}, 0});
    }
  }
  data.repulsion = dice.OneOf({0, 0, 1});
  return ExactProblem(dice.Chance(0.3) ? With(dice.Between(1, 7), data, dice) : data);
}

// The clustering is the best of those that leave the far nodes alone.
TEST(Regions, FixWhatEveryOptimumObeysWhereverTheyStop) {
  size_t with_triples = 0;
  size_t with_loads = 0;
  size_t stopped = 0;
  for (uint32_t seed : Seeds(500)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    const Problem problem = DrawNearAndFar(dice);
    Labels best = problem.Singletons();
    std::vector<Labels> optima;
    Cost optimum = kForbidden;
    Labels labels(problem.node_count);
    ForEachClustering(labels, 0, 0, [&] {
      const Cost cost = problem.Evaluate(labels, budget);
      if (cost < optimum) optima.clear();
      if (cost <= optimum) optima.push_back(labels);
      optimum = std::min(optimum, cost);
      const bool alone = labels.back() == std::ranges::max(std::span(labels).first(kNear)) + kNear;
      if (alone && cost < problem.Evaluate(best, budget)) best = labels;
    });
    Relaxation relaxation(problem, {}, budget);
    Ascend(relaxation, dice.Between(0, 4), 30, budget);
    ForEachStop(12, budget, [&] {
      Fixings fixings = FixInRegions(relaxation, best, budget);
      EXPECT_TRUE(Obeys(problem, best, fixings));
      for (const Labels& one : optima) EXPECT_TRUE(Obeys(problem, one, fixings));
      if (fixings.empty()) return;
      stopped += budget.expired() ? 1 : 0;
      with_triples += !budget.expired() && !problem.triples.empty() ? 1 : 0;
      with_loads += !budget.expired() && problem.loaded() ? 1 : 0;
    });
  }
  EXPECT_GT(with_triples, 10);
  EXPECT_GT(with_loads, 10);
  EXPECT_GT(stopped, 10);
}

}  // namespace
}  // namespace cubicut::testing
