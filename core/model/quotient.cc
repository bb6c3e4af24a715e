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
  Reserve(merged.edges, rows.size());
  Reserve(merged.edge_costs, rows.size());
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
  if (!problem.needs_links()) return;
  merged.is_link.resize(merged.edges.size());
  for (EdgeId e : problem.edge_ids()) {
    if (result.edge[e] != kNoEdge && problem.is_link[e]) merged.is_link[result.edge[e]] = true;
  }
}

// Adds up the loads, and charges the unlisted pairs that are now inside a node or an edge.
void ContractLoads(const Problem& problem, Contraction& result, Budget& budget) {
  Problem& merged = result.problem;
  merged.loads = problem.loads.Gathered(result.node, merged.node_count);
  if (!problem.loaded()) return;
  for (Cost cost : problem.UnlistedCosts(result.node, merged.loads, merged.node_count)) {
    result.offset = AddCosts(result.offset, cost);
  }
  if (!problem.repels()) return;
  std::vector<Mass> listed = Filled(merged.edges.size(), Mass{0}, budget);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(3);
    if (result.edge[e] != kNoEdge) listed[result.edge[e]] += problem.loads.MassOf(problem.edges[e]);
  }
  for (EdgeId e : merged.edge_ids()) {
    budget.Spend(3);
    const Cost more = merged.loads.Price(merged.loads.MassOf(merged.edges[e]) - listed[e]);
    merged.edge_costs[e] = AddCosts(merged.edge_costs[e], more);
  }
}

// The new edges of a triple in ascending order, with kNoEdge last.
[[gnu::always_inline]] inline Triple Image(const Triple& triple, const std::vector<EdgeId>& edge) {
  const EdgeId a = edge[triple.ij];
  const EdgeId b = edge[triple.ik];
  const EdgeId c = edge[triple.jk];
  const EdgeId low = std::min(a, std::min(b, c));
  const EdgeId high = std::max(a, std::max(b, c));
  return {low, EdgeId{a ^ b ^ c ^ low ^ high}, high};
}

bool HasForbiddenEdge(const Triple& triple, const std::vector<Cost>& edge_costs) {
  return std::max(edge_costs[triple.ij], std::max(edge_costs[triple.ik], edge_costs[triple.jk])) ==
         kForbidden;
}

// Adds the triples with merged nodes to their edge or to the offset, and returns the others.
std::vector<TripleId> CollapseTriples(const Problem& problem, const std::vector<Cost>& costs,
                                      Contraction& result, Budget& budget) {
  std::vector<Cost>& edge_costs = result.problem.edge_costs;
  std::vector<TripleId> survivors;
  Reserve(survivors, problem.triples.size());
  for (TripleId t : problem.triple_ids()) {
    budget.Spend(3);
    const Triple triple = Image(problem.triples[t], result.edge);
    if (triple.jk != kNoEdge) {
      if (!HasForbiddenEdge(triple, edge_costs)) survivors.push_back(t);
    } else {
      Cost& target = triple.ij == kNoEdge ? result.offset : edge_costs[triple.ij];
      target = AddCosts(target, costs[t]);
    }
  }
  return survivors;
}

void ContractTriples(const Problem& problem, const std::vector<Cost>& costs, Contraction& result,
                     Budget& budget) {
  Problem& merged = result.problem;
  const std::vector<TripleId> survivors = CollapseTriples(problem, costs, result, budget);
  Reserve(merged.triples, survivors.size());
  Reserve(merged.triple_costs, survivors.size());
  if (survivors.empty() || merged.node_count == problem.node_count) {
    for (TripleId t : survivors) {
      budget.Spend(2);
      merged.triples.push_back(problem.triples[t]);
      merged.triple_costs.push_back(costs[t]);
    }
    return;
  }

  struct Entry {
    EdgeId ik;
    EdgeId jk;
    Cost cost;
  };
  Buckets<Entry> rows(merged.edges.size(), budget, [&](auto add) {
    for (TripleId t : survivors) {
      const Triple triple = Image(problem.triples[t], result.edge);
      add(triple.ij, {triple.ik, triple.jk, costs[t]});
    }
  });
  std::vector<uint32_t> entry_of(merged.edges.size());
  for (EdgeId ij : merged.edge_ids()) {
    const std::span<Entry> row = rows[ij];
    budget.Spend(4 * row.size());
    uint32_t distinct = 0;
    for (const Entry entry : row) {
      uint32_t& at = entry_of[entry.ik];
      if (at < distinct && row[at].ik == entry.ik) {
        row[at].cost = AddCosts(row[at].cost, entry.cost);
      } else {
        row[at = distinct++] = entry;
      }
    }
    SortBy(
        row.first(distinct), [](const Entry& entry) { return entry.ik; }, budget);
    for (const auto [ik, jk, cost] : row.first(distinct)) {
      if (HasForbiddenEdge({ij, ik, jk}, merged.edge_costs)) continue;
      merged.triples.push_back({ij, ik, jk});
      merged.triple_costs.push_back(cost);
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

void Fixings::Add(Fixings more, Budget& budget) {
  budget.Spend(4 * (joined.size() + cut.size() + more.cut.size()));
  for (NodeId v : Ids<NodeId>(joined.size())) joined.Unite(v, more.joined.Find(v));
  const auto merge = [](auto& into, const auto& others) {
    into.insert(into.end(), others.begin(), others.end());
    std::ranges::sort(into);
    into.erase(std::unique(into.begin(), into.end()), into.end());
  };
  merge(cut, more.cut);
  merge(cut_triples, more.cut_triples);
}

double Fixings::Share(const Problem& problem, Budget& budget) const {
  if (empty()) return 0;
  budget.Spend(2 * problem.edges.size());
  const Partition groups = joined.Groups();
  size_t open = 1;
  size_t decided = cut.size();
  for (EdgeId e : problem.edge_ids()) {
    open += problem.edge_costs[e] != kForbidden ? 1 : 0;
    decided += groups.group[problem.edges[e].u] == groups.group[problem.edges[e].v] ? 1 : 0;
  }
  return static_cast<double>(decided) / static_cast<double>(open);
}

Contraction Contract(const Problem& problem, const Fixings& fixings, Budget& budget) {
  Contraction result;
  Partition groups = fixings.joined.Groups();
  result.node = std::move(groups.group);
  result.problem.node_count = groups.count;
  ContractEdges(problem, result, budget);
  ContractLoads(problem, result, budget);
  for (EdgeId e : fixings.cut) {
    (result.edge[e] == kNoEdge ? result.offset : result.problem.edge_costs[result.edge[e]]) =
        kForbidden;
  }
  std::vector<Cost> with_cuts;
  if (!fixings.cut_triples.empty()) with_cuts = Copied(problem.triple_costs, budget);
  for (TripleId t : fixings.cut_triples) with_cuts[t] = kForbidden;
  ContractTriples(problem, with_cuts.empty() ? problem.triple_costs : with_cuts, result, budget);
  result.problem.ForbidOverloads(budget);
  return result;
}

Contraction Contract(Problem&& problem, const Fixings& fixings, Budget& budget) {
  Contraction result{std::move(problem), 0, {}, {}};
  Problem& own = result.problem;
  if (fixings.joined.unions() > 0) return Contract(own, fixings, budget);
  result.node = own.Singletons();
  Reserve(result.edge, own.edges.size());
  for (EdgeId e : own.edge_ids()) result.edge.push_back(e);
  for (TripleId t : fixings.cut_triples) own.triple_costs[t] = kForbidden;
  if (fixings.cut.empty()) return result;

  for (EdgeId e : fixings.cut) own.edge_costs[e] = kForbidden;
  size_t kept = 0;
  for (TripleId t : own.triple_ids()) {
    budget.Spend(2);
    const Triple triple = own.triples[t];
    own.triples[kept] = triple;
    own.triple_costs[kept] = own.triple_costs[t];
    kept += HasForbiddenEdge(triple, own.edge_costs) ? 0 : 1;
  }
  own.triples.resize(kept);
  own.triple_costs.resize(kept);
  return result;
}

std::vector<EdgeId> ListAllPairs(Problem& problem, Budget& budget) {
  const std::vector<Edge> edges = std::exchange(problem.edges, {});
  const std::vector<Cost> costs = std::exchange(problem.edge_costs, {});
  Reserve(problem.edges, problem.pair_count());
  Reserve(problem.edge_costs, problem.pair_count());
  std::vector<EdgeId> now;
  for (NodeId u : problem.node_ids()) {
    budget.Spend(3 * (problem.node_count - u));
    for (uint32_t v = u + 1; v < problem.node_count; ++v) {
      const Edge pair = {u, NodeId{v}};
      const bool listed = now.size() < edges.size() && edges[now.size()] == pair;
      problem.edge_costs.push_back(listed ? costs[now.size()] : problem.loads.CostOf(pair));
      if (listed) now.push_back(static_cast<EdgeId>(problem.edges.size()));
      problem.edges.push_back(pair);
    }
  }
  for (Triple& triple : problem.triples) triple = {now[triple.ij], now[triple.ik], now[triple.jk]};
  if (problem.needs_links()) {
    const std::vector<bool> was_link =
        std::exchange(problem.is_link, std::vector<bool>(problem.edges.size()));
    for (size_t e = 0; e < now.size(); ++e) problem.is_link[now[e]] = was_link[e];
  }
  return now;
}

}  // namespace cubicut
