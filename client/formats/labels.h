// Clusterings as files: rows of node and label, or one label for each node in order.

#ifndef CUBICUT_CLIENT_FORMATS_LABELS_H_
#define CUBICUT_CLIENT_FORMATS_LABELS_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "client/model/node_names.h"
#include "client/model/packed_result.h"
#include "client/text/output.h"
#include "client/text/source.h"

namespace cubicut::cli {

// Every node must stand once. Labels are any text; the result numbers them from 0.
absl::StatusOr<std::vector<uint32_t>> ReadLabels(Source& source, const NodeNames& names,
                                                 uint32_t node_count);

// A row of a file that labels only some nodes.
struct LabelRow {
  uint32_t node = 0;   // From the instance's number of nodes on, one of the `strangers`.
  uint32_t label = 0;  // Numbered from 0.
  size_t line = 0;
};
struct SomeLabels {
  std::vector<LabelRow> rows;
  std::vector<std::string> strangers;  // The names that are no node.
};

// A node may stand in any number of rows. A row whose label is empty or missing is left out.
absl::StatusOr<SomeLabels> ReadSomeLabels(Source& source, const NodeNames& names,
                                          uint32_t node_count);

// As CSV with the header node,cluster. Names of several parts also get a column for each.
void WriteLabels(std::span<const uint32_t> labels, const NodeNames& names, Output& out);

// The inverse of NodeGroups::FromLabels, for groups that hold each node once.
std::vector<uint32_t> LabelsOf(const NodeGroups& clusters);

// The best clustering that a result knows, or null.
const NodeGroups* KnownClusters(const PackedResult& result);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_FORMATS_LABELS_H_
