#include "core/model/exact_form.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "core/graph/union_find.h"

namespace cubicut {
namespace {

// Up to this size, a repulsion that has no precise exact form is written out on all pairs.
constexpr uint32_t kMostWrittenOutNodes = 1024;

void AddEdge(InstanceData& data, uint32_t u, uint32_t v, double cost) {
  data.edge_nodes.insert(data.edge_nodes.end(), {u, v});
  data.edge_costs.push_back(cost);
}

// What falls inside a group becomes a self-loop, and so part of the constant.
Instance Merged(const Instance& instance, const Partition& groups, Budget& budget) {
  const std::vector<NodeId>& to = groups.group;
  InstanceData data{groups.count, instance.constant(), {}, {}, {}, {}, instance.repulsion()};
  for (EdgeId e : Ids<EdgeId>(instance.edges().size())) {
    budget.Spend(20);
    AddEdge(data, to[instance.edges()[e].u], to[instance.edges()[e].v], instance.edge_costs()[e]);
  }
  for (TripleId t : Ids<TripleId>(instance.triples().size())) {
    budget.Spend(30);
    std::array<NodeId, 3> nodes = instance.Nodes(instance.triples()[t]);
    for (NodeId& v : nodes) v = to[v];
    std::ranges::sort(nodes);
    if (nodes[0] == nodes[1] || nodes[1] == nodes[2]) {
      AddEdge(data, nodes[0], nodes[2], instance.triple_costs()[t]);
    } else {
      data.triple_nodes.insert(data.triple_nodes.end(), nodes.begin(), nodes.end());
      data.triple_costs.push_back(instance.triple_costs()[t]);
    }
  }
  if (instance.repulsion() > 0) {
    data.node_weights.resize(groups.count);
    for (NodeId v : Ids<NodeId>(instance.node_count())) {
      double& sum = data.node_weights[to[v]];
      if (sum > 0) AddEdge(data, to[v], to[v], sum * instance.weight(v) * instance.repulsion());
      sum += instance.weight(v);
    }
  }
  return Instance::Create(std::move(data)).value();
}

Instance WrittenOut(const Instance& instance) {
  InstanceData data = instance.ToData();
  for (uint32_t u = 0; u < data.node_count; ++u) {
    for (uint32_t v = u + 1; v < data.node_count; ++v) {
      AddEdge(data, u, v, instance.weight(u) * instance.weight(v) * instance.repulsion());
    }
  }
  data.repulsion = 0;
  return Instance::Create(std::move(data)).value();
}

// What adding up the instance's numbers in double precision can lose. Whole ones lose nothing.
double ErrorOfSums(const Instance& instance, double constant) {
  double attraction = 0;
  bool whole = instance.repulsion() == std::floor(instance.repulsion());
  for (const auto values :
       {instance.edge_costs(), instance.triple_costs(), instance.node_weights()}) {
    for (double value : values) {
      whole = whole && value == std::floor(value);
      if (value < 0 && std::isfinite(value)) attraction -= value;
    }
  }
  if (whole) return 0;
  return attraction * 0x1p-46 + std::min(std::abs(constant) * 0x1p-49, attraction * 0x1p-34);
}

}  // namespace

ExactForm ExactForm::Of(const Instance& instance, Budget& budget) {
  UnionFind always(instance.node_count());
  for (EdgeId e : Ids<EdgeId>(instance.edges().size())) {
    if (instance.edge_costs()[e] == -HUGE_VAL) {
      always.Unite(instance.edges()[e].u, instance.edges()[e].v);
    }
  }
  std::optional<Instance> changed;
  if (always.unions() > 0) changed = Merged(instance, always.Groups(), budget);
  const auto now = [&]() -> const Instance& { return changed ? *changed : instance; };
  Scale scale(now(), budget);
  if (scale.blurs_repulsion() && now().node_count() <= kMostWrittenOutNodes) {
    changed = WrittenOut(now());
    scale = Scale(now(), budget);
  }
  Problem problem = scale.ToProblem(now(), budget);
  ExactForm form{scale, std::move(problem), now().constant(), scale.tolerance(), {}};
  if (changed) {
    form.node = always.Groups().group;
    form.tolerance += ErrorOfSums(instance, form.constant);
  }
  return form;
}

Labels ExactForm::ToLabels(std::span<const uint32_t> labels) const {
  Labels own(labels.empty() ? 0
             : node.empty() ? labels.size()
                            : *std::ranges::max_element(node) + 1);
  absl::flat_hash_map<uint32_t, NodeId> name;
  for (NodeId v : Ids<NodeId>(labels.size())) {
    const NodeId at = node.empty() ? v : node[v];
    own[at] = name.try_emplace(labels[v], at).first->second;
  }
  return own;
}

}  // namespace cubicut
