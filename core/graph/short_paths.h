// A quick lower bound on the minimum cuts between one node and each of its neighbours: a greedy
// flow on paths of up to three edges.

#ifndef CUBICUT_CORE_GRAPH_SHORT_PATHS_H_
#define CUBICUT_CORE_GRAPH_SHORT_PATHS_H_

#include <algorithm>
#include <vector>

#include "core/graph/graph.h"

namespace cubicut {

class ShortPaths {
 public:
  ShortPaths(const Graph& graph, const std::vector<Capacity>& capacity, Budget& budget)
      : graph_(graph), capacity_(capacity), budget_(budget), spare_(graph.node_count()) {}

  // The graph must not change between these two.
  void Enter(NodeId source) {
    budget_.Spend(2 * graph_.degree(source));
    for (const Arc& arc : graph_.arcs(source)) spare_[arc.head] = capacity_[arc.edge];
    source_ = source;
  }
  void Leave() {
    for (const Arc& arc : graph_.arcs(source_)) spare_[arc.head] = 0;
  }

  // Whether short paths alone carry more than `limit` from the source to its neighbour.
  bool Exceed(NodeId sink, Capacity limit) {
    Capacity missing = limit + 1 - spare_[sink];
    const std::span<const Arc> arcs = graph_.arcs(sink);
    Capacity around = spare_[sink];
    for (size_t k = 0; k < arcs.size() && missing > 0; ++k) {
      missing -= std::min(capacity_[arcs[k].edge], spare_[arcs[k].head]);
      if (arcs[k].head != source_) around = std::min(limit + 1, around + capacity_[arcs[k].edge]);
      budget_.Spend(2);
    }
    return missing <= 0 || (around > limit && ThreeEdgePathsCarry(sink, missing));
  }

 private:
  static constexpr size_t kMostArcs = 96;  // Of a hub on the way.
  struct Change {
    NodeId node;
    Capacity spare;
  };

  // On top of the shorter paths. An edge may be used once in each direction, which cancels out.
  bool ThreeEdgePathsCarry(NodeId sink, Capacity missing) {
    const auto take = [&](NodeId v, Capacity most) {
      const Capacity amount = std::min(most, spare_[v]);
      if (amount > 0) changes_.push_back({v, spare_[v]});
      spare_[v] -= amount;
      return amount;
    };
    take(sink, spare_[sink]);
    left_.clear();
    for (const auto [v, e] : graph_.arcs(sink)) {
      const Capacity left = capacity_[e] - take(v, capacity_[e]);
      if (left > 0 && v != source_) left_.push_back({v, left});
    }
    for (auto [v, left] : left_) {
      const std::span<const Arc> arcs = graph_.arcs(v).first(std::min(kMostArcs, graph_.degree(v)));
      size_t k = 0;
      for (; k < arcs.size() && left > 0 && missing > 0; ++k) {
        if (spare_[arcs[k].head] == 0) continue;
        const Capacity amount = take(arcs[k].head, std::min(left, capacity_[arcs[k].edge]));
        left -= amount;
        missing -= amount;
      }
      budget_.Spend(4 + 2 * k);
    }
    for (; !changes_.empty(); changes_.pop_back())
      spare_[changes_.back().node] = changes_.back().spare;
    return missing <= 0;
  }

  const Graph& graph_;
  const std::vector<Capacity>& capacity_;
  Budget& budget_;
  NodeId source_ = kNoNode;
  std::vector<Capacity> spare_;  // Of the edge from the source to each node.
  std::vector<Change> changes_;
  std::vector<Change> left_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_SHORT_PATHS_H_
