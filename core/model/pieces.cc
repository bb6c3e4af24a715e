#include "core/model/pieces.h"

#include <algorithm>
#include <utility>

#include "core/graph/union_find.h"

namespace cubicut {

Pieces::Pieces(Problem problem, Budget& budget)
    : problem_(std::move(problem)),
      budget_(budget),
      piece_(problem_.node_count, kNone),
      local_node_(problem_.node_count) {
  UnionFind connected(problem_.node_count);
  for (EdgeId e : problem_.edge_ids()) {
    budget.Spend(2);
    if (problem_.edge_costs[e] != kForbidden && problem_.IsLink(e)) {
      connected.Unite(problem_.edges[e].u, problem_.edges[e].v);
    }
  }
  for (NodeId v : problem_.node_ids()) {
    if (connected.Find(v) != v) piece_[v] = piece_[connected.Find(v)] = 0;
  }
  for (NodeId v : problem_.node_ids()) {
    if (!IsAlone(v)) piece_[v] = connected.Find(v) == v ? count_++ : piece_[connected.Find(v)];
  }
  Sort();
}

void Pieces::MergeFrom(size_t k) {
  count_ = k + 1;
  for (uint32_t& piece : piece_) piece = piece == kNone ? kNone : std::min(piece, count_ - 1);
  Sort();
}

void Pieces::Sort() {
  nodes_ = Buckets<NodeId>(count_, budget_, [&](auto add) {
    for (NodeId v : problem_.node_ids()) {
      if (!IsAlone(v)) add(piece_[v], v);
    }
  });
  edges_ = Buckets<EdgeId>(count_, budget_, [&](auto add) {
    for (EdgeId e : problem_.edge_ids()) {
      const auto [u, v] = problem_.edges[e];
      if (!IsAlone(u) && piece_[u] == piece_[v]) add(piece_[u], e);
    }
  });
  local_edge_ = Filled(problem_.edges.size(), kNoEdge, budget_);
  for (size_t k = 0; k < count_; ++k) {
    for (NodeId v : Ids<NodeId>(nodes(k).size())) local_node_[nodes(k)[v]] = v;
    for (EdgeId e : Ids<EdgeId>(edges(k).size())) local_edge_[edges(k)[e]] = e;
  }
  if (IsWhole()) return;
  // No triple has a forbidden or lifted edge, so none lies across two pieces.
  triples_ = Buckets<TripleId>(count_, budget_, [&](auto add) {
    for (TripleId t : problem_.triple_ids()) {
      add(piece_[problem_.edges[problem_.triples[t].ij].u], t);
    }
  });
}

Problem Pieces::Take(size_t k) {
  if (IsWhole()) return std::move(problem_);
  Problem piece;
  piece.node_count = nodes(k).size();
  piece.loads = problem_.loads.Of(nodes(k));
  Reserve(piece.edges, edges(k).size());
  Reserve(piece.edge_costs, edges(k).size());
  for (EdgeId e : edges(k)) {
    budget_.Spend(3);
    piece.edges.push_back({local_node_[problem_.edges[e].u], local_node_[problem_.edges[e].v]});
    piece.edge_costs.push_back(problem_.edge_costs[e]);
    if (problem_.needs_links()) piece.is_link.push_back(problem_.is_link[e]);
  }
  Reserve(piece.triples, triples_[k].size());
  Reserve(piece.triple_costs, triples_[k].size());
  for (TripleId t : triples_[k]) {
    budget_.Spend(3);
    const auto [ij, ik, jk] = problem_.triples[t];
    piece.triples.push_back({local_edge_[ij], local_edge_[ik], local_edge_[jk]});
    piece.triple_costs.push_back(problem_.triple_costs[t]);
  }
  return piece;
}

}  // namespace cubicut
