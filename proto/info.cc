#include "proto/info.h"

#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/engine/engine.h"

namespace cubicut {

std::string_view Version() { return CUBICUT_VERSION; }

std::string FormatBytes(uint64_t bytes) {
  if (bytes < 1024) return absl::StrCat(bytes, " B");
  constexpr auto kUnits = std::to_array({"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"});
  double size = static_cast<double>(bytes) / 1024;
  size_t unit = 0;
  for (; size >= 1024; ++unit) size /= 1024;
  return absl::StrFormat("%.4g %s", size, kUnits[unit]);
}

absl::Status Limits::Check(uint64_t node_count, uint64_t edge_count, uint64_t triple_count,
                           const Options& options) const {
  const auto refuse = [](uint64_t count, const char* what, uint64_t limit) {
    return absl::ResourceExhaustedError(absl::StrCat("the instance is too large: ", count, " ",
                                                     what, ", above the limit of ", limit));
  };
  if (node_count > nodes) return refuse(node_count, "nodes", nodes);
  if (edge_count > edges) return refuse(edge_count, "edges", edges);
  if (triple_count > triples) return refuse(triple_count, "triples", triples);
  if (edge_count + triple_count > Instance::kMaxSize) {
    return refuse(edge_count + triple_count, "edges and triples", Instance::kMaxSize);
  }
  const uint64_t bytes = EstimateMemory(node_count, edge_count, triple_count, options);
  if (bytes > memory_bytes) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the instance is too large: ", node_count, " nodes, ", edge_count,
                     " edges and ", triple_count, " triples need about ", FormatBytes(bytes),
                     " of memory, above the limit of ", FormatBytes(memory_bytes)));
  }
  return absl::OkStatus();
}

}  // namespace cubicut
