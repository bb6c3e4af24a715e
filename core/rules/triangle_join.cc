// triangle-join: for a triple ijk, join ik if
//
//   2 (pull(ij) + pull(ik)) ≥ λ_weight(i; j, k),
//   2 (pull(jk) + pull(ik)) ≥ λ_weight(k; i, j), and
//   c(ijk) + c(ij) + c(ik) + c(jk) ≤ −(the attraction of all costs with just one node in ijk).
//
// There are three ways to have i and k apart: i alone, k alone, or all three apart. Each inequality
// lets one of them be brought together at no loss.

#include "core/rules/rules.h"

namespace cubicut {

void TriangleJoin(Scan& scan) {
  const ShrinkingInstance& instance = scan.instance();
  CutOracle cuts = scan.WeightCuts();
  const auto follows = [&](const Corner& c) {
    return cuts.CutAtMostNow(c.i, c.j, c.k, 2 * (instance.pull(c.ij) + instance.pull(c.ik)));
  };
  scan.ForEachTriple([&](TripleId t) {
    const auto [a, b, c] = instance.triple(t);
    const Cost inside = instance.cost(t) + instance.cost(a) + instance.cost(b) + instance.cost(c);
    if (inside > 0) return;
    const std::array<Corner, 3> corners = instance.Corners(t);
    Cost two_nodes_in = -3 * Attraction(instance.cost(t));
    for (EdgeId e : {a, b, c})
      two_nodes_in += 2 * (instance.pull(e) - Attraction(instance.cost(e)));
    if (-inside < instance.PullAround(corners[0]) - two_nodes_in) return;

    const bool first = follows(corners[0]);
    const bool second = follows(corners[1]);
    if (first && second) {
      scan.Join(corners[0].ij);
    } else if ((first || second) && follows(corners[2])) {
      scan.Join(first ? corners[0].ik : corners[0].jk);
    }
  });
}

}  // namespace cubicut
