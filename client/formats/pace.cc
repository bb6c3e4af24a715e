// PACE 2021 cluster editing: "p cep N M", then M edges of the nodes 1 to N.

#include "client/formats/readers.h"

namespace cubicut::cli {

absl::StatusOr<Network> ReadPace(Source& source, const ReadOptions& options) {
  Scanner scanner(source);
  if (SeekOpening(scanner) != Format::kPace || scanner.fields().size() != 4) {
    return scanner.Error("expected \"p cep\" and the numbers of nodes and edges");
  }
  CUBICUT_ASSIGN(const uint64_t nodes, scanner.Whole(2, "the number of nodes"));
  CUBICUT_ASSIGN(const uint64_t edges, scanner.Whole(3, "the number of edges"));
  const size_t header_line = scanner.line();
  CUBICUT_TRY(At(Cat(source.name, ':', header_line), CheckSize(options, nodes, edges)));

  Network network{.node_count = static_cast<uint32_t>(nodes),
                  .names = NodeNames::CountingFrom(1),
                  .line = header_line};
  std::vector<uint32_t>& edge_nodes = network.edge_nodes;
  while (scanner.NextLine()) {
    if (scanner.fields()[0].starts_with('c')) continue;
    if (scanner.fields().size() != 2) {
      return scanner.Error("expected two nodes, but found ", Quoted(Trim(scanner.text())));
    }
    if (edge_nodes.size() / 2 == edges) {
      return scanner.Error("more edges than the ", edges, " that line ", header_line, " announces");
    }
    for (std::string_view field : scanner.fields()) {
      const absl::StatusOr<uint32_t> node = NodeFromOne(field, nodes);
      if (!node.ok()) return scanner.Error(MessageOf(node.status()));
      edge_nodes.push_back(*node);
    }
  }
  if (edge_nodes.size() / 2 < edges) {
    return scanner.Error("the file is cut off after ", Counted(edge_nodes.size() / 2, "edge"),
                         ": line ", header_line, " announces ", edges);
  }
  return network;
}

}  // namespace cubicut::cli
