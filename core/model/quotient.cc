#include "core/model/quotient.h"

#include <algorithm>
#include <utility>

#include "core/graph/buckets.h"
#include "core/graph/bulk.h"

namespace cubicut {
namespace {

// Sorts items that are often sorted already.
template <typename Item, typename Key>
void SortBy(std::span<Item> items, Key key, Budget& budget) {
  budget.Spend(2 * items.size() + 1);
  const auto before = [&](const Item& a, const Item& b) { return key(a) < key(b); };
  if (std::is_sorted(items.begin(), items.end(), before)) return;
  budget.Spend(10 * items.size());
  std::sort(items.begin(), items.end(), before);
}

void ContractEdges(const Problem& problem, Contraction& result, Budget& budget) {
  struct Old {
    NodeId head;
    EdgeId edge;
  };
  Problem& merged = result.problem;
  const Buckets<Old> rows(merged.node_count, budget, [&](auto add) {
    for (EdgeId e : problem.edge_ids()) {
      const auto [u, v] =
          Edge::Sorted(result.node[problem.edges[e].u], result.node[problem.edges[e].v]);
      if (u != v) add(u, {v, e});
    }
  });
  result.edge = Filled(problem.edges.size(), kNoEdge, budget);
  merged.edges.reserve(rows.size());
  merged.edge_costs.reserve(rows.size());
  std::vector<NodeId> seen_from(merged.node_count, kNoNode);
  std::vector<EdgeId> edge_to(merged.node_count);
  std::vector<NodeId> heads;
  for (NodeId u : merged.node_ids()) {
    heads.clear();
    for (const Old& old : rows[u]) {
      if (std::exchange(seen_from[old.head], u) != u) heads.push_back(old.head);
    }
    SortBy(std::span(heads), std::identity(), budget);
    for (NodeId v : heads) {
      edge_to[v] = static_cast<EdgeId>(merged.edges.size());
      merged.edges.push_back({u, v});
      merged.edge_costs.push_back(0);
    }
    for (const Old& old : rows[u]) {
      budget.Spend(4);
      const EdgeId e = result.edge[old.edge] = edge_to[old.head];
      merged.edge_costs[e] = AddCosts(merged.edge_costs[e], problem.edge_costs[old.edge]);
    }
  }
  for (EdgeId e : problem.edge_ids()) {
    if (result.edge[e] == kNoEdge) result.offset = AddCosts(result.offset, problem.edge_costs[e]);
  }
}

void ContractTriples(const Problem& problem, const std::vector<TripleId>& cut_triples,
                     Contraction& result, Budget& budget) {
  Problem& merged = result.problem;
  std::vector<bool> cut(problem.triples.size());
  for (TripleId t : cut_triples) cut[t] = true;
  const auto cost = [&](TripleId t) { return cut[t] ? kForbidden : problem.triple_costs[t]; };
  // The new edges in ascending order, with kNoEdge last.
  const auto image = [&](TripleId t) -> Triple {
    const EdgeId a = result.edge[problem.triples[t].ij];
    const EdgeId b = result.edge[problem.triples[t].ik];
    const EdgeId c = result.edge[problem.triples[t].jk];
    const EdgeId low = std::min({a, b, c});
    const EdgeId high = std::max({a, b, c});
    return {low, EdgeId{a ^ b ^ c ^ low ^ high}, high};
  };

  std::vector<TripleId> survivors;
  survivors.reserve(problem.triples.size());
  for (TripleId t : problem.triple_ids()) {
    budget.Spend(3);
    const Triple triple = image(t);
    if (triple.jk != kNoEdge) {
      if (merged.edge_costs[triple.ij] != kForbidden) survivors.push_back(t);
    } else {
      Cost& target = triple.ij == kNoEdge ? result.offset : merged.edge_costs[triple.ij];
      target = AddCosts(target, cost(t));
    }
  }
  if (survivors.empty()) return;

  const Buckets<TripleId> rows(merged.edges.size(), budget, [&](auto add) {
    for (TripleId t : survivors) add(image(t).ij, t);
  });
  survivors = {};
  struct Entry {
    Triple triple;
    Cost cost;
  };
  std::vector<Entry> row;
  std::vector<uint32_t> entry_of(merged.edges.size());
  merged.triples.reserve(rows.size());
  merged.triple_costs.reserve(rows.size());
  const std::vector<Cost>& costs = merged.edge_costs;
  for (EdgeId ij : merged.edge_ids()) {
    row.clear();
    for (TripleId t : rows[ij]) {
      budget.Spend(6);
      const Triple triple = image(t);
      if (std::max({costs[ij], costs[triple.ik], costs[triple.jk]}) == kForbidden) continue;
      uint32_t& at = entry_of[triple.ik];
      if (at < row.size() && row[at].triple.ik == triple.ik) {
        row[at].cost = AddCosts(row[at].cost, cost(t));
      } else {
        at = row.size();
        row.push_back({triple, cost(t)});
      }
    }
    SortBy(
        std::span(row), [](const Entry& entry) { return entry.triple.ik; }, budget);
    for (const Entry& entry : row) {
      merged.triples.push_back(entry.triple);
      merged.triple_costs.push_back(entry.cost);
    }
  }
}

}  // namespace

Fixings Fixings::Of(const Problem& problem, const Labels& labels) {
  Fixings fixings(problem);
  for (EdgeId e : problem.edge_ids()) {
    const auto [u, v] = problem.edges[e];
    if (labels[u] == labels[v]) {
      fixings.joined.Unite(u, v);
    } else {
      fixings.cut.push_back(e);
    }
  }
  return fixings;
}

Contraction Contract(const Problem& problem, const Fixings& fixings, Budget& budget) {
  Contraction result;
  Partition groups = fixings.joined.Groups();
  result.node = std::move(groups.group);
  result.problem.node_count = groups.count;
  ContractEdges(problem, result, budget);
  for (EdgeId e : fixings.cut) {
    (result.edge[e] == kNoEdge ? result.offset : result.problem.edge_costs[result.edge[e]]) =
        kForbidden;
  }
  ContractTriples(problem, fixings.cut_triples, result, budget);
  return result;
}

std::vector<Piece> Restrict(const Problem& problem, const Partition& groups, Budget& budget) {
  std::vector<uint32_t> size(groups.count);
  for (NodeId group : groups.group) ++size[group];
  std::vector<uint32_t> piece_of(groups.count, kNone);
  uint32_t count = 0;
  for (uint32_t group = 0; group < groups.count; ++group) {
    if (size[group] > 1) piece_of[group] = count++;
  }
  std::vector<Piece> pieces(count);
  if (count == 0) return pieces;

  std::vector<NodeId> new_node(problem.node_count);
  for (NodeId v : problem.node_ids()) {
    budget.Spend(2);
    if (piece_of[groups.group[v]] == kNone) continue;
    Piece& piece = pieces[piece_of[groups.group[v]]];
    new_node[v] = NodeId{piece.problem.node_count++};
    piece.node.push_back(v);
  }
  std::vector<EdgeId> new_edge = Filled(problem.edges.size(), kNoEdge, budget);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(5);
    const auto [u, v] = problem.edges[e];
    if (groups.group[u] != groups.group[v]) continue;
    Piece& piece = pieces[piece_of[groups.group[u]]];
    new_edge[e] = static_cast<EdgeId>(piece.edge.size());
    piece.edge.push_back(e);
    piece.problem.edges.push_back({new_node[u], new_node[v]});
    piece.problem.edge_costs.push_back(problem.edge_costs[e]);
  }
  for (TripleId t : problem.triple_ids()) {
    budget.Spend(5);
    const auto [ij, ik, jk] = problem.triples[t];
    if (new_edge[ij] == kNoEdge || new_edge[ik] == kNoEdge) continue;
    Problem& part = pieces[piece_of[groups.group[problem.edges[ij].u]]].problem;
    part.triples.push_back({new_edge[ij], new_edge[ik], new_edge[jk]});
    part.triple_costs.push_back(problem.triple_costs[t]);
  }
  return pieces;
}

std::vector<Piece> Split(Problem problem, Budget& budget) {
  UnionFind connected(problem.node_count);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(2);
    if (problem.edge_costs[e] != kForbidden)
      connected.Unite(problem.edges[e].u, problem.edges[e].v);
  }
  const Partition groups = connected.Groups();
  if (groups.count != 1 || problem.node_count == 1) return Restrict(problem, groups, budget);
  std::vector<Piece> whole(1);
  whole[0].node = problem.Singletons();
  whole[0].edge.reserve(problem.edges.size());
  for (EdgeId e : problem.edge_ids()) whole[0].edge.push_back(e);
  whole[0].problem = std::move(problem);
  return whole;
}

}  // namespace cubicut
