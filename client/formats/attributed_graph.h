// What GML, GraphML and NetworkX's lists share: edges with named attributes, one of which may be
// the value, and nodes that are declared with an id.

#ifndef CUBICUT_CLIENT_FORMATS_ATTRIBUTED_GRAPH_H_
#define CUBICUT_CLIENT_FORMATS_ATTRIBUTED_GRAPH_H_

#include <string>
#include <string_view>
#include <vector>

#include "client/formats/name_table.h"
#include "client/formats/network.h"
#include "client/text/source.h"

namespace cubicut::cli {

// The texts must outlive it.
class EdgeAttributes {
 public:
  void Set(size_t edge, std::string_view name, std::string_view text) {
    entries_.push_back({static_cast<uint32_t>(edge), names_.Add(name), text});
  }
  // For the edges that have no attribute of that name.
  void SetDefault(std::string_view name, std::string_view text) { Set(kNone, name, text); }

  // Gives the network's edges their values, and warns of the attributes that it skips.
  absl::Status FillValues(Source& source, const ReadOptions& options, Network& network) const;

 private:
  struct Entry {
    uint32_t edge;
    uint32_t attribute;
    std::string_view text;
  };

  std::vector<std::string_view> TextsOf(size_t attribute, size_t edge_count) const;

  NameTable names_;
  std::vector<Entry> entries_;
};

// Nodes and edges may come in any order.
class DeclaredGraph {
 public:
  explicit DeclaredGraph(Source& source) : source_(source), network_{.name = source.name} {}

  absl::Status AddNode(std::string_view id, std::string label, size_t line);
  // Returns the edge's index.
  size_t AddEdge(std::string_view source, std::string_view target, size_t line);
  EdgeAttributes& attributes() { return attributes_; }
  void MarkDirected() { network_.direction = Direction::kDirected; }

  // The nodes are called by their labels if each has its own, else by their ids. With `counted`,
  // ids that are increasing whole numbers stay numbers.
  absl::StatusOr<Network> Finish(const ReadOptions& options, size_t line, bool counted);

 private:
  Source& source_;
  Network network_;
  EdgeAttributes attributes_;
  NameTable ids_;                  // Of nodes and of the ends of edges, as they appear.
  std::vector<uint32_t> node_of_;  // For each of these, or kNone.
  std::vector<std::string> node_ids_;
  std::vector<std::string> labels_;
};

// Names for nodes that have ids, and perhaps labels. Warns if the labels are of no use.
NodeNames LabelsOrIds(Source& source, std::span<const std::string> labels, NodeNames ids);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_FORMATS_ATTRIBUTED_GRAPH_H_
