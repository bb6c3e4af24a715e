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
    Step step(part, join, {}, budget);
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
