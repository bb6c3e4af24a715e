#include "core/search/branch.h"

#include <algorithm>
#include <utility>

namespace cubicut {

std::vector<NodeId> Branch::Representatives() const {
  std::vector<NodeId> first(part.problem.node_count, kNoNode);
  for (NodeId v : Ids<NodeId>(place.size())) {
    if (place[v] != kNoNode) first[place[v]] = std::min(first[place[v]], v);
  }
  return first;
}

Labels Branch::Expand(const Labels& labels) const {
  // Each cluster is named after its first node, which no final cluster has.
  Labels expanded = label;
  Labels name(labels.size(), kNoNode);
  for (NodeId v : Ids<NodeId>(place.size())) {
    if (place[v] == kNoNode) continue;
    NodeId& first = name[labels[place[v]]];
    expanded[v] = first = std::min(first, v);
  }
  return expanded;
}

Branch Follow(const Branch& from, const Step& step, std::span<const NodeId> kept,
              const Labels& finished, Budget& budget) {
  budget.Spend(4 * from.place.size());
  Labels labels = step.node();
  for (NodeId& label : labels) label = finished[label];
  Branch next{{}, 0, from.place, from.Expand(labels)};
  std::vector<NodeId> in_kept(finished.size(), kNoNode);
  for (NodeId v : Ids<NodeId>(kept.size())) in_kept[kept[v]] = v;
  for (NodeId& place : next.place) {
    if (place != kNoNode) place = in_kept[step.node()[place]];
  }
  return next;
}

Recipe::Recipe(const Branch& ancestor, const Branch& branch, const Fixings& fixings, Budget& budget)
    : cut_(ancestor.part.problem.edges.size()) {
  const Problem& old = ancestor.part.problem;
  const Problem& now = branch.part.problem;
  const std::vector<NodeId> root = ancestor.Representatives();
  Labels spare(branch.place.size(), kNoNode);
  joined_with_ = LabelsOf(root, branch.Expand(fixings.joined.Groups().group), spare);
  std::vector<bool> cut_now(now.edges.size());
  for (EdgeId e : fixings.cut) cut_now[e] = true;
  for (EdgeId e : old.edge_ids()) {
    budget.Spend(20);
    const auto [u, v] = old.edges[e];
    const NodeId a = branch.place[root[u]];
    const NodeId b = branch.place[root[v]];
    if (a == kNoNode || b == kNoNode) {
      cut_[e] = joined_with_[u] != joined_with_[v];
    } else if (a != b) {
      const EdgeId image = now.FindEdge(a, b);
      cut_[e] = cut_now[image] || now.edge_costs[image] == kForbidden;
    }
  }
}

Fixings Recipe::ToFixings(const Problem& ancestor) const {
  Fixings fixings(ancestor);
  for (NodeId v : ancestor.node_ids()) fixings.joined.Unite(v, joined_with_[v]);
  for (EdgeId e : ancestor.edge_ids()) {
    if (cut_[e]) fixings.cut.push_back(e);
  }
  return fixings;
}

}  // namespace cubicut
