// Chordal completion. On a chordal graph the triangle inequalities alone force a clustering,
// because every longer cycle has a chord, so they make a complete model.

#ifndef CUBICUT_CLIENT_HANDOVER_CHORDAL_H_
#define CUBICUT_CLIENT_HANDOVER_CHORDAL_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/graph/ids.h"

namespace cubicut::cli {

// For each node, its sorted neighbours among those eliminated after it. Each such list is a
// clique, so every edge and every triangle is found once, at its first node.
using Elimination = std::vector<std::vector<uint32_t>>;

// Eliminates a node of least degree at each step. Empty once there are over `max_triangles`.
std::optional<Elimination> CompleteToChordal(uint32_t node_count, std::span<const Edge> edges,
                                             uint64_t max_triangles);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_HANDOVER_CHORDAL_H_
