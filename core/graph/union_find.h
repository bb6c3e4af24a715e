// Disjoint sets of nodes.

#ifndef CUBICUT_CORE_GRAPH_UNION_FIND_H_
#define CUBICUT_CORE_GRAPH_UNION_FIND_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "core/graph/ids.h"

namespace cubicut {

// A partition of the nodes into groups 0 to count - 1, numbered by their first node.
struct Partition {
  std::vector<NodeId> group;
  uint32_t count = 0;
};

class UnionFind {
 public:
  explicit UnionFind(size_t nodes) : parent_(nodes) {
    for (NodeId v : Ids<NodeId>(nodes)) parent_[v] = v;
  }

  // The smallest node in the set of v.
  NodeId Find(NodeId v) {
    while (parent_[v] != v) v = parent_[v] = parent_[parent_[v]];
    return v;
  }

  // Returns whether the two were in different sets.
  bool Unite(NodeId a, NodeId b) {
    if (parent_[a] == parent_[b]) return false;
    a = Find(a);
    b = Find(b);
    parent_[std::max(a, b)] = std::min(a, b);
    unions_ += a != b ? 1 : 0;
    return a != b;
  }
  size_t size() const { return parent_.size(); }
  uint32_t unions() const { return unions_; }

  Partition Groups() const {
    Partition partition{std::vector<NodeId>(parent_.size())};
    for (NodeId v : Ids<NodeId>(parent_.size())) {
      partition.group[v] =
          parent_[v] == v ? NodeId{partition.count++} : partition.group[parent_[v]];
    }
    return partition;
  }

 private:
  std::vector<NodeId> parent_;  // Never above the node itself.
  uint32_t unions_ = 0;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_UNION_FIND_H_
