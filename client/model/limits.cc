#include "client/model/limits.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "client/model/constraints.h"
#include "client/text/source.h"
#include "core/graph/union_find.h"
#include "core/model/exact_sum.h"

namespace cubicut::cli {
namespace {

// Weights that a list of edges gives are degrees.
void AddEdgelessNodes(uint32_t count, InstanceData& data) {
  data.node_count += count;
  for (std::vector<double>* weights : {&data.node_weights, &data.in_weights}) {
    if (!weights->empty()) weights->resize(data.node_count, 0);
  }
  if (!data.node_sizes.empty()) data.node_sizes.resize(data.node_count, 1);
}

void KeepApart(const NodeGroups& groups, InstanceData& data) {
  for (const std::span<const uint32_t> group : groups.Views()) {
    if (group.size() > 1) data.apart.Add(group);
  }
}

// For each node, the first of its group, or kNone.
std::vector<uint32_t> FirstOfEach(const NodeGroups& groups, uint32_t node_count) {
  std::vector<uint32_t> first_of(node_count, kNone);
  for (const std::span<const uint32_t> group : groups.Views()) {
    for (uint32_t v : group) first_of[v] = group[0];
  }
  return first_of;
}

// An edge that KeepFixed adds must connect nothing new, or it would change which lifted edges are
// paid. So edges within each group, or of cost -inf, must connect the group already.
absl::Status CheckConnected(const NodeGroups& fixed, const NodeNames& names,
                            const InstanceData& data) {
  CUBICUT_ASSIGN(const Instance instance, Instance::Of(data));
  const std::vector<uint32_t> first_of = FirstOfEach(fixed, data.node_count);
  UnionFind connected(data.node_count);
  for (size_t e = 0; e < instance.edges().size(); ++e) {
    const auto [u, v] = instance.edges()[e];
    const bool is_within = first_of[u] != kNone && first_of[u] == first_of[v];
    if (is_within || instance.edge_costs()[e] == -INFINITY) connected.Unite(u, v);
  }
  for (uint32_t v : fixed.nodes) {
    if (connected.Find(NodeId{first_of[v]}) == connected.Find(NodeId{v})) continue;
    return BadInput(
        "with lifted edges, --fixed needs edges that connect the nodes of each label, "
        "and no path within their label connects ",
        names.List(std::array{first_of[v], v}),
        "; label the nodes of a path too, or add an edge of cost 0 between the two");
  }
  return absl::OkStatus();
}

// Spans each group by edges of cost -inf, and keeps the groups' first nodes apart. Listed edges
// serve where they can, and what they cost joins the constant; new ones would count as repeats.
void KeepFixed(const NodeGroups& fixed, InstanceData& data) {
  const std::vector<uint32_t> first_of = FirstOfEach(fixed, data.node_count);
  NodeGroups firsts;
  for (const std::span<const uint32_t> group : fixed.Views()) {
    if (!group.empty()) firsts.nodes.push_back(group[0]);
  }
  firsts.sizes.push_back(firsts.nodes.size());
  KeepApart(firsts, data);

  UnionFind held(data.node_count);
  ExactSum constant;
  constant.Add(data.constant);
  double attraction = 0;
  for (size_t e = 0; e < data.edge_costs.size(); ++e) {
    const NodeId u{data.edge_nodes[2 * e]};
    const NodeId v{data.edge_nodes[2 * e + 1]};
    double& cost = data.edge_costs[e];
    if (first_of[u] == kNone || first_of[u] != first_of[v] || cost == INFINITY) continue;
    if (cost < 0 && cost != -INFINITY) attraction -= cost;
    if (held.Unite(u, v) && cost != -INFINITY) constant.Add(std::exchange(cost, -INFINITY));
  }
  data.constant = constant.Value();
  // The other costs within the groups join the constant later, and may cancel it then.
  data.cost_error +=
      constant.CancellationError() + std::min(constant.Error(), attraction * 0x1p-50);
  for (uint32_t v : fixed.nodes) {
    if (!held.Unite(NodeId{first_of[v]}, NodeId{v})) continue;
    data.edge_nodes.insert(data.edge_nodes.end(), {first_of[v], v});
    data.edge_costs.push_back(-INFINITY);
  }
}

}  // namespace

absl::Status AddLimits(const ClusterLimits& limits, const NodeNames& names, InstanceData& data) {
  AddEdgelessNodes(limits.added_nodes, data);
  // Each is checked as it comes, so that the error names the one that is too much.
  const auto check = [&](std::string_view option, std::string_view beside) {
    return At(Cat(option, " cannot be met", beside), CheckNoContradiction(data, names));
  };
  const bool has_fixed = !limits.fixed.nodes.empty();
  const std::string_view beside = has_fixed ? " beside --fixed" : "";
  if (has_fixed) {
    if (!data.lifted_costs.empty()) CUBICUT_TRY(CheckConnected(limits.fixed, names, data));
    KeepFixed(limits.fixed, data);
    CUBICUT_TRY(check("--fixed", ""));
  }
  if (limits.max_size) {
    data.max_size = std::min(*limits.max_size, data.max_size.value_or(UINT64_MAX));
    CUBICUT_TRY(check("--max-size", beside));
  }
  for (const auto& [groups, option] :
       {std::pair(&limits.sources, "--one-per-source"), {&limits.apart, "--apart"}}) {
    if (groups->nodes.empty()) continue;
    KeepApart(*groups, data);
    CUBICUT_TRY(check(option, beside));
  }
  return absl::OkStatus();
}

absl::StatusOr<NodeGroups> SourcesOf(const NodeNames& names, uint32_t node_count) {
  if (names.columns().empty()) {
    return BadInput(
        "--one-per-source needs nodes that are named by a source and an id, as with --columns "
        "u=source_l+id_l,v=source_r+id_r, or by their side, with --bipartite; else give the "
        "sources with --apart");
  }
  absl::flat_hash_map<std::string, uint32_t> numbers;
  std::vector<uint32_t> labels(node_count);
  for (uint32_t v = 0; v < node_count; ++v) {
    labels[v] =
        numbers.try_emplace(ComposedForm(names.FirstPrefix(v)), numbers.size()).first->second;
  }
  return NodeGroups::FromLabels(labels);
}

bool HasLimits(const InstanceData& data) { return data.max_size || !data.apart.nodes.empty(); }

bool HasLimits(const Instance& instance) {
  return instance.max_size() || !instance.apart().nodes.empty();
}

std::string DescribeLimits(const InstanceData& data) {
  std::string text;
  if (data.max_size) {
    text = data.node_sizes.empty() ? Cat("at most ", Counted(*data.max_size, "node"))
                                   : Cat("a size of at most ", Grouped(*data.max_size));
    text += " in a cluster";
  }
  if (data.apart.nodes.empty()) return text;
  return Cat(text, text.empty() ? "" : "; ", Counted(data.apart.size(), "list"),
             " of nodes apart, with ", Counted(data.apart.nodes.size(), "member"));
}

}  // namespace cubicut::cli
