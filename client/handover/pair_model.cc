#include "client/handover/pair_model.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_set.h"
#include "core/graph/union_find.h"
#include "core/model/exact_sum.h"

namespace cubicut::cli {
namespace {

uint64_t PairKey(uint32_t u, uint32_t v) { return Edge::Sorted(NodeId{u}, NodeId{v}).Key(); }

double RepulsionOf(const Instance& instance, uint32_t u, uint32_t v) {
  return instance.repulsion() * instance.weight(u) * instance.weight(v);
}

// The regions that attraction holds together. Splitting a cluster along them never costs more.
Partition Regions(const Instance& instance) {
  UnionFind sets(instance.node_count());
  for (EdgeId e : Ids<EdgeId>(instance.edges().size())) {
    const auto [u, v] = instance.edges()[e];
    if (instance.edge_costs()[e] < -RepulsionOf(instance, u, v)) sets.Unite(u, v);
  }
  for (TripleId t : Ids<TripleId>(instance.triples().size())) {
    if (instance.triple_costs()[t] >= 0) continue;
    const auto [i, j, k] = instance.Nodes(instance.triples()[t]);
    sets.Unite(i, j);
    sets.Unite(i, k);
  }
  return sets.Groups();
}

// Under repulsion, the pairs that have a cost and lie in one region. Empty if they alone make over
// `max_triangles`.
std::optional<std::vector<Edge>> PairsInRegions(const Instance& instance, uint64_t max_triangles) {
  const Partition regions = Regions(instance);
  std::vector<std::vector<NodeId>> repelling(regions.count);
  for (NodeId v : Ids<NodeId>(instance.node_count())) {
    if (instance.weight(v) > 0) repelling[regions.group[v]].push_back(v);
  }
  double triangles = 0;
  for (const std::vector<NodeId>& nodes : repelling) {
    const auto size = static_cast<double>(nodes.size());
    triangles += size * (size - 1) * (size - 2) / 6;
  }
  if (triangles > static_cast<double>(max_triangles)) return std::nullopt;

  std::vector<Edge> pairs;
  for (const Edge& edge : instance.edges()) {
    if (regions.group[edge.u] == regions.group[edge.v]) pairs.push_back(edge);
  }
  for (const std::vector<NodeId>& nodes : repelling) {
    for (auto u = nodes.begin(); u != nodes.end(); ++u) {
      for (auto v = u + 1; v != nodes.end(); ++v) pairs.push_back({*u, *v});
    }
  }
  return pairs;
}

std::optional<Elimination> ChooseVariables(const Instance& instance, uint64_t max_triangles) {
  if (instance.repulsion() == 0) {
    return CompleteToChordal(instance.node_count(), instance.edges(), max_triangles);
  }
  const std::optional<std::vector<Edge>> pairs = PairsInRegions(instance, max_triangles);
  if (!pairs) return std::nullopt;
  return CompleteToChordal(instance.node_count(), *pairs, max_triangles);
}

}  // namespace

std::optional<PairModel> PairModel::Build(const HandedPart& part, uint64_t max_triangles) {
  std::optional<Elimination> later = ChooseVariables(part.instance, max_triangles);
  if (!later) return std::nullopt;
  PairModel model;
  model.later_ = *std::move(later);
  model.constant_ = part.instance.constant();
  model.PricePairs(part.instance);
  model.PriceTriples(part.instance);
  model.ForbidWhatIsNeverPaid(part);
  return model;
}

void PairModel::PricePairs(const Instance& instance) {
  for (uint32_t u = 0; u < later_.size(); ++u) {
    for (uint32_t v : later_[u]) pairs_[PairKey(u, v)].cost = RepulsionOf(instance, u, v);
  }
  UnionFind together(instance.node_count());
  for (EdgeId e : Ids<EdgeId>(instance.edges().size())) {
    const Edge edge = instance.edges()[e];
    if (instance.edge_costs()[e] == -HUGE_VAL) {
      together.Unite(edge.u, edge.v);
    } else if (const auto found = pairs_.find(edge.Key()); found != pairs_.end()) {
      found->second.cost += instance.edge_costs()[e];
    }
  }
  for (NodeId u : Ids<NodeId>(later_.size())) {
    for (uint32_t v : later_[u]) {
      if (together.Find(u) != together.Find(NodeId{v})) continue;
      constant_ += std::exchange(pairs_[PairKey(u, v)], {0, State::kTogether}).cost;
    }
  }
}

void PairModel::PriceTriples(const Instance& instance) {
  for (TripleId t : Ids<TripleId>(instance.triples().size())) {
    const std::array<NodeId, 3> nodes = instance.Nodes(instance.triples()[t]);
    const double cost = instance.triple_costs()[t];
    if (pair(nodes[0], nodes[1]).state == State::kTogether &&
        pair(nodes[0], nodes[2]).state == State::kTogether) {
      constant_ += cost;
    } else if (cost != 0) {
      triples_.push_back({nodes, cost, false});
    }
  }
}

// Joining only what must be together pays none of the costs that are left, so no optimum pays one
// above all the attraction. It becomes a constraint: solvers refuse 1e30, and lose accuracy well
// below it.
void PairModel::ForbidWhatIsNeverPaid(const HandedPart& part) {
  ExactSum attraction;
  for (double cost : Costs()) {
    if (cost < 0) attraction.Add(-cost);
  }
  const double most_paid = 2 * attraction.Value();
  for (auto& [key, pair] : pairs_) {
    if (pair.cost > most_paid) pair = {0, State::kApart};
  }
  for (size_t at = 0; at < part.cut.size(); at += 2) {
    const auto found = pairs_.find(PairKey(part.cut[at], part.cut[at + 1]));
    if (found != pairs_.end()) found->second.state = State::kApart;
  }
  absl::flat_hash_set<std::array<NodeId, 3>> hinted;
  for (size_t at = 0; at < part.cut_triples.size(); at += 3) {
    std::array<NodeId, 3> nodes = {};
    for (size_t k = 0; k < 3; ++k) nodes[k] = NodeId{part.cut_triples[at + k]};
    std::sort(nodes.begin(), nodes.end());
    hinted.insert(nodes);
  }
  std::erase_if(triples_, [this](const Triple& triple) {
    const auto [i, j, k] = triple.nodes;
    return IsApart(i, j) || IsApart(i, k) || IsApart(j, k);
  });
  for (Triple& triple : triples_) {
    triple.forbidden = triple.cost > most_paid || hinted.contains(triple.nodes);
  }
}

PairModel::Pair PairModel::pair(uint32_t u, uint32_t v) const {
  const auto found = pairs_.find(PairKey(u, v));
  return found == pairs_.end() ? Pair{0, State::kApart} : found->second;
}

uint64_t PairModel::triangles() const {
  uint64_t count = 0;
  for (const auto& clique : later_) count += clique.size() * (clique.size() - 1) / 2;
  return count;
}

std::vector<double> PairModel::Costs() const {
  std::vector<double> costs;
  for (uint32_t u = 0; u < later_.size(); ++u) {
    for (uint32_t v : later_[u]) costs.push_back(pair(u, v).cost);
  }
  for (const Triple& triple : triples_) {
    if (!triple.forbidden) costs.push_back(triple.cost);
  }
  std::erase(costs, 0.0);
  return costs;
}

}  // namespace cubicut::cli
