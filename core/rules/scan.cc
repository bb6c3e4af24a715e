#include "core/rules/scan.h"

namespace cubicut {

Scan::Scan(ShrinkingInstance& instance, Budget& budget)
    : instance_(instance),
      budget_(budget),
      weight_paths_(instance.graph(), instance.weights(), budget),
      covered_(instance.graph().node_count()) {}

CutOracle Scan::PullCuts() {
  if (!pull_flow_) pull_flow_.emplace(instance_.graph(), instance_.pulls(), budget_);
  return {instance_.graph(), instance_.pulls(), *pull_flow_, budget_};
}

CutOracle Scan::WeightCuts() {
  if (whole_) instance_.RefreshWeights();
  if (!weight_flow_) weight_flow_.emplace(instance_.graph(), instance_.weights(), budget_);
  return {instance_.graph(), instance_.weights(), *weight_flow_, budget_};
}

void Scan::Cover(std::span<const NodeId> nodes) {
  nodes_.clear();
  covered_.Clear();
  size_t arcs = 0;
  budget_.Spend(2 * nodes.size());
  for (NodeId v : nodes) {
    if (!covered_.Add(v)) continue;
    nodes_.push_back(v);
    arcs += instance_.graph().degree(v);
  }
  whole_ = 4 * arcs > instance_.graph().edge_slots();
}

std::vector<EdgeId> Scan::EdgesInScope() {
  std::vector<EdgeId> edges;
  if (whole_) return edges;
  for (NodeId v : nodes_) {
    budget_.Spend(3 * instance_.graph().degree(v));
    for (const Arc& arc : instance_.graph().arcs(v)) {
      if (v < arc.head || !covered_.Has(arc.head)) edges.push_back(arc.edge);
    }
  }
  return edges;
}

std::vector<TripleId> Scan::TriplesInScope() {
  std::vector<TripleId> triples;
  for (EdgeId e : EdgesInScope()) {
    for (TripleId t : instance_.TriplesOn(e)) {
      // At least two of its edges are in scope: take it from the first that is.
      const Triple& triple = instance_.triple(t);
      const auto [u, v] = instance_.graph().edge(triple.ij);
      if (e == (covered_.Has(u) || covered_.Has(v) ? triple.ij : triple.ik)) triples.push_back(t);
    }
  }
  return triples;
}

bool Scan::IsLarge(std::span<const EdgeId> batch) const {
  const size_t edges = instance_.graph().edge_slots();
  // In place, each merged edge costs a visit to all its triples.
  return batch.size() * (instance_.triple_slots() > 4 * edges ? 100 : 8) > edges;
}

void Scan::JoinAll(std::span<const EdgeId> edges) {
  proposals_ += edges.size();
  outdated_ = IsLarge(edges);
  const Graph& graph = instance_.graph();
  for (EdgeId e : edges) {
    if (!graph.Has(e)) continue;
    // A join in place may take time for all edges of a hub.
    outdated_ |= budget_.expired();
    if (outdated_) {
      instance_.fixings().joined.Unite(graph.edge(e).u, graph.edge(e).v);
    } else {
      instance_.Join(e);
    }
  }
}

void Scan::SeparateAll(std::span<const EdgeId> edges) {
  proposals_ += edges.size();
  outdated_ = IsLarge(edges);
  for (EdgeId e : edges) {
    if (outdated_) {
      instance_.fixings().cut.push_back(e);
    } else {
      instance_.Separate(e);
    }
  }
}

}  // namespace cubicut
