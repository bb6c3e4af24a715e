// Finds violated cycle inequalities: if all edges of a path are joined, so are its ends.

#include <array>
#include <vector>

#include "core/graph/buckets.h"
#include "core/graph/marks.h"
#include "core/graph/node_heap.h"
#include "core/graph/union_find.h"
#include "core/relaxation/families.h"

namespace cubicut {
namespace {

constexpr float kLeastViolation = 0.02F;
constexpr uint64_t kPathWorkPerEdge = 400;

class CycleFinder {
 public:
  CycleFinder(Relaxation& relaxation, Budget& budget)
      : relaxation_(relaxation),
        graph_(relaxation.graph()),
        budget_(budget),
        support_(graph_.node_count(), budget,
                 [&](auto add) {
                   for (EdgeId e : Ids<EdgeId>(graph_.edge_slots())) {
                     if (relaxation.level(e) <= kLeastViolation) continue;
                     add(graph_.edge(e).u, {graph_.edge(e).v, e});
                     add(graph_.edge(e).v, {graph_.edge(e).u, e});
                   }
                   budget.Spend(graph_.edge_slots());
                 }),
        edge_to_(graph_.node_count(), kNoEdge),
        sides_{Side(graph_.node_count()), Side(graph_.node_count())} {}

  size_t Run() {
    const size_t n = graph_.node_count();
    UnionFind connected(n);
    for (NodeId v : Ids<NodeId>(n)) {
      budget_.Spend(2 * support_[v].size());
      for (const Arc& arc : support_[v]) {
        if (v < arc.head) connected.Unite(v, arc.head);
      }
    }
    component_ = connected.Groups().group;
    for (NodeId v : Ids<NodeId>(n)) {
      if (!budget_.expired() && !support_[v].empty()) AddTrianglesAt(v);
    }
    // In a dense graph many triangles are cheaper to find than one long cycle.
    const bool complete = graph_.edge_slots() == n * (n - 1) / 2;
    if (complete || (graph_.edge_slots() > 10 * n && added_ > n)) return added_;
    const uint64_t last_work = budget_.work() + kPathWorkPerEdge * graph_.edge_slots() + 100'000;
    // Where the work runs out, the next round starts somewhere else.
    const size_t first = open_.empty() ? 0 : budget_.work() % open_.size();
    for (size_t k = 0; k < open_.size() && budget_.work() < last_work && !budget_.expired(); ++k) {
      if (!relaxation_.HasRoom()) break;
      AddShortestCycle(open_[(first + k) % open_.size()]);
    }
    return added_;
  }

 private:
  struct Side {
    explicit Side(size_t nodes) : reached(nodes), distance(nodes), parent(nodes), heap(nodes) {}
    Marks reached;
    std::vector<float> distance;
    std::vector<EdgeId> parent;
    NodeHeap<float> heap;  // By negated distance.
    size_t work = 0;
  };

  // Looks at each edge from its end of higher degree, and scans the other end's support.
  void AddTrianglesAt(NodeId u) {
    budget_.Spend(2 * graph_.degree(u));
    for (const Arc& arc : support_[u]) edge_to_[arc.head] = arc.edge;
    for (const auto [w, uw] : graph_.arcs(u)) {
      if (component_[w] != component_[u] || relaxation_.level(uw) >= 1 - kLeastViolation ||
          std::pair(support_[w].size(), w) > std::pair(support_[u].size(), u)) {
        continue;
      }
      budget_.Spend(2 * support_[w].size());
      const float needed = 1 + relaxation_.value(uw) + kLeastViolation;
      float best = 0;
      Arc via = {kNoNode, kNoEdge};
      for (const Arc& arc : support_[w]) {
        const EdgeId first = edge_to_[arc.head];
        if (first == kNoEdge) continue;
        const float sum = relaxation_.value(first) + relaxation_.value(arc.edge);
        if (sum < needed) continue;
        // Among equals, the path with the most attraction to spare.
        const float spare = std::min(relaxation_.level(first), relaxation_.level(arc.edge));
        if (const float score = sum + 0.001F * std::min(spare, 100.0F); score > best) {
          best = score;
          via = arc;
        }
      }
      if (via.edge == kNoEdge) {
        open_.push_back(uw);
      } else {
        terms_ = {{uw, -1}, {edge_to_[via.head], 1}, {via.edge, 1}};
        if (!Add()) open_.push_back(uw);
      }
    }
    for (const Arc& arc : support_[u]) edge_to_[arc.head] = kNoEdge;
  }

  // Dijkstra's search from both ends, where an edge of value x has length 1 − x.
  void AddShortestCycle(EdgeId e) {
    constexpr float kHop = 1.0F / 512;  // Prefers few edges, and bounds their number.
    const std::array<NodeId, 2> ends = {graph_.edge(e).u, graph_.edge(e).v};
    for (size_t s = 0; s < 2; ++s) {
      sides_[s].reached.Clear();
      sides_[s].heap.Clear();
      sides_[s].work = 0;
      Reach(sides_[s], ends[s], 0, kNoEdge);
    }
    float shortest = 1 - relaxation_.value(e) - kLeastViolation;
    NodeId meeting = kNoNode;
    while (!sides_[0].heap.empty() && !sides_[1].heap.empty() &&
           kHop - sides_[0].heap.top_key() - sides_[1].heap.top_key() < shortest) {
      const size_t s = sides_[0].work <= sides_[1].work ? 0 : 1;
      Side& side = sides_[s];
      const Side& other = sides_[1 - s];
      const NodeId v = side.heap.Pop();
      budget_.Spend(20 + 5 * support_[v].size());
      for (const auto [w, edge] : support_[v]) {
        const float distance = side.distance[v] + (1 + kHop - relaxation_.value(edge));
        if (distance >= shortest || (side.reached.Has(w) && distance >= side.distance[w])) continue;
        Reach(side, w, distance, edge);
        if (other.reached.Has(w) && distance + other.distance[w] < shortest) {
          shortest = distance + other.distance[w];
          meeting = w;
        }
      }
      side.work += support_[v].size();
    }
    if (meeting == kNoNode) return;
    terms_ = {{e, -1}};
    for (size_t s = 0; s < 2; ++s) {
      for (NodeId v = meeting; v != ends[s]; v = graph_.edge(sides_[s].parent[v]).Other(v)) {
        terms_.push_back({sides_[s].parent[v], 1});
      }
    }
    Add();
  }

  static void Reach(Side& side, NodeId v, float distance, EdgeId parent) {
    side.reached.Add(v);
    side.distance[v] = distance;
    side.parent[v] = parent;
    side.heap.Raise(v, -distance);
  }

  bool Add() {
    const bool fresh = relaxation_.AddRow(terms_, static_cast<float>(terms_.size()) - 2);
    added_ += fresh ? 1 : 0;
    return fresh;
  }

  Relaxation& relaxation_;
  const Graph& graph_;
  Budget& budget_;
  const Buckets<Arc> support_;  // The variables that were above 0 at the start.
  std::vector<NodeId> component_;
  std::vector<EdgeId> edge_to_;
  std::vector<EdgeId> open_;  // In no new violated triangle.
  std::array<Side, 2> sides_;
  std::vector<Term> terms_;
  size_t added_ = 0;
};

}  // namespace

size_t AddCycles(Relaxation& relaxation, Budget& budget) {
  return CycleFinder(relaxation, budget).Run();
}

}  // namespace cubicut
