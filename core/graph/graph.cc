#include "core/graph/graph.h"

#include <utility>

#include "core/graph/bulk.h"

namespace cubicut {

Graph::Graph(uint32_t node_count, std::span<const Edge> edges, Budget& budget)
    : budget_(budget),
      node_count_(node_count),
      edge_count_(edges.size()),
      edges_(Copied(edges, budget)),
      indexed_(node_count) {
  std::vector<uint32_t> degree(node_count);
  for (const Edge& edge : edges) {
    budget.Spend(1);
    ++degree[edge.u];
    ++degree[edge.v];
  }
  arcs_ = ListPool<Arc>(degree, budget);
  for (EdgeId e : Ids<EdgeId>(edges.size())) {
    budget.Spend(3);
    const auto [u, v] = edges[e];
    arcs_.Append(u, {v, e});
    arcs_.Append(v, {u, e});
  }
}

uint64_t Graph::DegreeMet() const {
  uint64_t squares = 0;
  for (NodeId v : Ids<NodeId>(node_count_)) squares += degree(v) * degree(v);
  return squares / std::max<uint64_t>(1, 2 * edge_count_);
}

EdgeId Graph::Find(NodeId u, NodeId v) {
  constexpr size_t kShortList = 32;
  if (degree(u) > degree(v)) std::swap(u, v);
  if (degree(u) <= kShortList) {
    for (const Arc& arc : arcs(u)) {
      if (arc.head == v) return arc.edge;
    }
    return kNoEdge;
  }
  if (!indexed_[u] && !indexed_[v]) {
    indexed_[u] = true;
    for (const Arc& arc : arcs(u)) index_[Edge::Sorted(u, arc.head).Key()] = arc.edge;
  }
  const Edge wanted = Edge::Sorted(u, v);
  const auto found = index_.find(wanted.Key());
  if (found == index_.end()) return kNoEdge;
  const Edge& now = edges_[found->second];
  return Edge::Sorted(now.u, now.v) == wanted ? found->second : kNoEdge;
}

EdgeId Graph::Add(NodeId u, NodeId v) {
  const auto e = static_cast<EdgeId>(edges_.size());
  edges_.push_back({u, v});
  if (!position_.empty()) position_.emplace_back();
  Attach(e, u);
  Attach(e, v);
  Index(e);
  ++edge_count_;
  return e;
}

void Graph::MoveEnd(EdgeId e, NodeId from, NodeId to) {
  Detach(e, from);
  const NodeId other = edges_[e].Other(from);
  (edges_[e].u == from ? edges_[e].u : edges_[e].v) = to;
  arcs_[other][Position(e, other)].head = to;
  Attach(e, to);
  Index(e);
}

void Graph::Remove(EdgeId e) {
  Detach(e, edges_[e].u);
  Detach(e, edges_[e].v);
  edges_[e] = {kNoNode, kNoNode};
  --edge_count_;
}

void Graph::Attach(EdgeId e, NodeId end) {
  const NodeId other = edges_[e].Other(end);
  if (!position_.empty()) Position(e, end) = degree(end);
  arcs_.Append(end, {other, e});
}

void Graph::Index(EdgeId e) {
  const auto [u, v] = edges_[e];
  if (!indexed_[u] && !indexed_[v]) return;
  budget_.Spend(40);
  index_[Edge::Sorted(u, v).Key()] = e;
}

void Graph::FindPositions() {
  Grow(position_, edges_.size(), {}, budget_);
  for (NodeId v : Ids<NodeId>(node_count_)) {
    budget_.Spend(2 * degree(v));
    for (uint32_t k = 0; k < degree(v); ++k) Position(arcs(v)[k].edge, v) = k;
  }
}

void Graph::Detach(EdgeId e, NodeId end) {
  if (position_.empty()) FindPositions();
  const std::span<Arc> list = arcs_[end];
  const uint32_t position = Position(e, end);
  list[position] = list.back();
  Position(list[position].edge, end) = position;
  arcs_.Truncate(end, list.size() - 1);
}

}  // namespace cubicut
