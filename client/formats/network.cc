#include "client/formats/network.h"

#include <algorithm>
#include <cmath>

#include "client/formats/constraints.h"
#include "client/formats/objectives.h"

namespace cubicut::cli {
namespace {

// Keeps the edges whose index passes.
template <typename Test>
void KeepEdges(Network& network, const Test& passes) {
  size_t kept = 0;
  for (size_t e = 0; e < network.edge_count(); ++e) {
    if (!passes(e)) continue;
    network.edge_nodes[2 * kept] = network.edge_nodes[2 * e];
    network.edge_nodes[2 * kept + 1] = network.edge_nodes[2 * e + 1];
    if (!network.edge_values.empty()) network.edge_values[kept] = network.edge_values[e];
    if (!network.edge_lines.empty()) network.edge_lines[kept] = network.edge_lines[e];
    ++kept;
  }
  network.edge_nodes.resize(2 * kept);
  if (!network.edge_values.empty()) network.edge_values.resize(kept);
  if (!network.edge_lines.empty()) network.edge_lines.resize(kept);
}

// And the holes.
void DropZeros(Network& network) {
  if (network.edge_values.empty()) return;
  KeepEdges(network, [&](size_t e) { return std::abs(network.edge_values[e]) > 0; });
}

// Whether each entry has its mirror image, up to what single precision loses, or a hole there.
// Leaves only the upper triangle if so.
bool FoldIfSymmetric(Network& network) {
  struct Entry {
    uint64_t pair;
    uint32_t index;
  };
  const std::vector<uint32_t>& nodes = network.edge_nodes;
  const auto value = [&network](const Entry& entry) {
    return network.edge_values.empty() ? 1 : network.edge_values[entry.index];
  };
  std::vector<Entry> upper;
  std::vector<Entry> lower;
  for (uint32_t e = 0; e < network.edge_count(); ++e) {
    if (nodes[2 * e] == nodes[2 * e + 1]) continue;
    (nodes[2 * e] < nodes[2 * e + 1] ? upper : lower)
        .push_back({PairKey(nodes[2 * e], nodes[2 * e + 1]), e});
  }
  for (std::vector<Entry>* triangle : {&upper, &lower})
    std::ranges::stable_sort(*triangle, {}, &Entry::pair);
  const auto mirrors = [&value](const Entry& above, const Entry& below) {
    const double a = value(above);
    const double b = value(below);
    return above.pair == below.pair &&
           (a == b || std::isnan(a) || std::isnan(b) ||
            std::abs(a - b) < 1e-6 * std::min(std::abs(a), std::abs(b)));
  };
  if (!std::ranges::equal(upper, lower, mirrors)) return false;
  for (size_t k = 0; k < upper.size(); ++k) {
    if (std::isnan(value(upper[k]))) network.edge_values[upper[k].index] = value(lower[k]);
  }
  KeepEdges(network, [&](size_t e) { return nodes[2 * e] <= nodes[2 * e + 1]; });
  return true;
}

absl::Status CheckArrays(const Network& network) {
  const size_t edges = network.edge_count();
  if (network.edge_nodes.size() % 2 != 0 ||
      (!network.edge_values.empty() && network.edge_values.size() != edges) ||
      network.triple_nodes.size() != 3 * network.triple_values.size()) {
    return network.Error("each edge needs two nodes, each triple three, and each one value");
  }
  for (const std::vector<uint32_t>* nodes : {&network.edge_nodes, &network.triple_nodes}) {
    for (uint32_t node : *nodes) {
      if (node < network.node_count) continue;
      return network.Error("node ", node, " is out of range: there are ",
                           Counted(network.node_count, "node"), ", counted from 0");
    }
  }
  for (size_t e = 0; e < network.edge_values.size(); ++e) {
    if (!std::isnan(network.edge_values[e]) || network.direction == Direction::kMatrix) continue;
    return BadInput(network.PlaceOfEdge(e), ": the value is not a number");
  }
  return absl::OkStatus();
}

}  // namespace

void Network::AddEdge(uint32_t u, uint32_t v, std::optional<double> value, size_t in_line) {
  edge_nodes.push_back(u);
  edge_nodes.push_back(v);
  if (value) edge_values.push_back(*value);
  edge_lines.push_back(in_line);
}

std::string Network::TheValues() const {
  return value_name.empty() ? "the values" : Cat("the values of ", Quoted(value_name));
}

std::string Network::PlaceOfEdge(size_t edge) const {
  if (edge < edge_lines.size()) return Cat(name, ':', edge_lines[edge]);
  return Cat(name, ": between ", names.List({&edge_nodes[2 * edge], 2}));
}

std::string Network::PlaceOfTriple(size_t triple) const {
  if (triple < triple_lines.size()) return Cat(name, ':', triple_lines[triple]);
  return Cat(name, ": among ", names.List({&triple_nodes[3 * triple], 3}));
}

void FoldMatrix(Network& network, bool keep_diagonal) {
  const std::vector<uint32_t>& nodes = network.edge_nodes;
  const auto value = [&network](size_t e) {
    return network.edge_values.empty() ? 1 : network.edge_values[e];
  };
  bool has_upper = false;
  bool has_lower = false;
  size_t upper_entries = 0;
  size_t lower_entries = 0;
  for (size_t e = 0; e < network.edge_count(); ++e) {
    if (nodes[2 * e] == nodes[2 * e + 1] || std::isnan(value(e))) continue;
    const bool upper = nodes[2 * e] < nodes[2 * e + 1];
    (upper ? has_upper : has_lower) |= value(e) != 0;
    ++(upper ? upper_entries : lower_entries);
  }
  const bool both = has_upper && has_lower;
  const bool upper_only = has_upper || (!has_lower && upper_entries >= lower_entries);
  KeepEdges(network, [&](size_t e) {
    if (nodes[2 * e] == nodes[2 * e + 1]) return keep_diagonal;
    return both || (nodes[2 * e] < nodes[2 * e + 1]) == upper_only;
  });
  network.direction =
      !both || FoldIfSymmetric(network) ? Direction::kUndirected : Direction::kDirected;
  KeepEdges(network, [&](size_t e) { return !std::isnan(value(e)); });
}

std::optional<std::string> DropValues(Network& network) {
  if (network.direction == Direction::kMatrix) DropZeros(network);
  const std::vector<double> values = std::exchange(network.edge_values, {});
  const auto any = [&values](auto test) { return std::any_of(values.begin(), values.end(), test); };
  if (!any([](double value) { return value != 1; })) return std::nullopt;
  const bool mixed =
      any([](double value) { return value > 0; }) && any([](double value) { return value <= 0; });
  return Cat(network.name, ": ", network.TheValues(), mixed ? " differ in sign, but" : "",
             " are ignored: every listed pair is an edge");
}

absl::StatusOr<InstanceFile> Interpret(Network network, const Meaning& meaning) {
  CUBICUT_TRY(At(network.name, CheckMeaning(meaning)));
  CUBICUT_TRY(CheckArrays(network));
  const Objective objective = meaning.objective;
  if (objective != Objective::kCorrelation && !network.triple_values.empty()) {
    return BadInput(network.PlaceOfTriple(0), ": ",
                    objective == Objective::kEditing ? "cluster editing" : "modularity",
                    " has no triples");
  }
  const bool is_matrix = network.direction == Direction::kMatrix;
  if (is_matrix) {
    FoldMatrix(network, /*keep_diagonal=*/objective == Objective::kModularity);
    const bool zero_counts = meaning.threshold.value_or(0) != 0 || meaning.unlisted ||
                             meaning.weights == Weights::kProbability;
    if (!zero_counts) DropZeros(network);
  }
  CUBICUT_ASSIGN(InstanceFile file, objective == Objective::kEditing ? AsEditing(network, meaning)
                                    : objective == Objective::kModularity
                                        ? AsModularity(network, meaning)
                                        : AsCorrelation(network, meaning));
  if (is_matrix && network.direction == Direction::kDirected) {
    file.warnings.push_back(Cat(network.name, ": the matrix is not symmetric, so ",
                                objective == Objective::kEditing
                                    ? "either entry of a pair makes it an edge"
                                    : "the two entries of each pair add up"));
  }
  file.data.node_count = network.node_count;
  file.names = std::move(network.names);
  CUBICUT_TRY(At(network.name, CheckNoContradiction(file.data, file.names)));
  return file;
}

}  // namespace cubicut::cli
