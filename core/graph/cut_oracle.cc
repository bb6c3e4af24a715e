#include "core/graph/cut_oracle.h"

#include <algorithm>
#include <utility>

namespace cubicut {

CutOracle::Snapshot::Snapshot(Network network, Budget& budget)
    : capacity(std::move(network.capacity)),
      graph(network.node_count, network.edges, budget),
      flow(graph, capacity, budget) {}

bool CutOracle::Decide(NodeId i, NodeId j, NodeId k, Capacity limit) {
  constexpr uint64_t kSnapshotWorkPerEdge = 60;
  highest_limit_ = std::max(highest_limit_, limit);
  if (limit > snapshot_limit_ &&
      flow_work_ > kSnapshotWorkPerEdge * (graph_.edge_count() + graph_.node_count())) {
    TakeSnapshot();
  }
  if (limit <= snapshot_limit_) {
    const NodeId a = group_[i];
    const NodeId b = group_[j];
    const NodeId c = k == kNoNode || group_[k] == b ? kNoNode : group_[k];
    return a != b && a != c && DecideOnSnapshot(a, b, c, limit);
  }
  const uint64_t before = budget_.work();
  const bool found = flow_.MinCut(i, j, k, limit).has_value();
  flow_work_ += budget_.work() - before;
  return found;
}

bool CutOracle::DecideOnSnapshot(NodeId i, NodeId j, NodeId k, Capacity limit) {
  Snapshot& snapshot = *snapshot_;
  const uint32_t nodes = snapshot.graph.node_count();
  if (!snapshot.tree && snapshot.flow_work > nodes * (nodes + snapshot.graph.edge_count())) {
    snapshot.tree.emplace(nodes, snapshot.flow, snapshot_limit_, budget_);
  }
  if (budget_.expired()) return false;
  if (snapshot.tree) {
    const Capacity ij = snapshot.tree->MinCut(i, j);
    if (k == kNoNode || ij > limit) return ij <= limit;
    const Capacity ik = snapshot.tree->MinCut(i, k);
    if (ik > limit) return false;
    // Either the two cuts together are small enough, or the first is too small to part j from k.
    if (ij + ik <= limit || snapshot.tree->MinCut(j, k) > ij) return true;
  }
  const uint64_t before = budget_.work();
  const bool found = snapshot.flow.MinCut(i, j, k, limit).has_value();
  snapshot.flow_work += budget_.work() - before;
  return found;
}

void CutOracle::TakeSnapshot() {
  snapshot_.reset();
  Network network{graph_.node_count(), {}, {}};
  network.edges.reserve(graph_.edge_count());
  network.capacity.reserve(graph_.edge_count());
  for (EdgeId e : Ids<EdgeId>(graph_.edge_slots())) {
    budget_.Spend(2);
    if (graph_.Has(e)) network.Add(graph_.edge(e).u, graph_.edge(e).v, capacity_[e]);
  }
  snapshot_limit_ = highest_limit_;
  group_ = MergeWellConnected(network, snapshot_limit_ + 1, budget_).group;
  snapshot_ = std::make_unique<Snapshot>(std::move(network), budget_);
  flow_work_ = 0;
}

}  // namespace cubicut
