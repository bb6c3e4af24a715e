#include <algorithm>
#include <limits>
#include <span>

#include "core/graph/buckets.h"
#include "core/graph/union_find.h"
#include "core/model/instance.h"

namespace cubicut {
namespace {

constexpr double kAlways = -std::numeric_limits<double>::infinity();

std::vector<uint32_t> ShortestChain(const InstanceData& data, uint32_t from, uint32_t to) {
  Budget budget;
  const Buckets<uint32_t> neighbours(data.node_count, budget, [&](auto add) {
    for (size_t e = 0; e < data.edge_costs.size(); ++e) {
      if (data.edge_costs[e] != kAlways) continue;
      add(data.edge_nodes[2 * e], data.edge_nodes[2 * e + 1]);
      add(data.edge_nodes[2 * e + 1], data.edge_nodes[2 * e]);
    }
  });
  std::vector<uint32_t> next(data.node_count, kNone);
  std::vector<uint32_t> queue = {next[to] = to};
  for (size_t k = 0; next[from] == kNone; ++k) {
    for (uint32_t v : neighbours[queue[k]]) {
      if (next[v] != kNone) continue;
      next[v] = queue[k];
      queue.push_back(v);
    }
  }
  std::vector<uint32_t> chain = {from};
  while (chain.back() != to) chain.push_back(next[chain.back()]);
  return chain;
}

}  // namespace

std::optional<Contradiction> FindContradiction(const InstanceData& data) {
  const auto in_range = [&](uint32_t v) { return v < data.node_count; };
  if (std::ranges::find(data.edge_costs, kAlways) == data.edge_costs.end() ||
      data.edge_nodes.size() != 2 * data.edge_costs.size() ||
      data.triple_nodes.size() != 3 * data.triple_costs.size() ||
      !std::ranges::all_of(data.edge_nodes, in_range) ||
      !std::ranges::all_of(data.triple_nodes, in_range)) {
    return std::nullopt;
  }
  UnionFind held(data.node_count);
  for (size_t e = 0; e < data.edge_costs.size(); ++e) {
    if (data.edge_costs[e] != kAlways) continue;
    held.Unite(NodeId{data.edge_nodes[2 * e]}, NodeId{data.edge_nodes[2 * e + 1]});
  }
  for (const size_t arity : {2, 3}) {
    const std::span<const uint32_t> all = arity == 2 ? data.edge_nodes : data.triple_nodes;
    const std::vector<double>& costs = arity == 2 ? data.edge_costs : data.triple_costs;
    for (size_t k = 0; k < costs.size(); ++k) {
      const std::span<const uint32_t> nodes = all.subspan(arity * k, arity);
      const auto with_first = [&](uint32_t v) {
        return held.Find(NodeId{v}) == held.Find(NodeId{nodes[0]});
      };
      if (costs[k] == -kAlways && std::ranges::all_of(nodes, with_first)) {
        return Contradiction{{nodes.begin(), nodes.end()}, ShortestChain(data, nodes[0], nodes[1])};
      }
    }
  }
  return std::nullopt;
}

}  // namespace cubicut
