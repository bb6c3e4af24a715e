// Answers many questions of the form "is the minimum cut at most this?" on one graph.
//
// It starts with one flow for each question. When those have cost as much as a shortcut would, it
// builds that shortcut: first a snapshot in which well-connected nodes are merged, then a cut tree
// of the snapshot. So a few local questions stay local, and many cost little more than the tree.

#ifndef CUBICUT_CORE_GRAPH_CUT_ORACLE_H_
#define CUBICUT_CORE_GRAPH_CUT_ORACLE_H_

#include <memory>
#include <optional>
#include <vector>

#include "core/graph/cut_tree.h"
#include "core/graph/flow.h"
#include "core/graph/network.h"

namespace cubicut {

class CutOracle {
 public:
  // `flow` runs on `graph` and `capacity`.
  CutOracle(const Graph& graph, const std::vector<Capacity>& capacity, Flow& flow, Budget& budget)
      : graph_(graph), capacity_(capacity), flow_(flow), budget_(budget) {}

  // Whether a cut of at most `limit` parts i from j, and from k unless that is kNoNode. Exact while
  // the graph stays as it is. "Yes" stays true while capacities only fall.
  bool CutAtMost(NodeId i, NodeId j, NodeId k, Capacity limit) {
    if (limit <= snapshot_limit_) {
      const NodeId group = group_[i];
      if (group == group_[j] || (k != kNoNode && group == group_[k])) return false;
    }
    return Decide(i, j, k, limit);
  }

  // The same, where "yes" is true however the graph has changed.
  bool CutAtMostNow(NodeId i, NodeId j, NodeId k, Capacity limit) {
    return CutAtMost(i, j, k, limit) &&
           (limit > snapshot_limit_ || flow_.MinCut(i, j, k, limit).has_value());
  }

 private:
  struct Snapshot {
    Snapshot(Network network, Budget& budget);

    std::vector<Capacity> capacity;
    Graph graph;
    Flow flow;
    uint64_t flow_work = 0;
    std::optional<CutTree> tree;
  };

  bool Decide(NodeId i, NodeId j, NodeId k, Capacity limit);
  bool DecideOnSnapshot(NodeId i, NodeId j, NodeId k, Capacity limit);
  void TakeSnapshot();

  const Graph& graph_;
  const std::vector<Capacity>& capacity_;
  Flow& flow_;
  Budget& budget_;
  uint64_t flow_work_ = 0;
  Capacity highest_limit_ = 0;
  Capacity snapshot_limit_ = -1;  // The snapshot keeps all cuts up to this.
  std::vector<NodeId> group_;     // Each node's node in the snapshot.
  std::unique_ptr<Snapshot> snapshot_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_CUT_ORACLE_H_
