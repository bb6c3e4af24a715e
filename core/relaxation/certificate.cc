#include "core/relaxation/certificate.h"

#include "core/graph/bulk.h"

namespace cubicut {

Certificate::Certificate(const Relaxation& relaxation, Budget& budget, const Partition* islands) {
  const Problem& problem = relaxation.problem();
  const Graph& graph = relaxation.graph();
  const auto inside = [&](EdgeId e) {
    return islands != nullptr && Inside(*islands, graph.edge(e));
  };
  const auto in_one_island = [&](std::span<const Term> terms) {
    return std::ranges::all_of(terms, [&](const Term& term) {
      return inside(term.edge) &&
             Inside(*islands, {graph.edge(term.edge).u, graph.edge(terms[0].edge).u});
    });
  };
  std::vector<WideCost> moved = Filled(graph.edge_slots(), WideCost{0}, budget);
  WideCost total = 0;
  const Rows& rows = relaxation.rows();
  for (size_t r = 0; r < rows.size(); ++r) {
    const WideCost multiplier = RoundMultiplier(rows.rows[r].multiplier, relaxation.unit());
    if (multiplier <= 0 || in_one_island(rows.TermsOf(r))) continue;
    budget.Spend(4 + 2 * rows.TermsOf(r).size());
    total -= multiplier * static_cast<int64_t>(rows.rows[r].limit);
    for (const Term& term : rows.TermsOf(r)) {
      moved[term.edge] += multiplier * static_cast<int64_t>(term.factor);
    }
  }
  relaxation.factors().ForEachTriple([&](TripleId t) {
    budget.Spend(6);
    if (inside(problem.triples[t].ij) && inside(problem.triples[t].ik)) return;
    const ExactFactor factor(relaxation, t);
    total += factor.Least();
    moved[problem.triples[t].ij] -= factor.shift[0];
    moved[problem.triples[t].ik] -= factor.shift[1];
    moved[problem.triples[t].jk] -= factor.shift[2];
  });
  reduced.reserve(moved.size());
  for (EdgeId e : Ids<EdgeId>(moved.size())) {
    budget.Spend(3);
    const Cost own = e < problem.edges.size() ? problem.edge_costs[e] : 0;
    const WideCost cost = own == kForbidden ? kForbidden : own + moved[e];
    if (!inside(e)) total += std::min<WideCost>(cost, 0);
    reduced.push_back(static_cast<Cost>(std::clamp<WideCost>(cost, -kForbidden, kForbidden)));
  }
  bound = total;
}

}  // namespace cubicut
