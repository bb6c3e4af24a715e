#include "core/model/problem.h"

#include <algorithm>
#include <tuple>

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

Labels Problem::Singletons() const {
  Labels labels(node_count);
  for (NodeId v : node_ids()) labels[v] = v;
  return labels;
}

Cost Problem::Evaluate(const Labels& labels, Budget& budget) const {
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
  if (repels()) {
    budget.Spend(size());
    Mass mass = 0;
    std::vector<Weight> so_far(node_count);
    for (NodeId v : node_ids()) {
      mass += Mass{unlisted.weight[v]} * so_far[labels[v]];
      so_far[labels[v]] += unlisted.weight[v];
    }
    for (EdgeId e : edge_ids()) mass -= together[e] * unlisted.MassOf(edges[e]);
    if (unlisted.Price(mass) == kForbidden) return kForbidden;
    total += unlisted.Price(mass);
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

Labels LabelsOf(const std::vector<NodeId>& nodes, const Labels& labels, Labels& spare) {
  Labels own(nodes.size());
  for (NodeId k : Ids<NodeId>(nodes.size())) {
    NodeId& first = spare[labels[nodes[k]]];
    own[k] = first = std::min(first, k);
  }
  for (NodeId v : nodes) spare[labels[v]] = kNoNode;
  return own;
}

}  // namespace cubicut
