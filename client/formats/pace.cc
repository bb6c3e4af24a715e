// PACE 2021 cluster editing: "p cep N M", then M edges of the nodes 1 to N.

#include "client/formats/readers.h"

namespace cubicut::cli {

absl::StatusOr<InstanceFile> ReadPace(Source& source, const ReadOptions& options) {
  Scanner scanner(source);
  if (SeekOpening(scanner) != Format::kPace || scanner.fields().size() != 4) {
    return scanner.Error("expected \"p cep\" and the numbers of nodes and edges");
  }
  CUBICUT_ASSIGN(const uint64_t nodes, scanner.Whole(2, "the number of nodes"));
  CUBICUT_ASSIGN(const uint64_t edges, scanner.Whole(3, "the number of edges"));
  const size_t header_line = scanner.line();
  CUBICUT_TRY(At(Cat(source.name, ':', header_line), CheckCompleteSize(options, nodes)));

  std::vector<uint32_t> edge_nodes;
  while (scanner.NextLine()) {
    if (scanner.fields()[0].starts_with('c')) continue;
    if (scanner.fields().size() != 2) {
      return scanner.Error("expected two nodes, but found ", Quoted(Trim(scanner.text())));
    }
    if (edge_nodes.size() / 2 == edges) {
      return scanner.Error("more edges than the ", edges, " that line ", header_line, " announces");
    }
    for (size_t field : {0, 1}) {
      CUBICUT_ASSIGN(const uint64_t node, scanner.Whole(field, "the node"));
      if (node < 1 || node > nodes) {
        return scanner.Error("node ", node, " is out of range: the nodes are 1 to ", nodes);
      }
      edge_nodes.push_back(node - 1);
    }
  }
  if (edge_nodes.size() / 2 < edges) {
    return scanner.Error("the file is cut off after ", Counted(edge_nodes.size() / 2, "edge"),
                         ": line ", header_line, " announces ", edges);
  }
  return InstanceFile{.data = ClusterEditing(nodes, edge_nodes, source),
                      .names = NodeNames::CountingFrom(1),
                      .sense = Sense::kEdits};
}

}  // namespace cubicut::cli
