#include "core/graph/cut_tree.h"

#include <optional>

#include "core/graph/union_find.h"

namespace cubicut {

CutTree::CutTree(uint32_t node_count, Flow& flow, Capacity limit, Budget& budget)
    : above_(limit + 1), rank_(node_count) {
  struct Branch {
    NodeId child;
    Capacity cut;
  };
  std::vector<NodeId> parent(node_count);
  std::vector<Branch> branches;
  for (NodeId v : Ids<NodeId>(node_count)) {
    if (v == 0) continue;
    // If the flow passes the limit, v behaves as its parent does in every cut that matters.
    const std::optional<Capacity> cut = flow.MinCut(v, parent[v], kNoNode, limit);
    branches.push_back({v, cut.value_or(above_)});
    if (!cut) continue;
    budget.Spend(node_count - v);
    for (uint32_t w = v + 1; w < node_count; ++w) {
      if (parent[w] == parent[v] && flow.OnSourceSide(NodeId{w})) parent[w] = v;
    }
  }

  // Chain the nodes up, strongest branch first. A chain starts at its smallest node.
  std::stable_sort(branches.begin(), branches.end(),
                   [](const Branch& a, const Branch& b) { return a.cut > b.cut; });
  UnionFind chains(node_count);
  std::vector<NodeId> last = chains.Groups().group;
  std::vector<Branch> next(node_count, {kNoNode, 0});
  for (const Branch& branch : branches) {
    const auto [a, b] = Edge::Sorted(chains.Find(branch.child), chains.Find(parent[branch.child]));
    next[last[a]] = {b, branch.cut};
    last[a] = last[b];
    chains.Unite(a, b);
  }
  least_.emplace_back();
  for (NodeId v{0}; v < node_count; v = next[v].child) {
    rank_[v] = least_[0].size();
    least_[0].push_back(next[v].cut);
  }
  for (size_t span = 1; 2 * span < node_count; span *= 2) {
    std::vector<Capacity> wider(least_.back().size() - span);
    for (size_t r = 0; r < wider.size(); ++r) {
      wider[r] = std::min(least_.back()[r], least_.back()[r + span]);
    }
    least_.push_back(std::move(wider));
  }
}

}  // namespace cubicut
