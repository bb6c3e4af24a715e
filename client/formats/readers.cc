#include "client/formats/readers.h"

#include <algorithm>
#include <cmath>

#include "client/text/lines.h"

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
    // These are no title, and not to be skipped as one.
    if (counted &&
        (IsOneOf(word, {"constant", "repulsion"}) || (word == "weight" && fields.size() == 3)))
      break;
    if (fields.size() == 1 && ParseWhole(word) && scanner.text().find(',') == std::string::npos) {
      return Format::kCplib;
    }
    const auto is_number = [](std::string_view field) { return ParseNumber(field).has_value(); };
    if (fields.size() > 1 && std::all_of(fields.begin(), fields.end(), is_number)) break;
  }
  return std::nullopt;
}

std::vector<std::string_view> OpeningLines(const Source& source) {
  constexpr size_t kMostLines = 40;
  std::vector<std::string_view> lines;
  for (LineReader reader(source); lines.size() < kMostLines && reader.Next();) {
    if (!reader.text().empty()) lines.push_back(reader.text());
  }
  return lines;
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

absl::Status CheckGrowth(const ReadOptions& options, const Network& network) {
  constexpr size_t kStep = 1 << 20;
  const size_t triples = network.triple_nodes.size() / 3;
  if ((network.edge_count() + triples) % kStep != 0) return absl::OkStatus();
  // Both directions may be listed, and may yet become one edge.
  return At(network.name, CheckSize(options, 0, network.edge_count() / 2, triples));
}

absl::Status CheckTerm(std::span<const uint32_t> nodes, double cost) {
  if (nodes.size() == 2) {
    if (cost != INFINITY || nodes[0] != nodes[1]) return absl::OkStatus();
    return BadInput("a self-loop is always paid, so its cost must be finite");
  }
  if (cost == -INFINITY) {
    return BadInput("an infinite attraction is for pairs; give it to two pairs of the triple");
  }
  if (nodes[0] == nodes[1] || nodes[0] == nodes[2] || nodes[1] == nodes[2]) {
    return BadInput("the triple has a repeated node");
  }
  return absl::OkStatus();
}

absl::Status AddTerm(std::span<const uint32_t> nodes, double cost, InstanceData& data) {
  CUBICUT_TRY(CheckTerm(nodes, cost));
  const bool triple = nodes.size() == 3;
  for (uint32_t node : nodes) (triple ? data.triple_nodes : data.edge_nodes).push_back(node);
  (triple ? data.triple_costs : data.edge_costs).push_back(cost);
  return absl::OkStatus();
}

absl::StatusOr<uint32_t> NodeFromOne(std::string_view text, uint64_t count) {
  const std::optional<uint64_t> node = ParseWhole(text);
  if (!node) return BadInput("the node ", Quoted(text), " is not a whole number from 0 on");
  if (*node < 1 || *node > count) {
    return BadInput("node ", *node, " is out of range: the nodes are 1 to ", count);
  }
  return *node - 1;
}

NodeNames RowsAndColumns(const NodeNames& rows, uint32_t row_count, const NodeNames& columns,
                         uint32_t column_count) {
  std::vector<std::string> texts;
  texts.reserve(size_t{row_count} + column_count);
  for (uint32_t k = 0; k < row_count; ++k) texts.push_back(NamePrefix("row") + rows.Text(k));
  for (uint32_t k = 0; k < column_count; ++k) {
    texts.push_back(NamePrefix("column") + columns.Text(k));
  }
  return NodeNames::FromTexts(std::move(texts), {"side", "id"});
}

}  // namespace cubicut::cli
