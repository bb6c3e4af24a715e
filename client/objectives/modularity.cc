// Modularity. With weights A that add up to m, loops of weight L, degrees k and the resolution γ,
//
//   −Q · 2m² = γ Σ k(v)² / 2 − 2mL + Σ (γ k(u) k(v) − 2m A(uv)) over the pairs within clusters.
//
// A loop adds twice its weight to its node's degree, as in igraph and NetworkX. For whole weights
// Σ k(v)² is even, so that with the denominator of γ as a further factor every cost is whole.
//
// On arcs, with the weights out of and into each node, a loop adding to both,
//
//   −Q · m² = γ Σ out(v) in(v) − mL + Σ (γ (out(u) in(v) + in(u) out(v)) − m (A(uv) + A(vu))).

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "client/objectives/arcs.h"
#include "client/objectives/objectives.h"
#include "core/model/exact_sum.h"

namespace cubicut::cli {
namespace {

// The least denominator of a fraction that rounds to `number`, or 1 if it would be a large one.
double DenominatorOf(double number) {
  constexpr int kLargest = 1000;
  for (int denominator = 1; denominator <= kLargest; ++denominator) {
    if (std::round(number * denominator) / denominator == number) return denominator;
  }
  return 1;
}

absl::Status CheckStrengths(const Network& network, const Meaning& meaning) {
  const std::string name = Lower(network.value_name);
  if (!meaning.weights && !network.edge_values.empty() &&
      (network.weights == Weights::kCost || name.find("distance") != std::string::npos ||
       name.find("dissimilar") != std::string::npos)) {
    return network.Error("modularity needs the strengths of the edges, which ", network.TheValues(),
                         " seem not to be; give --weights similarity if they are, or --format "
                         "unweighted to ignore them");
  }
  for (size_t e = 0; e < network.edge_values.size(); ++e) {
    const double weight = network.edge_values[e];
    if (weight >= 0 && std::isfinite(weight)) continue;
    return BadInput(network.PlaceOfEdge(e), ": modularity is not defined for the weight ", weight,
                    "; weights must be finite and not negative");
  }
  return absl::OkStatus();
}

// Newman's Q and the directed one agree where every node sends as much as it receives.
absl::Status CheckBalanced(const Network& network) {
  const auto found = FindUnbalanced(network);
  if (!found) return absl::OkStatus();
  return network.Error(
      "the graph is directed, and node ", Quoted(network.names.Text(found->first)), " sends ",
      found->second ? "more" : "less",
      " than it receives; give --undirected to ignore the direction, or --objective ",
      network.sides.empty() ? "directed" : "bipartite", "-modularity to use it");
}

// Adds each arc to the first one between its nodes if that points the other way, as it is no
// repeat.
void JoinOppositeArcs(Network& network) {
  const std::vector<uint32_t>& nodes = network.edge_nodes;
  absl::flat_hash_map<uint64_t, uint32_t> unmatched;
  std::vector<bool> stays(network.edge_count(), true);
  for (uint32_t e = 0; e < stays.size(); ++e) {
    const auto first = unmatched.try_emplace(PairKey(nodes[2 * e], nodes[2 * e + 1]), e).first;
    if (nodes[2 * first->second] == nodes[2 * e]) continue;
    network.edge_values[first->second] += network.edge_values[e];
    stays[e] = false;
    unmatched.erase(first);
  }
  KeepEdges(network, [&stays](size_t e) { return stays[e]; });
}

// For each node, the weight of the edges that start at it, that end at it, or both.
std::vector<double> Degrees(const Network& network, bool tails, bool heads) {
  std::vector<ExactSum> sums(network.node_count);
  for (size_t e = 0; e < network.edge_count(); ++e) {
    if (tails) sums[network.edge_nodes[2 * e]].Add(network.edge_values[e]);
    if (heads) sums[network.edge_nodes[2 * e + 1]].Add(network.edge_values[e]);
  }
  std::vector<double> degrees(sums.size());
  std::ranges::transform(sums, degrees.begin(), &ExactSum::Value);
  return degrees;
}

// Q does not depend on the unit of the weights. Changes it where m² would leave a double's range.
void KeepInRange(std::vector<double>& weights) {
  const double largest = *std::max_element(weights.begin(), weights.end());
  if (largest == 0 || (largest > 0x1p-60 && largest < 0x1p60)) return;
  const int exponent = std::ilogb(largest);
  for (double& weight : weights) weight = std::scalbn(weight, -exponent);
}

}  // namespace

absl::StatusOr<InstanceFile> AsModularity(Network& network, const Meaning& meaning) {
  CUBICUT_TRY(CheckStrengths(network, meaning));
  InstanceFile file{.sense = Sense::kModularity};
  std::vector<double>& weights = network.edge_values;
  if (!weights.empty() && !network.value_name.empty() && !network.weights && !meaning.weights) {
    file.warnings.push_back(Cat(network.name, ": ", network.TheValues(),
                                " are taken for weights; --format unweighted ignores them"));
  }
  weights.resize(network.edge_count(), 1);
  if (std::all_of(weights.begin(), weights.end(), [](double weight) { return weight == 0; })) {
    return network.Error("modularity is not defined for a graph with no edge");
  }
  KeepInRange(weights);
  const bool on_arcs = meaning.objective != Objective::kModularity;
  if (on_arcs) {
    KeepEdges(network, [&weights](size_t e) { return weights[e] > 0; });
  } else if (network.direction == Direction::kDirected && !meaning.undirected) {
    // Among arcs, an edge stands for one each way.
    for (size_t e = 0; e < weights.size(); ++e) weights[e] *= network.IsArc(e) ? 1 : 2;
    CUBICUT_TRY(CheckBalanced(network));
  }

  InstanceData& data = file.data;
  data.node_weights = Degrees(network, /*tails=*/true, /*heads=*/!on_arcs);
  if (on_arcs) data.in_weights = Degrees(network, /*tails=*/false, /*heads=*/true);
  const std::vector<double>& out = data.node_weights;
  const std::vector<double>& in = on_arcs ? data.in_weights : out;
  ExactSum total;
  for (double weight : weights) total.Add(weight);
  if (meaning.objective == Objective::kDirectedModularity) JoinOppositeArcs(network);
  const double m = total.Value();
  const double ways = on_arcs ? 1 : 2;  // In which an edge counts.
  const double resolution = meaning.resolution.value_or(1);
  const double factor = DenominatorOf(resolution);
  const double numerator = factor == 1 ? resolution : std::round(resolution * factor);
  file.scale = ways * m * m * factor;
  data.repulsion = 2 / ways * numerator;

  ExactSum constant;
  for (size_t v = 0; v < out.size(); ++v) constant.Add(numerator * out[v] * in[v] / ways);
  if (total.Error() > 0 || !network.rounded.empty()) {
    // No weight is negative, so each cost is a product of sums that are right in all but their last
    // bits. The edges add up to the scale, and an optimum pays no more than that in repulsion.
    data.cost_error = (file.scale + constant.Value()) * 0x1p-47;
  }
  if (data.in_weights == data.node_weights) data.in_weights.clear();
  for (size_t e = 0; e < weights.size(); ++e) {
    const uint32_t* ends = &network.edge_nodes[2 * e];
    const double cost = -ways * m * factor * weights[e];
    if (ends[0] == ends[1]) {
      constant.Add(cost);
    } else {
      data.edge_nodes.insert(data.edge_nodes.end(), ends, ends + 2);
      data.edge_costs.push_back(cost);
    }
  }
  data.constant = constant.Value();
  if (!std::isfinite(data.constant + data.repulsion))
    return network.Error("--resolution is too large");
  return file;
}

}  // namespace cubicut::cli
