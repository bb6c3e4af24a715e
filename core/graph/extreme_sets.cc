#include "core/graph/extreme_sets.h"

#include <algorithm>
#include <utility>

namespace cubicut {

std::vector<std::vector<NodeId>> ExtremeSets(const Network& network, Budget& budget) {
  struct Group {
    NodeId row;  // In the matrix.
    Capacity around;
  };
  const size_t n = network.node_count;
  std::vector<Capacity> matrix(n * n);
  std::vector<Group> groups;
  std::vector<std::vector<NodeId>> members;
  for (NodeId v : Ids<NodeId>(n)) {
    groups.push_back({v, 0});
    members.push_back({v});
  }
  for (EdgeId e : Ids<EdgeId>(network.edges.size())) {
    const auto [u, v] = network.edges[e];
    matrix[v * n + u] = matrix[u * n + v] += network.capacity[e];
    groups[u].around += network.capacity[e];
    groups[v].around += network.capacity[e];
  }
  std::vector<Capacity> least;  // The smallest cut around a group, or around a part of it.
  least.reserve(n);
  for (const Group& group : groups) least.push_back(group.around);

  std::vector<std::vector<NodeId>> sets;
  std::vector<Group> rest;
  while (groups.size() > 1 && !budget.expired()) {
    budget.Spend(groups.size() * groups.size() / 2);
    // Take out the group with the least capacity to the rest until two are left. No extreme set
    // that is not a group already holds just one of those two, so they may be merged.
    rest = groups;
    size_t lightest = 0;
    for (size_t k = 1; k < rest.size(); ++k) {
      if (rest[k].around < rest[lightest].around) lightest = k;
    }
    while (rest.size() > 2) {
      const Capacity* row = &matrix[rest[lightest].row * n];
      rest[lightest] = rest.back();
      rest.pop_back();
      Capacity lowest = INT64_MAX;
      for (size_t k = 0; k < rest.size(); ++k) {
        const Capacity around = rest[k].around -= row[rest[k].row];
        lightest = around < lowest ? k : lightest;
        lowest = std::min(lowest, around);
      }
    }

    const NodeId a = rest[0].row;
    const NodeId b = rest[1].row;
    std::erase_if(groups, [&](const Group& group) { return group.row == a || group.row == b; });
    Capacity around = 0;
    for (const Group& other : groups) {
      matrix[other.row * n + a] = matrix[a * n + other.row] += matrix[b * n + other.row];
      around += matrix[a * n + other.row];
    }
    groups.push_back({a, around});
    members[a].insert(members[a].end(), members[b].begin(), members[b].end());
    least[a] = std::min({least[a], least[b], around});
    if (around == least[a]) sets.push_back(members[a]);
  }
  std::reverse(sets.begin(), sets.end());
  return sets;
}

}  // namespace cubicut
