#include "client/handover/chordal.h"

#include <algorithm>
#include <functional>
#include <queue>

#include "absl/container/flat_hash_set.h"

namespace cubicut::cli {

std::optional<Elimination> CompleteToChordal(uint32_t node_count, std::span<const Edge> edges,
                                             uint64_t max_triangles) {
  std::vector<absl::flat_hash_set<uint32_t>> neighbours(node_count);
  for (const Edge& edge : edges) {
    neighbours[edge.u].insert(edge.v);
    neighbours[edge.v].insert(edge.u);
  }
  using Entry = std::pair<size_t, uint32_t>;  // A degree, which may be out of date, and its node.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  for (uint32_t v = 0; v < node_count; ++v) queue.emplace(neighbours[v].size(), v);

  Elimination later(node_count);
  uint64_t triangles = 0;
  for (size_t left = node_count; !queue.empty();) {
    const auto [degree, v] = queue.top();
    queue.pop();
    if (!later[v].empty() || degree != neighbours[v].size()) continue;
    --left;
    triangles += degree * (degree - 1) / 2;
    // The clique of the neighbours will bring at least so many more.
    const double certain = static_cast<double>(degree) * (degree - 1.0) * (degree - 2.0) / 6;
    if (static_cast<double>(triangles) + certain > static_cast<double>(max_triangles)) {
      return std::nullopt;
    }
    later[v].assign(neighbours[v].begin(), neighbours[v].end());
    std::sort(later[v].begin(), later[v].end());
    neighbours[v] = {};
    for (uint32_t u : later[v]) {
      neighbours[u].erase(v);
      for (size_t k = 0; k < degree && neighbours[u].size() + 1 < left; ++k) {
        if (later[v][k] != u) neighbours[u].insert(later[v][k]);
      }
      // A node left alone has nothing to add.
      if (!neighbours[u].empty()) queue.emplace(neighbours[u].size(), u);
    }
  }
  return later;
}

}  // namespace cubicut::cli
