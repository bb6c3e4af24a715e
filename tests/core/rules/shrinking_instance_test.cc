#include "core/rules/shrinking_instance.h"

#include <gtest/gtest.h>

#include "tests/core/support/instances.h"

namespace cubicut::testing {
namespace {

// Contraction in place and contraction by rebuilding are written apart, and must agree.
TEST(ShrinkingInstance, KeepsTheCapacitiesOfTheContractedProblem) {
  for (uint32_t seed : Seeds(100)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Problem problem = ExactProblem(DrawAwkward(dice.Between(4, 16), dice));
    Budget budget;
    ShrinkingInstance instance(problem, budget);
    for (int change = 0; change < 8 && !problem.edges.empty(); ++change) {
      const auto e =
          static_cast<EdgeId>(dice.Between(0, static_cast<int>(problem.edges.size()) - 1));
      if (!instance.graph().Has(e) || instance.cost(e) == kForbidden) continue;
      if (dice.Chance(0.6)) {
        instance.Join(e);
      } else if (instance.TriplesOn(e).empty() || dice.Chance(0.5)) {
        instance.Cut(e);
      } else {
        instance.CutTriple(instance.TriplesOn(e)[0]);
      }
    }
    instance.RefreshWeights();

    const Contraction merged = Contract(problem, instance.fixings(), budget);
    const ShrinkingInstance fresh(merged.problem, budget);
    EXPECT_EQ(instance.graph().edge_count(), fresh.graph().edge_count());
    EXPECT_EQ(instance.triple_count(), fresh.triple_count());
    for (EdgeId e : problem.edge_ids()) {
      if (!instance.graph().Has(e)) continue;
      const EdgeId same = merged.edge[e];
      const NodeId end = instance.graph().edge(e).u;
      EXPECT_EQ(instance.cost(e), fresh.cost(same));
      EXPECT_EQ(instance.pull(e), fresh.pull(same));
      EXPECT_EQ(instance.weight(e), fresh.weight(same));
      EXPECT_EQ(instance.pull(end), fresh.pull(merged.node[end]));
    }
  }
}

}  // namespace
}  // namespace cubicut::testing
