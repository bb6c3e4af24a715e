// triple-join: join a triple ijk if
//
//   2 (c⁻(ijk) + c⁻(ij) + c⁻(ik)) + c⁻(jk) + min(0, c(ij), c(ik), c(jk)) − R ≥ λ_pull(i; j, k),
//
// where R is the sum of all positive costs in the triple's connected part of the instance.
//
// Split the clusters along that cut and merge those of i, j and k. The gain inside the triple pays
// for all attraction on the cut and for all repulsion anywhere.

#include <algorithm>
#include <vector>

#include "core/graph/union_find.h"
#include "core/rules/rules.h"

namespace cubicut {
namespace {

// For each node, R of its part, or kForbidden where the rule cannot hold. Empty if that is all.
std::vector<Cost> RepulsionOfParts(Scan& scan) {
  const ShrinkingInstance& instance = scan.instance();
  const Graph& graph = instance.graph();
  UnionFind connected(graph.node_count());
  scan.ForEachEdge([&](EdgeId e) {
    if (instance.cost(e) != kForbidden) connected.Unite(graph.edge(e).u, graph.edge(e).v);
  });
  const Partition parts = connected.Groups();
  std::vector<Cost> total(parts.count);
  const auto add = [&](EdgeId e, Cost amount) {
    const NodeId part = parts.group[graph.edge(e).u];
    if (part == parts.group[graph.edge(e).v]) total[part] = AddCosts(total[part], amount);
  };

  // The rule needs R ≤ pull(i), and the edges alone show two thirds of R.
  std::vector<Cost> most_pull(parts.count, -1);
  scan.ForEachNode([&](NodeId v) {
    most_pull[parts.group[v]] = std::max(most_pull[parts.group[v]], instance.pull(v));
  });
  scan.RefreshWeights();
  scan.ForEachEdge([&](EdgeId e) { add(e, instance.weight(e) - instance.pull(e)); });
  bool hope = false;
  for (uint32_t part = 0; part < parts.count; ++part) {
    const bool hopeless = 2 * total[part] > 3 * most_pull[part];
    total[part] = hopeless ? kForbidden : 0;
    hope |= !hopeless;
  }
  if (!hope) return {};

  scan.ForEachEdge([&](EdgeId e) { add(e, Repulsion(instance.cost(e))); });
  scan.ForEachTriple([&](TripleId t) { add(instance.triple(t).ij, Repulsion(instance.cost(t))); });
  std::vector<Cost> by_node;
  by_node.reserve(graph.node_count());
  for (NodeId part : parts.group) by_node.push_back(total[part]);
  return by_node;
}

}  // namespace

void TripleJoin(Scan& scan) {
  const ShrinkingInstance& instance = scan.instance();
  if (instance.triple_count() == 0) return;
  // A join never raises R, so these stay on the safe side.
  const std::vector<Cost> repulsion = RepulsionOfParts(scan);
  if (repulsion.empty()) return;
  CutOracle cuts = scan.PullCuts();
  scan.ForEachTriple([&](TripleId t) {
    for (const Corner& c : instance.Corners(t)) {
      const Cost ij = instance.cost(c.ij);
      const Cost ik = instance.cost(c.ik);
      const Cost jk = instance.cost(c.jk);
      const Cost on_cut = Attraction(instance.cost(t)) + Attraction(ij) + Attraction(ik);
      const Cost limit =
          2 * on_cut + Attraction(jk) + std::min<Cost>({0, ij, ik, jk}) - repulsion[c.i];
      if (limit < instance.pull(c.ij) + instance.pull(c.ik)) continue;
      if (!cuts.CutAtMostNow(c.i, c.j, c.k, limit)) continue;
      scan.Join(c.ij);
      scan.Join(instance.graph().Has(c.ik) ? c.ik : c.jk);
      return;
    }
  });
}

}  // namespace cubicut
