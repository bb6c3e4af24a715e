#include "core/search/followers.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "core/graph/buckets.h"
#include "core/search/drain.h"

namespace cubicut {
namespace {

constexpr uint64_t kStepsPerTerm = 1000;

struct Sway {
  NodeId neighbour;
  Cost weight;
};

// A node that is away from its core gains its lead by moving there, less the weights of the
// neighbours that stray.
class Leads {
 public:
  Leads(const Problem& problem, const Labels& best, Budget& budget) : leads_(problem.node_count) {
    std::vector<std::array<Cost, 2>> weights(problem.edges.size());  // For its ends u and v.
    const auto inside = [&](EdgeId e) {
      return best[problem.edges[e].u] == best[problem.edges[e].v];
    };
    // A term of v with the other ends of e and f. A pair has the same edge twice.
    const auto add = [&](NodeId v, EdgeId e, EdgeId f, Cost cost) {
      const auto weigh = [&](EdgeId edge, Cost weight) {
        Cost& sum = weights[edge][problem.edges[edge].v == v ? 1 : 0];
        sum = AddCosts(sum, weight);
      };
      if (inside(e)) weigh(e, Attraction(cost));
      if (inside(f)) weigh(f, Attraction(cost));
      if (inside(e) && inside(f)) {
        leads_[v] -= cost;
        return;
      }
      weigh(inside(e) ? f : e, Repulsion(cost));
      if (!inside(e) && !inside(f)) leads_[v] -= Attraction(cost);
    };
    for (EdgeId e : problem.edge_ids()) {
      budget.Spend(6);
      for (NodeId v : {problem.edges[e].u, problem.edges[e].v}) add(v, e, e, problem.edge_costs[e]);
    }
    for (TripleId t : problem.triple_ids()) {
      budget.Spend(9);
      const auto [ij, ik, jk] = problem.triples[t];
      const auto [i, j, k] = problem.Nodes(problem.triples[t]);
      add(i, ij, ik, problem.triple_costs[t]);
      add(j, ij, jk, problem.triple_costs[t]);
      add(k, ik, jk, problem.triple_costs[t]);
    }
    sways_ = Buckets<Sway>(problem.node_count, budget, [&](auto list) {
      for (EdgeId e : problem.edge_ids()) {
        const auto [u, v] = problem.edges[e];
        if (weights[e][0] > 0) list(u, {v, weights[e][0]});
        if (weights[e][1] > 0) list(v, {u, weights[e][1]});
      }
    });
  }

  Cost operator[](NodeId v) const { return static_cast<Cost>(std::max<WideCost>(leads_[v], 0)); }
  std::span<const Sway> sways(NodeId v) const { return sways_[v]; }

 private:
  std::vector<WideCost> leads_;
  Buckets<Sway> sways_;
};

// Whether all sets of `sways` that weigh `lead` or more come to have sent `need`. Each neighbour
// is asked for its share. Those that fall short are taken to stray, and the others asked for the
// rest.
template <typename Send>
bool Outweighs(Cost need, Cost lead, std::vector<Sway> sways, Send send, Budget& budget) {
  while (need > 0) {
    budget.Spend(8 * sways.size());
    const WideCost asked = std::exchange(need, 0);
    const Cost whole = lead;
    for (auto& [neighbour, weight] : sways) {
      const auto share = static_cast<Cost>((asked * std::min(weight, whole) + whole - 1) / whole);
      const Cost missing = share - send(neighbour, share);
      if (missing == 0) continue;
      need += missing;
      lead -= std::exchange(weight, 0);
      if (lead <= 0) return false;
    }
    std::erase_if(sways, [](const Sway& sway) { return sway.weight == 0; });
  }
  return true;
}

// For each cluster, the joined set with the most attraction around it. Less than the gap is no use.
std::vector<NodeId> FindCores(const Graph& variables, const std::vector<Cost>& reduced, Cost gap,
                              const Labels& best, UnionFind& joined, Budget& budget) {
  std::vector<Cost> around(best.size());
  budget.Spend(4 * reduced.size());
  for (EdgeId e : Ids<EdgeId>(reduced.size())) {
    const NodeId u = joined.Find(variables.edge(e).u);
    const NodeId v = joined.Find(variables.edge(e).v);
    if (u == v || best[u] != best[v]) continue;
    for (NodeId set : {u, v}) around[set] = AddCosts(around[set], Attraction(reduced[e]));
  }
  std::vector<NodeId> cores(best.size(), kNoNode);
  for (NodeId set : Ids<NodeId>(best.size())) {
    NodeId& core = cores[best[set]];
    if (around[set] >= gap && (core == kNoNode || around[set] > around[core])) core = set;
  }
  std::erase(cores, kNoNode);
  return cores;
}

class Followers {
 public:
  Followers(const Problem& problem, const Graph& variables, const std::vector<Cost>& reduced,
            Cost gap, const Labels& best, UnionFind& joined, Budget& budget)
      : gap_(gap),
        best_(best),
        joined_(joined),
        budget_(budget),
        leads_(problem, best, budget),
        drain_(variables, reduced, best, budget),
        sets_(best.size(), budget,
              [&](auto add) {
                for (NodeId v : problem.node_ids()) add(joined.Find(v), v);
              }),
        waits_(best.size()),
        sent_(best.size()) {}

  void Grow(NodeId core) {
    Join(core, core);
    while (!waiting_.empty()) {
      std::vector<NodeId> turn = std::exchange(waiting_, {});
      std::ranges::sort(turn, {}, [&](NodeId v) { return std::pair(-leads_[v], v); });
      for (NodeId v : turn) {
        waits_[v] = false;
        if (!drain_.InCore(v) && !budget_.expired() && Follows(v)) Join(core, joined_.Find(v));
      }
    }
  }

 private:
  void Join(NodeId core, NodeId set) {
    joined_.Unite(core, set);
    for (NodeId v : sets_[set]) {
      drain_.AddToCore(v);
      budget_.Spend(2 * leads_.sways(v).size());
      for (const auto& [u, weight] : leads_.sways(v)) {
        if (best_[u] != best_[v] || waits_[u] || leads_[u] == 0) continue;
        waits_[u] = true;
        waiting_.push_back(u);
      }
    }
  }

  bool Follows(NodeId v) {
    std::vector<Sway> open;
    Cost total = 0;
    budget_.Spend(10 + 2 * leads_.sways(v).size());
    for (const Sway& sway : leads_.sways(v)) {
      if (drain_.InCore(sway.neighbour)) continue;
      open.push_back(sway);
      total = AddCosts(total, sway.weight);
      sent_[sway.neighbour] = 0;
    }
    if (total < leads_[v]) return true;
    // Most nodes fail even if nothing but its own pipes limits each neighbour.
    const auto hope = [&](NodeId u, Cost amount) {
      amount = std::min(amount, drain_.Most(u) - sent_[u]);
      sent_[u] += amount;
      return amount;
    };
    if (!Outweighs(gap_ - drain_.Most(v), leads_[v], open, hope, budget_)) return false;
    const auto send = [&](NodeId u, Cost amount) { return drain_.Send(u, amount); };
    const bool follows = Outweighs(gap_ - send(v, gap_), leads_[v], open, send, budget_);
    drain_.RemoveFlow();
    return follows;
  }

  const Cost gap_;
  const Labels& best_;
  UnionFind& joined_;
  Budget& budget_;
  const Leads leads_;
  Drain drain_;
  const Buckets<NodeId> sets_;  // As they were joined at the start.
  std::vector<NodeId> waiting_;
  std::vector<bool> waits_;
  std::vector<Cost> sent_;
};

}  // namespace

void JoinFollowers(const Problem& problem, const Graph& variables, const std::vector<Cost>& reduced,
                   Cost gap, const Labels& best, UnionFind& joined, Budget& budget) {
  if (problem.loaded() || problem.needs_links()) return;
  const Metered metered(budget, "followers");
  const std::vector<NodeId> cores = FindCores(variables, reduced, gap, best, joined, budget);
  if (cores.empty()) return;
  const uint32_t before = joined.unions();
  const WorkCap cap(budget, kStepsPerTerm * problem.size());
  Followers followers(problem, variables, reduced, gap, best, joined, budget);
  for (NodeId core : cores) followers.Grow(core);
  metered.tally().finds += joined.unions() - before;
}

}  // namespace cubicut
