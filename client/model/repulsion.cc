#include "client/model/repulsion.h"

#include <cmath>

#include "client/model/sizes.h"
#include "core/model/exact_sum.h"

namespace cubicut::cli {

double ForEachPair(const InstanceData& data,
                   absl::FunctionRef<void(uint32_t u, uint32_t v, double cost)> visit) {
  const std::vector<uint32_t>& nodes = data.edge_nodes;
  if (data.repulsion == 0) {
    for (size_t e = 0; e < data.edge_costs.size(); ++e) {
      visit(nodes[2 * e], nodes[2 * e + 1], data.edge_costs[e]);
    }
    return 0;
  }
  const Repulsion pairs(data);
  ExactSum always_paid;
  size_t e = 0;
  for (uint32_t u = 0; u < data.node_count; ++u) {
    const auto row_goes_on = [&] { return e < data.edge_costs.size() && nodes[2 * e] == u; };
    const bool repels = pairs.Reaches(u);
    for (; !repels && row_goes_on(); ++e) visit(u, nodes[2 * e + 1], data.edge_costs[e]);
    for (uint32_t v = u + 1; repels && v < data.node_count; ++v) {
      const double repulsion = pairs.Between(u, v);
      if (row_goes_on() && nodes[2 * e + 1] == v) {
        if (data.edge_costs[e] == -INFINITY) always_paid.Add(repulsion);
        visit(u, v, data.edge_costs[e++] + repulsion);
      } else if (repulsion > 0) {
        visit(u, v, repulsion);
      }
    }
  }
  return always_paid.Value();
}

absl::Status CheckPairsFit(const InstanceData& data, const SizeCheck& check_size) {
  if (data.repulsion == 0) return absl::OkStatus();
  const Repulsion pairs(data);
  uint64_t repelling = data.node_count;
  for (uint32_t v = 0; v < data.node_weights.size(); ++v) repelling -= pairs.Reaches(v) ? 0 : 1;
  return At(Cat("the repulsion has to be written out, and ", Counted(repelling, "node"), " make ",
                Counted(PairsOf(repelling), "pair")),
            CheckSize({.check_size = check_size}, data.node_count, PairsOf(repelling),
                      data.triple_costs.size()));
}

absl::StatusOr<InstanceData> WriteOutRepulsion(const InstanceData& data,
                                               const SizeCheck& check_size) {
  CUBICUT_TRY(CheckPairsFit(data, check_size));
  CUBICUT_ASSIGN(const Instance instance, Instance::Create(data));
  InstanceData listed = instance.ToData();
  InstanceData all;
  all.node_count = listed.node_count;
  all.constant = listed.constant + ForEachPair(listed, [&all](uint32_t u, uint32_t v, double cost) {
                   all.edge_nodes.push_back(u);
                   all.edge_nodes.push_back(v);
                   all.edge_costs.push_back(cost);
                 });
  all.triple_nodes = std::move(listed.triple_nodes);
  all.triple_costs = std::move(listed.triple_costs);
  all.max_size = listed.max_size;
  all.node_sizes = std::move(listed.node_sizes);
  all.apart = std::move(listed.apart);
  all.cost_error = listed.cost_error;
  return all;
}

}  // namespace cubicut::cli
