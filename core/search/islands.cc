#include "core/search/islands.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/graph/bulk.h"
#include "core/heuristics/local_search.h"
#include "core/search/search.h"

namespace cubicut {
namespace {

class Islands {
 public:
  Islands(const Relaxation& relaxation, Labels& best, uint64_t work, Budget& budget)
      : relaxation_(relaxation),
        problem_(relaxation.problem()),
        graph_(relaxation.graph()),
        best_(best),
        budget_(budget),
        last_work_(budget.work() + work),
        land_(problem_.node_count),
        connected_(problem_.node_count),
        spare_(problem_.node_count, kNoNode) {}

  std::optional<Certificate> Close(std::vector<NodeId> seeds) {
    constexpr int kMostRounds = 8;
    constexpr int kFirstRadius = 2;
    std::optional<Certificate> result;
    for (int round = 0; round < kMostRounds && !seeds.empty() && !OutOfWork(); ++round) {
      if (!Grow(std::move(seeds), kFirstRadius + round)) break;
      const Partition islands = connected_.Groups();
      Certificate outside(relaxation_, budget_, &islands);
      if (!SolveAll(islands, outside)) break;
      seeds = Transplant();
      // A changed clustering can have slack on rows that reach out of an island.
      for (NodeId v : NodesWithSlack(relaxation_, outside, best_, budget_)) {
        if (!land_[v]) seeds.push_back(v);
      }
      result = std::move(outside);
    }
    return result;
  }

 private:
  struct Solution {
    Cost lower;
    Cost upper;
    Labels labels;
  };

  bool OutOfWork() const { return budget_.expired() || budget_.work() > last_work_; }
  // Islands only grow, so this names one for good.
  static uint64_t Name(const Piece& piece) {
    return uint64_t{piece.node.front()} << 32 | piece.node.size();
  }

  // Adds all nodes near the seeds. Returns false if that is most of the graph.
  bool Grow(std::vector<NodeId> frontier, int radius) {
    std::vector<bool> seen(problem_.node_count);
    for (NodeId v : frontier) seen[v] = true;
    for (int distance = 0; distance <= radius; ++distance) {
      std::vector<NodeId> next;
      for (NodeId v : frontier) {
        budget_.Spend(6 * graph_.degree(v));
        land_size_ += land_[v] ? 0 : 1;
        land_[v] = true;
        for (const Arc& arc : graph_.arcs(v)) {
          if (land_[arc.head]) connected_.Unite(v, arc.head);
          if (!seen[arc.head]) next.push_back(arc.head);
          seen[arc.head] = true;
        }
      }
      frontier = std::move(next);
    }
    return land_size_ <= problem_.node_count / 2;
  }

  // The islands as one problem on all nodes. Takes their variables' costs out of the certificate.
  Problem Gather(const Partition& islands, Certificate& outside, WarmStart& warm) const {
    std::vector<EdgeId> inside;
    for (NodeId u : problem_.node_ids()) {
      budget_.Spend(1);
      if (!land_[u]) continue;
      const size_t first = inside.size();
      budget_.Spend(10 * graph_.degree(u));
      for (const Arc& arc : graph_.arcs(u)) {
        if (u < arc.head && land_[arc.head]) inside.push_back(arc.edge);
      }
      std::sort(inside.begin() + first, inside.end(), [&](EdgeId a, EdgeId b) {
        return graph_.edge(a).Other(u) < graph_.edge(b).Other(u);
      });
    }
    Problem all{problem_.node_count, {}, {}, {}, {}};
    std::vector<EdgeId> edge = Filled(graph_.edge_slots(), kNoEdge, budget_);
    for (EdgeId e : inside) {
      edge[e] = static_cast<EdgeId>(all.edges.size());
      all.edges.push_back(Edge::Sorted(graph_.edge(e).u, graph_.edge(e).v));
      all.edge_costs.push_back(std::exchange(outside.reduced[e], 0));
    }
    for (TripleId t : problem_.triple_ids()) {
      budget_.Spend(2);
      const Triple triple = {edge[problem_.triples[t].ij], edge[problem_.triples[t].ik],
                             edge[problem_.triples[t].jk]};
      const std::vector<Cost>& costs = all.edge_costs;
      if (triple.ij == kNoEdge || triple.ik == kNoEdge ||
          std::max({costs[triple.ij], costs[triple.ik], costs[triple.jk]}) == kForbidden) {
        continue;
      }
      all.triples.push_back(triple);
      all.triple_costs.push_back(problem_.triple_costs[t]);
    }
    warm = relaxation_.Save([&](EdgeId e) { return Inside(islands, graph_.edge(e)); },
                            Relaxation::Keep::kIfAll);
    return all;
  }

  // Adds each island's lower bound to the certificate. Returns false if the islands are no use.
  bool SolveAll(const Partition& islands, Certificate& outside) {
    WarmStart warm;
    const Problem all = Gather(islands, outside, warm);
    WideCost attraction = 0;
    for (const std::vector<Cost>* costs : {&all.edge_costs, &all.triple_costs}) {
      for (Cost cost : *costs) attraction += Attraction(cost);
    }
    if (attraction > kMostAttraction) return false;
    pieces_ = Restrict(all, islands, budget_);
    for (const Piece& piece : pieces_) {
      if (piece.node.size() > problem_.node_count / 4) return false;
    }
    std::vector<WarmStart> starts = warm.Carry(all.Singletons(), all.node_count, pieces_, budget_);
    // All allowances together are a small part of an ordinary cost.
    const auto allowance = static_cast<Cost>(relaxation_.unit() / 256 / (pieces_.size() + 1.0));
    for (size_t k = 0; k < pieces_.size(); ++k) {
      const auto [entry, fresh] = solutions_.try_emplace(Name(pieces_[k]));
      if (fresh) {
        if (OutOfWork()) return false;
        Part part{pieces_[k].problem, LabelsOf(pieces_[k].node, best_, spare_),
                  std::move(starts[k])};
        const uint64_t work = 20'000'000 + 50'000 * part.problem.size();
        const Searched found =
            Search(part, {std::min(last_work_, budget_.work() + work), allowance}, budget_);
        entry->second = {found.lower, found.upper, std::move(part.best)};
      }
      outside.bound += entry->second.lower;
    }
    return true;
  }

  // The ends of the edges on which the island's solution differs from the best clustering, if it
  // is better.
  std::vector<NodeId> Dissent(const Piece& piece) {
    const Solution& solution = solutions_.at(Name(piece));
    const Labels own = LabelsOf(piece.node, best_, spare_);
    std::vector<NodeId> nodes;
    if (solution.upper >= piece.problem.Evaluate(own, budget_)) return nodes;
    for (const auto [u, v] : piece.problem.edges) {
      if ((own[u] == own[v]) != (solution.labels[u] == solution.labels[v])) {
        nodes.insert(nodes.end(), {piece.node[u], piece.node[v]});
      }
    }
    return nodes;
  }

  // Takes the islands' solutions wherever they help the whole. Returns where the others differ.
  std::vector<NodeId> Transplant() {
    std::vector<bool> replaced(problem_.node_count);
    UnionFind clusters(problem_.node_count);
    for (const Piece& piece : pieces_) {
      if (Dissent(piece).empty()) continue;
      const Labels& labels = solutions_.at(Name(piece)).labels;
      for (NodeId v : piece.node) replaced[v] = true;
      for (const auto [u, v] : piece.problem.edges) {
        if (labels[u] == labels[v]) clusters.Unite(piece.node[u], piece.node[v]);
      }
    }
    for (const auto [u, v] : problem_.edges) {
      budget_.Spend(3);
      if (best_[u] == best_[v] && !(replaced[u] && replaced[v])) clusters.Unite(u, v);
    }
    Combine(problem_, best_, clusters.Groups().group, budget_);

    std::vector<NodeId> seeds;
    for (const Piece& piece : pieces_) {
      const std::vector<NodeId> nodes = Dissent(piece);
      seeds.insert(seeds.end(), nodes.begin(), nodes.end());
    }
    return seeds;
  }

  const Relaxation& relaxation_;
  const Problem& problem_;
  const Graph& graph_;
  Labels& best_;
  Budget& budget_;
  const uint64_t last_work_;
  std::vector<bool> land_;
  size_t land_size_ = 0;
  UnionFind connected_;
  std::vector<Piece> pieces_;
  absl::flat_hash_map<uint64_t, Solution> solutions_;
  Labels spare_;
};

}  // namespace

std::vector<NodeId> NodesWithSlack(const Relaxation& relaxation, const Certificate& certificate,
                                   const Labels& labels, Budget& budget) {
  constexpr float kNegligible = 1.0F / 4096;  // In units.
  const auto negligible = static_cast<Cost>(kNegligible * relaxation.unit());
  const Graph& graph = relaxation.graph();
  std::vector<bool> found(graph.node_count());
  const auto mark = [&](EdgeId e) { found[graph.edge(e).u] = found[graph.edge(e).v] = true; };
  std::vector<uint8_t> joined(graph.edge_slots());
  for (EdgeId e : Ids<EdgeId>(joined.size())) {
    budget.Spend(3);
    joined[e] = labels[graph.edge(e).u] == labels[graph.edge(e).v] ? 1 : 0;
    if ((joined[e] != 0 ? certificate.reduced[e] : -certificate.reduced[e]) > negligible) mark(e);
  }
  const Rows& rows = relaxation.rows();
  for (size_t r = 0; r < rows.size(); ++r) {
    budget.Spend(2 * rows.TermsOf(r).size());
    float room = rows.rows[r].limit;
    for (const Term& term : rows.TermsOf(r)) room -= joined[term.edge] != 0 ? term.factor : 0;
    if (room * rows.rows[r].multiplier <= kNegligible) continue;
    for (const Term& term : rows.TermsOf(r)) mark(term.edge);
  }
  for (TripleId t : relaxation.problem().triple_ids()) {
    budget.Spend(6);
    const auto [ij, ik, jk] = relaxation.problem().triples[t];
    const ExactFactor factor(relaxation, t);
    const Cost paid = joined[ij] + joined[ik] == 2
                          ? factor.together
                          : joined[ij] * factor.shift[0] + joined[ik] * factor.shift[1] +
                                joined[jk] * factor.shift[2];
    if (paid - factor.Least() <= negligible) continue;
    mark(ij);
    mark(ik);
  }
  std::vector<NodeId> nodes;
  for (NodeId v : Ids<NodeId>(found.size())) {
    if (found[v]) nodes.push_back(v);
  }
  return nodes;
}

std::optional<Certificate> CloseIslands(const Relaxation& relaxation, std::vector<NodeId> seeds,
                                        Labels& best, uint64_t work, Budget& budget) {
  return Islands(relaxation, best, work, budget).Close(std::move(seeds));
}

}  // namespace cubicut
