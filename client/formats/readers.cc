#include "client/formats/readers.h"

#include <algorithm>
#include <cmath>

namespace cubicut::cli {

std::optional<Format> SeekOpening(Scanner& scanner) {
  constexpr int kLongestTitle = 20;
  for (int lines = 0; lines <= kLongestTitle && scanner.NextLine(); ++lines) {
    const auto fields = scanner.fields();
    const std::string word = Lower(fields[0]);
    // An edge list may have a node of that name, and a title may begin with it.
    const bool counted = fields.size() > 1 && ParseNumber(fields[1]).has_value();
    const bool capitals = IsOneOf(fields[0], {"CUBIC", "MULTICUT"});
    if (fields.size() == 1 || (fields.size() == 2 ? counted || capitals : counted && capitals)) {
      if (word == "cubic") return Format::kCcc;
      if (word == "multicut") return Format::kMulticut;
    }
    if (word.starts_with("lifted") && fields.size() <= 2 &&
        Lower(scanner.text()).find("multicut") != std::string::npos) {
      return Format::kMulticut;  // Whose reader refuses it.
    }
    if (word == "p" && fields.size() > 1 && Lower(fields[1]) == "cep") return Format::kPace;
    if (word == "constant" && counted) break;  // No title, and not to be skipped as one.
    if (fields.size() == 1 && ParseWhole(word) && scanner.text().find(',') == std::string::npos) {
      return Format::kCplib;
    }
    const auto is_number = [](std::string_view field) { return ParseNumber(field).has_value(); };
    if (fields.size() > 1 && std::all_of(fields.begin(), fields.end(), is_number)) break;
  }
  return std::nullopt;
}

absl::Status CheckSize(const ReadOptions& options, uint64_t nodes, uint64_t edges,
                       uint64_t triples) {
  if (std::max({nodes, edges, triples}) > Instance::kMaxSize ||
      edges + triples > Instance::kMaxSize) {
    return absl::ResourceExhaustedError(
        Cat(nodes > Instance::kMaxSize ? Counted(nodes, "node")
                                       : Cat(Grouped(edges + triples), " edges and triples"),
            " are above the limit of ", Grouped(Instance::kMaxSize)));
  }
  return options.check_size ? options.check_size(nodes, edges, triples) : absl::OkStatus();
}

absl::Status CheckCompleteSize(const ReadOptions& options, uint64_t nodes) {
  if (nodes > Instance::kMaxSize) return CheckSize(options, nodes, 0);
  const uint64_t pairs = nodes * (nodes - 1) / 2;
  return At(Cat("in this format every pair has a cost, and ", Counted(nodes, "node"), " make ",
                Counted(pairs, "pair")),
            CheckSize(options, nodes, pairs));
}

absl::Status AddTerm(std::span<const uint32_t> nodes, double cost, InstanceData& data) {
  if (std::isinf(cost)) {
    if (cost < 0) return BadInput("an infinite attraction is not allowed; use a large finite one");
    if (nodes[0] == nodes[1] && nodes.size() == 2) {
      return BadInput("a self-loop is always paid, so its cost must be finite");
    }
  }
  const bool triple = nodes.size() == 3;
  if (triple && (nodes[0] == nodes[1] || nodes[0] == nodes[2] || nodes[1] == nodes[2])) {
    return BadInput("the triple has a repeated node");
  }
  for (uint32_t node : nodes) (triple ? data.triple_nodes : data.edge_nodes).push_back(node);
  (triple ? data.triple_costs : data.edge_costs).push_back(cost);
  return absl::OkStatus();
}

InstanceData ClusterEditing(uint32_t node_count, std::span<const uint32_t> edge_nodes,
                            Source& source) {
  const size_t n = node_count;
  InstanceData data;
  data.node_count = node_count;
  data.edge_costs.assign(n * (n - 1) / 2, 1);
  data.edge_nodes.reserve(n * (n - 1));
  for (uint32_t u = 0; u < n; ++u) {
    for (uint32_t v = u + 1; v < n; ++v) {
      data.edge_nodes.push_back(u);
      data.edge_nodes.push_back(v);
    }
  }
  size_t repeats = 0;
  size_t loops = 0;
  for (size_t at = 0; at < edge_nodes.size(); at += 2) {
    const auto [u, v] = std::minmax(edge_nodes[at], edge_nodes[at + 1]);
    if (u == v) {
      ++loops;
    } else if (std::exchange(data.edge_costs[u * (2 * n - u - 1) / 2 + v - u - 1], -1) < 0) {
      ++repeats;
    } else {
      ++data.constant;
    }
  }
  for (const auto& [count, noun] : {std::pair(repeats, "repeated edge"), {loops, "self-loop"}}) {
    if (count > 0) source.warnings.push_back(Cat(source.name, ": ignored ", Counted(count, noun)));
  }
  return data;
}

}  // namespace cubicut::cli
