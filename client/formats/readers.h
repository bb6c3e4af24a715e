// The reader of each text format, and what they share. Other code calls read.h.

#ifndef CUBICUT_CLIENT_FORMATS_READERS_H_
#define CUBICUT_CLIENT_FORMATS_READERS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "client/formats/instance_file.h"
#include "client/text/scanner.h"
#include "client/text/source.h"

namespace cubicut::cli {

absl::StatusOr<InstanceFile> ReadCcc(Source& source, const ReadOptions& options);
absl::StatusOr<InstanceFile> ReadMulticut(Source& source, const ReadOptions& options);
absl::StatusOr<InstanceFile> ReadCplib(Source& source, const ReadOptions& options);
absl::StatusOr<InstanceFile> ReadPace(Source& source, const ReadOptions& options);
// With `unweighted`, as cluster editing.
absl::StatusOr<InstanceFile> ReadEdgeList(Source& source, const ReadOptions& options,
                                          bool unweighted);

// Moves past any title to the line that opens a format of numbers, and says which.
std::optional<Format> SeekOpening(Scanner& scanner);

// Checks a size against what an Instance can hold and against the caller's limits.
absl::Status CheckSize(const ReadOptions& options, uint64_t nodes, uint64_t edges,
                       uint64_t triples = 0);
// The same for the complete graph.
absl::Status CheckCompleteSize(const ReadOptions& options, uint64_t nodes);

// Adds an edge or a triple. Refuses what no instance may hold, so that the reader can say where.
absl::Status AddTerm(std::span<const uint32_t> nodes, double cost, InstanceData& data);

// The complete graph whose objective counts the edits that turn the graph of `edge_nodes` into
// cliques. Warns of the repeats and self-loops, which it leaves out.
InstanceData ClusterEditing(uint32_t node_count, std::span<const uint32_t> edge_nodes,
                            Source& source);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_FORMATS_READERS_H_
