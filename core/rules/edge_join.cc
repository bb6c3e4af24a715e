// edge-join: join ij if 2 pull(ij) ≥ λ_weight(i; j).
//
// Split the clusters along that cut and merge those of i and j. Only costs on the cut change: ij
// gains c⁻(ij), and the rest loses no more than that.

#include "core/rules/rules.h"

namespace cubicut {

void EdgeJoin(Scan& scan) {
  const ShrinkingInstance& instance = scan.instance();
  CutOracle cuts = scan.WeightCuts();
  scan.ForEachEdge([&](EdgeId e) {
    // Every such cut holds the edge and its triples, so their repulsion alone can rule it out.
    if (-instance.cost(e) < 2 * (instance.weight(e) - instance.pull(e))) return;
    const auto [i, j] = instance.graph().edge(e);
    if (cuts.CutAtMostNow(i, j, kNoNode, 2 * instance.pull(e))) scan.Join(e);
  });
}

}  // namespace cubicut
