#include "core/model/validation.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "absl/strings/str_join.h"
#include "core/graph/bulk.h"

namespace cubicut {
namespace {

// Checks the arrays `kind`_nodes and `kind`_costs.
template <size_t kArity>
absl::Status CheckTerms(const std::string& kind, std::span<const uint32_t> nodes,
                        std::span<const double> costs, uint32_t node_count, Budget& budget) {
  const bool may_hold = kind == "edge";
  if (nodes.size() != kArity * costs.size()) {
    return InvalidData(kind, "_nodes has ", nodes.size(), " entries, but the ", costs.size(),
                       " of ", kind, "_costs need ", kArity * costs.size());
  }
  for (size_t index = 0; index < costs.size(); ++index) {
    if (index % kBulkSlice == 0) budget.Spend(kArity * kBulkSlice);
    const size_t first = kArity * index;
    for (size_t at = first; at < first + kArity; ++at) {
      if (nodes[at] >= node_count) {
        return InvalidData(kind, "_nodes[", at, "] is ", nodes[at], ", but node_count is ",
                           node_count);
      }
      if (kArity == 3 && nodes[at] == nodes[at == first ? first + 2 : at - 1]) {
        return InvalidData(kind, "_nodes[", at, "]: triple ", index, " repeats node ", nodes[at]);
      }
    }
    if (std::isfinite(costs[index])) continue;
    if (std::isnan(costs[index]) || (!may_hold && costs[index] == -HUGE_VAL)) {
      return InvalidData(kind, "_costs[", index, "] is ", costs[index], "; a cost must be finite",
                         may_hold ? ", +inf or -inf" : " or +inf");
    }
    if (kArity == 2 && nodes[first] == nodes[first + 1] && costs[index] == HUGE_VAL) {
      return InvalidData(kind, "_costs[", index, "] is inf on a self-loop, which is always paid");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckOnePerNode(const char* field, size_t entries, uint32_t node_count) {
  if (entries == 0 || entries == node_count) return absl::OkStatus();
  return InvalidData(field, " has ", entries, " entries, but node_count is ", node_count);
}

absl::Status CheckWeights(const char* field, std::span<const double> weights,
                          const InstanceData& data) {
  if (absl::Status status = CheckOnePerNode(field, weights.size(), data.node_count); !status.ok()) {
    return status;
  }
  double total = weights.empty() ? data.node_count : 0;
  for (size_t v = 0; v < weights.size(); ++v) {
    if (!std::isfinite(weights[v]) || weights[v] < 0) {
      return InvalidData(field, "[", v, "] is ", weights[v],
                         "; a weight must be finite and not negative");
    }
    total += weights[v];
  }
  if (!(total * total * std::max(data.repulsion, 1.0) <= kLargestTotal)) {
    return InvalidData("repulsion and ", field, " make one cluster of all nodes cost over ",
                       kLargestTotal, "; scale them down");
  }
  return absl::OkStatus();
}

absl::Status CheckRepulsion(const InstanceData& data) {
  if (!std::isfinite(data.repulsion) || data.repulsion < 0) {
    return InvalidData("repulsion is ", data.repulsion, "; it must be finite and not negative");
  }
  absl::Status status = CheckWeights("node_weights", data.node_weights, data);
  if (!data.in_weights.empty()) status.Update(CheckWeights("in_weights", data.in_weights, data));
  return status;
}

absl::Status CheckSizes(const InstanceData& data) {
  uint64_t total = 0;
  for (size_t v = 0; v < data.node_sizes.size(); ++v) {
    if (data.node_sizes[v] > Instance::kMaxTotalSize - total) {
      return InvalidData("node_sizes[", v, "] is ", data.node_sizes[v],
                         ", which brings their sum above ", Instance::kMaxTotalSize);
    }
    total += data.node_sizes[v];
  }
  return CheckOnePerNode("node_sizes", data.node_sizes.size(), data.node_count);
}

absl::Status CheckApart(const InstanceData& data, Budget& budget) {
  const auto& [nodes, sizes] = data.apart;
  const uint64_t total = std::accumulate(sizes.begin(), sizes.end(), uint64_t{0});
  if (total != nodes.size()) {
    return InvalidData("apart has ", nodes.size(), " nodes, but its sizes add up to ", total);
  }
  if (std::max(nodes.size(), sizes.size()) > Instance::kMaxSize) {
    return InvalidData("apart has over ", Instance::kMaxSize, " entries");
  }
  std::vector<bool> seen(nodes.empty() ? 0 : data.node_count);
  for (size_t list = 0, first = 0; list < sizes.size(); first += sizes[list++]) {
    const std::span<const uint32_t> members = std::span(nodes).subspan(first, sizes[list]);
    for (uint32_t v : members) {
      budget.Spend(2);
      if (v >= data.node_count) {
        return InvalidData("apart[", list, "] has node ", v, ", but node_count is ",
                           data.node_count);
      }
      if (seen[v]) return InvalidData("apart[", list, "] repeats node ", v);
      seen[v] = true;
    }
    for (uint32_t v : members) seen[v] = false;
  }
  return absl::OkStatus();
}

absl::Status Describe(const Conflict& found, const InstanceData& data) {
  constexpr size_t kMostNamed = 10;
  const size_t named = std::min(found.apart.size(), kMostNamed);
  const std::string nodes = absl::StrCat(
      absl::StrJoin(std::span(found.apart).first(named), ", "),
      named < found.apart.size() ? absl::StrCat(" and ", found.apart.size() - named, " more") : "");
  const char* const held = ", but edges of cost -inf hold them together";
  if (found.kind == Conflict::Kind::kCost) {
    return InvalidData("nodes ", nodes, " cost inf together", held);
  }
  if (found.kind == Conflict::Kind::kApart) {
    return InvalidData("nodes ", nodes, " stand in apart[", found.list, "]", held);
  }
  const std::string size =
      absl::StrCat(" size ", found.size, ", above the max_size of ", data.max_size.value_or(0));
  return named == 1 ? InvalidData("node ", nodes, " has", size)
                    : InvalidData("nodes ", nodes, " have", size, held);
}

}  // namespace

const char* CostFields(const InstanceData& data) {
  return data.lifted_costs.empty() ? "edge_costs and triple_costs"
                                   : "edge_costs, triple_costs and lifted_costs";
}

absl::Status CheckData(const InstanceData& data, Budget& budget) {
  if (data.node_count > Instance::kMaxSize) {
    return InvalidData("node_count is ", data.node_count, ", above the limit of ",
                       Instance::kMaxSize);
  }
  if (data.edge_costs.size() + data.triple_costs.size() + data.lifted_costs.size() >
      Instance::kMaxSize) {
    return InvalidData(CostFields(data), " have over ", Instance::kMaxSize, " entries");
  }
  if (!std::isfinite(data.constant)) {
    return InvalidData("constant is ", data.constant, "; it must be finite");
  }
  if (!(data.cost_error >= 0 && std::isfinite(data.cost_error))) {
    return InvalidData("cost_error is ", data.cost_error, "; it must be finite and not negative");
  }
  absl::Status status =
      CheckTerms<2>("edge", data.edge_nodes, data.edge_costs, data.node_count, budget);
  status.Update(
      CheckTerms<3>("triple", data.triple_nodes, data.triple_costs, data.node_count, budget));
  status.Update(
      CheckTerms<2>("lifted", data.lifted_nodes, data.lifted_costs, data.node_count, budget));
  status.Update(CheckRepulsion(data));
  status.Update(CheckSizes(data));
  if (status.ok()) status = CheckApart(data, budget);
  if (!status.ok()) return status;
  const std::optional<Conflict> found = FindConflict(data);
  return found ? Describe(*found, data) : absl::OkStatus();
}

}  // namespace cubicut
