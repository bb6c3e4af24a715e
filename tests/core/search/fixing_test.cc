// The certificate and its fixings, against every clustering.

#include "core/search/fixing.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "core/relaxation/certificate.h"
#include "core/search/part.h"
#include "tests/core/support/problems.h"

namespace cubicut::testing {
namespace {

// At any stage of the ascent, also after a contraction has carried the rows along.
TEST(Certificate, AndItsFixingsHoldForEveryClustering) {
  size_t fixed = 0;
  size_t cut_triples = 0;
  size_t long_rows = 0;
  size_t helped = 0;
  for (uint32_t seed : Seeds(150)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    Part part{DrawAnyKind(8, dice), {}, {}};
    if (part.problem.edges.empty()) continue;
    Relaxation before(part.problem, {}, budget);
    Ascend(before, 4, 10, budget);
    part.warm = before.Save([](EdgeId /*e*/) { return true; });
    Fixings join(part.problem);
    join.joined.Unite(NodeId{0}, static_cast<NodeId>(dice.Between(1, 7)));
    if (dice.Chance(0.5)) join.cut.push_back(static_cast<EdgeId>(part.problem.edges.size() - 1));
    Step step(part, part.problem, join, {}, budget);
    if (step.pieces().size() == 0) continue;
    const Part next = step.Take(0);
    const Problem& problem = next.problem;
    Relaxation relaxation(problem, next.warm, budget);
    Ascend(relaxation, dice.Between(0, 3), dice.Between(1, 10), budget);
    for (size_t r = 0; r < relaxation.rows().size(); ++r) {
      long_rows += relaxation.rows().TermsOf(r).size() >= 6 ? 1 : 0;
    }

    const Certificate certificate(relaxation, budget);
    const auto gap = static_cast<Cost>(relaxation.unit() * dice.OneOf({0.1, 1.0, 3.0}));
    Fixings fixings = FixByReducedCost(problem, relaxation.graph(), certificate, gap, {}, budget);
    fixed += fixings.joined.unions() + fixings.cut.size();
    cut_triples += fixings.cut_triples.size();
    // Another certificate goes on from those joins, for the same clusterings.
    Ascend(relaxation, 1, 3, budget);
    const Certificate later(relaxation, budget);
    if (const auto left = static_cast<Cost>(certificate.bound + gap - later.bound); left > 0) {
      const auto fix_from = [&](const Labels& known) {
        return FixByReducedCost(problem, relaxation.graph(), later, left, {}, budget, nullptr,
                                known);
      };
      Fixings more = fix_from(fixings.joined.Groups().group);
      EXPECT_GE(more.joined.unions(), fixings.joined.unions());
      helped += more.joined.unions() > fix_from({}).joined.unions() ? 1 : 0;
      fixings.Add(std::move(more), budget);
    }
    Labels labels(problem.node_count);
    ForEachClustering(labels, 0, 0, [&] {
      const WideCost slack = problem.Evaluate(labels, budget) - certificate.bound;
      ASSERT_TRUE(slack >= 0);
      if (slack >= gap) return;
      ASSERT_TRUE(Obeys(problem, labels, fixings));
    });
  }
  EXPECT_GT(fixed, 0);
  EXPECT_GT(cut_triples, 0);
  EXPECT_GT(long_rows, 0);
  EXPECT_GT(helped, 0);
}

// Any groups may be known, so they are drawn, and so is the clustering to keep.
TEST(FixByReducedCost, HoldsWhereverItStops) {
  size_t fixed_when_stopped = 0;
  for (uint32_t seed : Seeds(300)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    const Problem problem = dice.Chance(0.7) ? DrawAnyKind(6, dice) : DrawWithLoads(6, dice);
    Relaxation relaxation(problem, {}, budget);
    Ascend(relaxation, dice.Between(0, 2), 3, budget);
    const Certificate certificate(relaxation, budget);
    const Labels optimum = OptimaOf(problem)[0];
    Labels known = problem.Singletons();
    const Labels keep = dice.Chance(0.5) ? optimum : Labels();
    for (NodeId v : problem.node_ids()) {
      for (NodeId u : Ids<NodeId>(v)) {
        if (optimum[u] == optimum[v] && dice.Chance(0.4)) known[v] = known[u];
      }
    }
    const auto slack = [&](const Labels& labels) {
      return static_cast<Cost>(problem.Evaluate(labels, budget) - certificate.bound);
    };
    const Cost gap = slack(optimum) + 1 + static_cast<Cost>(relaxation.unit() * dice.Between(0, 2));
    std::vector<Labels> of_interest;
    Labels labels(problem.node_count);
    ForEachClustering(labels, 0, 0, [&] {
      for (NodeId v : problem.node_ids()) {
        if (labels[v] != labels[known[v]]) return;
      }
      if (slack(labels) < gap) of_interest.push_back(labels);
    });
    ForEachStop(20, budget, [&] {
      Fixings fixings = FixByReducedCost(problem, relaxation.graph(), certificate, gap, keep,
                                         budget, nullptr, known);
      for (const Labels& one : of_interest) ASSERT_TRUE(Obeys(problem, one, fixings));
      fixed_when_stopped += budget.expired() ? fixings.cut.size() : 0;
    });
  }
  EXPECT_GT(fixed_when_stopped, 0);
}

// Nodes 1 and 2 attract each other, and are also known to be together. Putting 0 with them pays the
// repulsion between 0 and 2 only once, which is less than the gap.
TEST(FixByReducedCost, CountsARepulsionOnceWhenTheBudgetHasExpired) {
  const Problem problem = ExactProblem(MakeData(3, {{{0, 1}, -8}, {{0, 2}, 6}, {{1, 2}, -10}}));
  const Labels incumbent = {NodeId{0}, NodeId{1}, NodeId{1}};
  const Labels optimum(3);
  Budget budget;
  const Relaxation relaxation(problem, {}, budget);
  const Certificate certificate(relaxation, budget);
  const auto gap = static_cast<Cost>(problem.Evaluate(incumbent, budget) - certificate.bound);
  ASSERT_EQ(gap, -problem.edge_costs[0]);
  budget.Expire();
  Fixings fixings = FixByReducedCost(problem, relaxation.graph(), certificate, gap, incumbent,
                                     budget, nullptr, incumbent);
  EXPECT_TRUE(Obeys(problem, optimum, fixings));
  EXPECT_EQ(fixings.joined.unions(), 1);
}

}  // namespace
}  // namespace cubicut::testing
