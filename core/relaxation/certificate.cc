#include "core/relaxation/certificate.h"

namespace cubicut {

Certificate::Certificate(const Relaxation& relaxation, Budget& budget) {
  const Metered metered(budget, "certificates");
  const Problem& problem = relaxation.problem();
  const size_t edges = relaxation.graph().edge_slots();
  bool overflow = false;
  const auto add = [&](Cost& sum, Cost amount) {
    overflow |= __builtin_add_overflow(sum, amount, &sum);
  };
  // Adds its own cost to what was moved onto a variable.
  const auto with = [&](Cost own, Cost moved) {
    if (own == kForbidden) return own;
    add(moved, own);
    overflow |= moved <= -kForbidden;
    return std::clamp(moved, -kForbidden, kForbidden - 1);
  };

  const Rounding whole(relaxation);
  PerVariable<Cost> moved = relaxation.ForEachVariable(Cost{0});
  const Rows& rows = relaxation.rows();
  budget.Spend(3 * rows.size() + rows.terms.size());
  for (size_t r = 0; r < rows.size(); ++r) {
    const Cost multiplier = whole(rows.rows[r].multiplier);
    if (multiplier <= 0) continue;
    bound -= WideCost{multiplier} * static_cast<int64_t>(rows.rows[r].limit);
    for (const Term& term : rows.TermsOf(r)) {
      Cost amount = 0;
      overflow |= __builtin_mul_overflow(multiplier, static_cast<int64_t>(term.factor), &amount);
      add(moved[term.variable], amount);
    }
  }
  const bool extended = relaxation.extended();
  if (extended) triple_cost = triple_slack = Filled(problem.triples.size(), Cost{0}, budget);
  relaxation.factors().ForEachTriple([&](TripleId t) {
    budget.Spend(extended ? 8 : 5);
    if (extended)
      triple_cost[t] = with(problem.triple_costs[t], moved[relaxation.factors().VariableOf(t)]);
    const ExactFactor factor(relaxation, whole, t, TripleCost(problem, t));
    bound += factor.Least();
    if (extended) triple_slack[t] = factor.together - factor.Least();
    add(moved[problem.triples[t].ij], -factor.shift[0]);
    add(moved[problem.triples[t].ik], -factor.shift[1]);
    add(moved[problem.triples[t].jk], -factor.shift[2]);
  });
  reduced = std::move(moved).Edges();
  for (EdgeId e : Ids<EdgeId>(edges)) {
    budget.Spend(2);
    reduced[e] = with(relaxation.cost(e), reduced[e]);
    bound += std::min<Cost>(reduced[e], 0);
  }
  if (!overflow) return;

  uses_multipliers = false;
  bound = -problem.TotalAttraction(budget);
  for (EdgeId e : Ids<EdgeId>(edges)) reduced[e] = relaxation.cost(e);
  triple_cost.clear();
  triple_slack.clear();
}

}  // namespace cubicut
