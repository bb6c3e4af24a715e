// A simple undirected graph whose edges can be removed or moved in constant time.

#ifndef CUBICUT_CORE_GRAPH_GRAPH_H_
#define CUBICUT_CORE_GRAPH_GRAPH_H_

#include <array>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/graph/budget.h"
#include "core/graph/ids.h"
#include "core/graph/list_pool.h"

namespace cubicut {

using Capacity = int64_t;

struct Arc {
  NodeId head;
  EdgeId edge;
};

class Graph {
 public:
  Graph(uint32_t node_count, std::span<const Edge> edges, Budget& budget);

  uint32_t node_count() const { return node_count_; }
  // Removed edges keep their identifiers, so these run up to edge_slots() - 1.
  size_t edge_slots() const { return edges_.size(); }
  size_t edge_count() const { return edge_count_; }
  bool Has(EdgeId e) const { return edges_[e].u != kNoNode; }
  // The ends, in either order.
  const Edge& edge(EdgeId e) const { return edges_[e]; }
  // Lasts until the graph changes.
  std::span<const Arc> arcs(NodeId v) const { return arcs_[v]; }
  size_t degree(NodeId v) const { return arcs_[v].size(); }
  // The mean degree at the end of an edge: what a search pays for a node on its way.
  uint64_t DegreeMet() const;

  // The edge between u and v, or kNoEdge. Takes constant time, amortised.
  EdgeId Find(NodeId u, NodeId v);

  // There must be no edge between the two yet, nor, for MoveEnd, between `to` and the other end.
  EdgeId Add(NodeId u, NodeId v);
  void MoveEnd(EdgeId e, NodeId from, NodeId to);
  void Remove(EdgeId e);

 private:
  void Attach(EdgeId e, NodeId end);
  void Index(EdgeId e);
  void FindPositions();
  void Detach(EdgeId e, NodeId end);
  uint32_t& Position(EdgeId e, NodeId end) { return position_[e][edges_[e].v == end ? 1 : 0]; }

  Budget& budget_;
  uint32_t node_count_;
  size_t edge_count_;
  std::vector<Edge> edges_;
  // Of each edge, in the lists of its ends. Empty until an edge is first moved or removed.
  std::vector<std::array<uint32_t, 2>> position_;
  ListPool<Arc> arcs_;
  // Holds every edge of each indexed node; entries of edges that have left are stale.
  absl::flat_hash_map<uint64_t, EdgeId> index_;
  std::vector<bool> indexed_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_GRAPH_H_
