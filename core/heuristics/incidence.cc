#include "core/heuristics/incidence.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace cubicut {
namespace {

// Adds up the costs from one group at a time to the others.
class GroupRows {
 public:
  GroupRows(const Incidence& fine, const Partition& groups, Budget& budget)
      : fine_(fine),
        group_(groups.group),
        budget_(budget),
        members_(groups.count, budget,
                 [&](auto add) {
                   for (NodeId v : fine.node_ids()) add(group_[v], v);
                 }),
        sums_(groups.count) {}

  size_t Edges(NodeId own, Incidence::Neighbour* row) {
    size_t count = 0;
    sums_[own] = {own, 0};
    const auto add = [&](NodeId group, float cost) {
      Sum& sum = sums_[row[count].node = group];
      count += std::exchange(sum.from, own) != own ? 1 : 0;
      sum.cost += cost;
    };
    for (NodeId v : members_[own]) {
      budget_.Spend(8 + 2 * fine_.edges[v].size() + fine_.triples[v].size());
      for (const auto [node, cost] : fine_.edges[v]) add(group_[node], cost);
      for (const auto [first, second, cost] : fine_.triples[v]) {
        const NodeId a = group_[first];
        const NodeId b = group_[second];
        if (a == b) add(a, cost);
        // Both of the group's nodes see such a triple.
        if ((a == own) != (b == own)) add(NodeId{a ^ b ^ own}, cost / 2);
      }
    }
    budget_.Spend(count);
    for (auto& [node, cost] : std::span(row, count)) cost = std::exchange(sums_[node].cost, 0);
    sums_[own].cost = 0;
    return count;
  }

  // Moves the links to the front of the group's edges, and returns their number.
  uint32_t SortLinks(NodeId own, std::span<Incidence::Neighbour> row) {
    for (NodeId v : members_[own]) {
      budget_.Spend(2 * fine_.links(v).size());
      for (const auto [node, cost] : fine_.links(v)) sums_[group_[node]].from = kNoNode;
    }
    uint32_t links = 0;
    for (Incidence::Neighbour& edge : row) {
      if (sums_[edge.node].from != own) std::swap(edge, row[links++]);
    }
    return links;
  }

  size_t Triples(NodeId own, Incidence::Pair* row) {
    if (fine_.triples.size() == 0) return 0;
    // A short row is quicker to scan than to hash.
    constexpr uint32_t kShortRow = 16;
    uint32_t count = 0;
    for (NodeId v : members_[own]) {
      budget_.Spend(4 * fine_.triples[v].size());
      for (const auto [first, second, cost] : fine_.triples[v]) {
        const Edge pair = Edge::Sorted(group_[first], group_[second]);
        if (pair.u == pair.v || pair.u == own || pair.v == own) continue;
        uint32_t place = 0;
        if (count < kShortRow) {
          while (place < count && Edge{row[place].first, row[place].second} != pair) ++place;
        } else {
          if (places_.empty()) {
            for (uint32_t k = 0; k < count; ++k)
              places_[Edge{row[k].first, row[k].second}.Key()] = k;
          }
          place = places_.try_emplace(pair.Key(), count).first->second;
        }
        if (place == count) row[count++] = {pair.u, pair.v, 0};
        row[place].cost += cost;
      }
    }
    if (places_.empty()) return count;
    // Unlike clear(), erase() keeps the memory. But it takes time for all of it, which a hub may
    // have left far too large.
    if (places_.size() < places_.capacity() / 8) places_.clear();
    places_.erase(places_.begin(), places_.end());
    return count;
  }

 private:
  struct Sum {
    NodeId from = kNoNode;  // The last group that has listed this one.
    float cost = 0;
  };

  const Incidence& fine_;
  const std::vector<NodeId>& group_;
  Budget& budget_;
  const Buckets<NodeId> members_;
  std::vector<Sum> sums_;
  absl::flat_hash_map<uint64_t, uint32_t> places_;
};

std::vector<uint32_t> CountLinks(const Problem& problem) {
  std::vector<uint32_t> count(problem.needs_links() ? problem.node_count : 0);
  for (EdgeId e : Ids<EdgeId>(problem.is_link.size())) {
    for (NodeId v : {problem.edges[e].u, problem.edges[e].v})
      count[v] += problem.is_link[e] ? 1 : 0;
  }
  return count;
}

// The edges that cost nothing and lie only in triples that repel. Sampled triples bring millions of
// them, and no node ever gains by following one. Empty if there are no triples, or if links count.
std::vector<bool> IdleEdges(const Problem& problem, Budget& budget) {
  if (problem.triples.empty() || problem.needs_links()) return {};
  std::vector<bool> idle(problem.edges.size());
  budget.Spend(problem.edges.size() + problem.triples.size());
  for (EdgeId e : problem.edge_ids()) idle[e] = ListedCost(problem, e) == 0;
  for (TripleId t : problem.triple_ids()) {
    const auto [ij, ik, jk] = problem.triples[t];
    if (problem.triple_costs[t] < 0) idle[ij] = idle[ik] = idle[jk] = false;
  }
  return idle;
}

Buckets<Incidence::Neighbour> ListEdges(const Problem& problem, Budget& budget) {
  const std::vector<bool> idle = IdleEdges(problem, budget);
  return {problem.node_count, budget, [&](auto add) {
            const auto list = [&](EdgeId e) {
              const auto cost = static_cast<float>(ListedCost(problem, e));
              add(problem.edges[e].u, {problem.edges[e].v, cost});
              add(problem.edges[e].v, {problem.edges[e].u, cost});
            };
            for (EdgeId e : problem.edge_ids()) {
              if (problem.IsLink(e) && (idle.empty() || !idle[e])) list(e);
            }
            for (EdgeId e : Ids<EdgeId>(problem.is_link.size())) {
              if (!problem.is_link[e]) list(e);
            }
          }};
}

}  // namespace

Incidence::Incidence(const Problem& problem, Budget& budget)
    : node_count(problem.node_count),
      loads(problem.UnlistedLoads()),
      link_count(CountLinks(problem)),
      edges(ListEdges(problem, budget)),
      triples(node_count, budget, [&](auto add) {
        for (TripleId t : problem.triple_ids()) {
          if (problem.triple_costs[t] == 0) continue;
          const auto cost = static_cast<float>(problem.triple_costs[t]);
          const auto [i, j, k] = problem.Nodes(problem.triples[t]);
          add(i, {j, k, cost});
          add(j, {i, k, cost});
          add(k, {i, j, cost});
        }
      }) {}

Incidence::Incidence(const Incidence& fine, const Partition& groups, Budget& budget)
    : node_count(groups.count), loads(fine.loads.Gathered(groups.group, groups.count)) {
  budget.Spend(2 * loads.ListCount());
  GroupRows rows(fine, groups, budget);
  // A row is written one place ahead of what counts. A triple may bring an edge that was idle.
  const size_t most =
      std::min(fine.edges.size() + fine.triples.size(), size_t{node_count} * node_count);
  edges = Buckets<Neighbour>(node_count, most + 1, [&](size_t own, Neighbour* row) {
    const auto group = static_cast<NodeId>(own);
    const size_t count = rows.Edges(group, row);
    if (fine.needs_links()) link_count.push_back(rows.SortLinks(group, {row, count}));
    return count;
  });
  triples = Buckets<Pair>(node_count, fine.triples.size(), [&](size_t own, Pair* row) {
    return rows.Triples(static_cast<NodeId>(own), row);
  });
}

Labels Incidence::Singletons() const {
  Labels labels(node_count);
  for (NodeId v : node_ids()) labels[v] = v;
  return labels;
}

double Incidence::Evaluate(const Labels& labels, Budget& budget) const {
  double total = 0;
  for (NodeId v : node_ids()) {
    budget.Spend(4 + edges[v].size() + triples[v].size());
    for (const auto [node, cost] : edges[v]) total += labels[node] == labels[v] ? cost / 2 : 0;
    for (const auto [first, second, cost] : triples[v]) {
      total += labels[first] == labels[v] && labels[second] == labels[v] ? cost / 3.0 : 0;
    }
  }
  budget.Spend(2 * loads.ListCount());
  const Loads sums = loads.Gathered(labels, node_count);
  for (NodeId v : Ids<NodeId>(loads.weight.size())) {
    total += sums.RoughRepulsion(labels[v], loads, v, true) / 2;
  }
  for (NodeId label : Ids<NodeId>(loads.limits() ? node_count : 0)) {
    if (sums.Overloaded(label)) total += kForbidden;
  }
  return total;
}

}  // namespace cubicut
