#include "core/model/problem.h"

#include <algorithm>
#include <tuple>

#include "core/graph/union_find.h"

namespace cubicut {

EdgeId Problem::FindEdge(NodeId u, NodeId v) const {
  const Edge wanted = Edge::Sorted(u, v);
  const auto found = std::partition_point(edges.begin(), edges.end(),
                                          [&](const Edge& e) { return e.Key() < wanted.Key(); });
  if (found == edges.end() || *found != wanted) return kNoEdge;
  return static_cast<EdgeId>(found - edges.begin());
}

TripleId Problem::FindTriple(std::array<NodeId, 3> nodes) const {
  std::sort(nodes.begin(), nodes.end());
  const EdgeId ij = FindEdge(nodes[0], nodes[1]);
  const EdgeId ik = FindEdge(nodes[0], nodes[2]);
  const auto found = std::partition_point(triples.begin(), triples.end(), [&](const Triple& t) {
    return std::tie(t.ij, t.ik) < std::tie(ij, ik);
  });
  if (found == triples.end() || found->ij != ij || found->ik != ik) return kNoTriple;
  return static_cast<TripleId>(found - triples.begin());
}

Loads Problem::UnlistedLoads() const {
  if (!loaded()) return {};
  Loads unlisted = loads;
  if (complete()) {
    unlisted.DropRepulsion();
    unlisted.lists.clear();
  }
  return unlisted;
}

std::vector<Cost> Problem::UnlistedCosts(const Labels& labels, const Loads& sums,
                                         size_t count) const {
  std::vector<Cost> costs(count);
  if (repels()) {
    std::vector<Mass> twice(count);
    for (NodeId v : node_ids()) {
      twice[labels[v]] += sums.MassWith(labels[v], loads, v) - loads.MassOf({v, v});
    }
    for (const Edge& edge : edges) {
      if (labels[edge.u] == labels[edge.v]) twice[labels[edge.u]] -= 2 * loads.MassOf(edge);
    }
    for (size_t k = 0; k < count; ++k) costs[k] = loads.Price(twice[k] / 2);
  }
  for (NodeId label : Ids<NodeId>(limited() ? count : 0)) {
    if (sums.Overloaded(label)) costs[label] = kForbidden;
  }
  return costs;
}

void Problem::ForbidOverloads(Budget& budget) {
  if (!loads.limits()) return;
  const std::vector<bool> clashes = loads.Clashes(edges, budget);
  for (EdgeId e : edge_ids()) {
    if (clashes[e]) edge_costs[e] = kForbidden;
  }
  size_t kept = 0;
  for (TripleId t : triple_ids()) {
    budget.Spend(4);
    const auto [ij, ik, jk] = triples[t];
    if (std::max({edge_costs[ij], edge_costs[ik], edge_costs[jk]}) == kForbidden) continue;
    const auto [i, j, k] = Nodes(triples[t]);
    const std::vector<Weight>& size = loads.size;
    const bool fits = size.empty() || size[i] + size[j] + size[k] <= loads.max_size;
    triples[kept] = triples[t];
    triple_costs[kept++] = fits ? triple_costs[t] : kForbidden;
  }
  triples.resize(kept);
  triple_costs.resize(kept);
}

Labels Problem::Singletons() const {
  Labels labels(node_count);
  for (NodeId v : node_ids()) labels[v] = v;
  return labels;
}

bool Problem::DropLinksIfIdle(Budget& budget) {
  if (!needs_links()) return false;
  budget.Spend(edges.size() / 2);
  for (EdgeId e : edge_ids()) {
    if (!is_link[e] && edge_costs[e] < 0) return false;
  }
  is_link = {};
  return true;
}

bool Problem::IsConnected(Budget& budget) const {
  budget.Spend(2 * edges.size());
  UnionFind connected(node_count);
  for (EdgeId e : edge_ids()) {
    if (IsLink(e) && edge_costs[e] != kForbidden) connected.Unite(edges[e].u, edges[e].v);
  }
  return connected.unions() + 1 >= node_count;
}

Labels Problem::ConnectedParts(const Labels& labels, Budget& budget) const {
  budget.Spend(2 * size());
  UnionFind connected(node_count);
  for (EdgeId e : edge_ids()) {
    const auto [u, v] = edges[e];
    if (IsLink(e) && labels[u] == labels[v]) connected.Unite(u, v);
  }
  Labels parts(node_count);
  for (NodeId v : node_ids()) parts[v] = connected.Find(v);
  return parts;
}

Cost Problem::Evaluate(const Labels& labels, Budget& budget) const {
  if (needs_links()) {
    Labels spare(node_count, kNoNode);
    if (ConnectedParts(labels, budget) != LabelsOf(Singletons(), labels, spare)) return kForbidden;
  }
  WideCost total = 0;
  std::vector<uint8_t> together(edges.size());
  for (EdgeId e : edge_ids()) {
    budget.Spend(1);
    together[e] = labels[edges[e].u] == labels[edges[e].v] ? 1 : 0;
    if (together[e] != 0 && edge_costs[e] == kForbidden) return kForbidden;
    total += together[e] * edge_costs[e];
  }
  for (TripleId t : triple_ids()) {
    budget.Spend(1);
    const Cost paid = (together[triples[t].ij] & together[triples[t].ik]) * triple_costs[t];
    if (paid == kForbidden) return kForbidden;
    total += paid;
  }
  if (loaded()) {
    budget.Spend(size() + 2 * loads.ListCount());
    for (Cost cost : UnlistedCosts(labels, loads.Gathered(labels, node_count), node_count)) {
      if (cost == kForbidden) return kForbidden;
      total += cost;
    }
  }
  return static_cast<Cost>(std::min<WideCost>(total, kForbidden));
}

Cost Problem::TotalAttraction(Budget& budget) const {
  budget.Spend(size() / 2);
  Cost total = 0;
  for (Cost cost : edge_costs) total += Attraction(cost);
  for (Cost cost : triple_costs) total += Attraction(cost);
  return total;
}

Labels LabelsOf(std::span<const NodeId> nodes, const Labels& labels, Labels& spare) {
  Labels own(nodes.size());
  for (NodeId k : Ids<NodeId>(nodes.size())) {
    NodeId& first = spare[labels[nodes[k]]];
    own[k] = first = std::min(first, k);
  }
  for (NodeId v : nodes) spare[labels[v]] = kNoNode;
  return own;
}

}  // namespace cubicut
