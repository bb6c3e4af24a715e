#include "core/bounds/certificate.h"

#include "core/graph/bulk.h"

namespace cubicut {

Certificate::Certificate(const Relaxation& relaxation, Budget& budget) {
  const Problem& problem = relaxation.problem();
  std::vector<WideCost> moved = Filled(relaxation.graph().edge_slots(), WideCost{0}, budget);
  WideCost total = 0;
  const Rows& rows = relaxation.rows();
  for (size_t r = 0; r < rows.size(); ++r) {
    const WideCost multiplier = RoundMultiplier(rows.rows[r].multiplier, relaxation.unit());
    if (multiplier <= 0) continue;
    budget.Spend(4 + 2 * rows.TermsOf(r).size());
    total -= multiplier * static_cast<int64_t>(rows.rows[r].limit);
    for (const Term& term : rows.TermsOf(r)) {
      moved[term.edge] += multiplier * static_cast<int64_t>(term.factor);
    }
  }
  for (TripleId t : problem.triple_ids()) {
    budget.Spend(6);
    const ExactFactor factor(relaxation, t);
    total += factor.Least();
    moved[problem.triples[t].ij] -= factor.shift[0];
    moved[problem.triples[t].ik] -= factor.shift[1];
    moved[problem.triples[t].jk] -= factor.shift[2];
  }
  reduced.reserve(moved.size());
  for (EdgeId e : Ids<EdgeId>(moved.size())) {
    budget.Spend(3);
    const Cost own = e < problem.edges.size() ? problem.edge_costs[e] : 0;
    const WideCost cost = own == kForbidden ? kForbidden : own + moved[e];
    total += std::min<WideCost>(cost, 0);
    reduced.push_back(static_cast<Cost>(std::clamp<WideCost>(cost, -kForbidden, kForbidden)));
  }
  bound = total;
}

}  // namespace cubicut
