#include "core/relaxation/warm_start.h"

#include "core/graph/bulk.h"

namespace cubicut {
namespace {

// Where a node or variable is now.
struct Place {
  static constexpr uint32_t kInsideNode = kNone - 1;

  uint32_t piece = kNone;  // kNone: in no piece, or across two. kInsideNode: always together.
  int32_t index = 0;
};

}  // namespace

std::vector<WarmStart> WarmStart::Carry(const std::vector<NodeId>& node, const Pieces& pieces,
                                        Budget& budget) const {
  if (empty() || pieces.size() == 0 || budget.expired()) return {};
  std::vector<WarmStart> starts(pieces.size());
  std::vector<Place> place(pieces.node_count());
  for (uint32_t piece = 0; piece < pieces.size(); ++piece) {
    starts[piece].unit = unit;
    starts[piece].extended = extended;
    int32_t index = 0;
    for (NodeId v : pieces.nodes(piece)) place[v] = {piece, index++};
  }
  if (pieces.size() == 1) {
    Reserve(starts[0].pairs, pairs.size());
    Reserve(starts[0].values, pairs.size());
    Reserve(starts[0].triples, triples.size());
    Reserve(starts[0].rows.rows, rows.size());
    Reserve(starts[0].rows.terms, rows.terms.size());
  }
  const auto now = [&](NodeId v) { return static_cast<NodeId>(place[v].index); };
  const auto carry_pair = [&](NodeId u, NodeId v, float value) -> Place {
    if (u == v) return {Place::kInsideNode};
    if (place[u].piece == kNone || place[u].piece != place[v].piece) return {};
    WarmStart& start = starts[place[u].piece];
    start.pairs.push_back({now(u), now(v)});
    start.values.push_back(value);
    return {place[u].piece, static_cast<int32_t>(start.pairs.size() - 1)};
  };

  PerVariable<Place> moved(triples.size(), pairs.size(), {}, budget);
  for (EdgeId e : Ids<EdgeId>(pairs.size())) {
    budget.Spend(4);
    moved[e] = carry_pair(node[pairs[e].u], node[pairs[e].v], values[e]);
  }
  Variable variable = 0;
  for (const TripleState& triple : triples) {
    budget.Spend(6);
    const NodeId i = node[triple.node[0]];
    const NodeId j = node[triple.node[1]];
    const NodeId k = node[triple.node[2]];
    Place& to = moved[--variable];
    if (i == j || i == k || j == k) {
      if (extended) to = carry_pair(i, i == j ? k : j, triple.value);
    } else if (const uint32_t piece = place[i].piece;
               piece != kNone && piece == place[j].piece && piece == place[k].piece) {
      to = {piece, ~static_cast<int32_t>(starts[piece].triples.size())};
      starts[piece].triples.push_back({{now(i), now(j), now(k)}, triple.shift, triple.value});
    }
  }

  // A row holds for every clustering, so also for those with only singletons outside one piece.
  std::vector<Term> kept;
  for (size_t r = 0; r < rows.size(); ++r) {
    uint32_t piece = kNone;
    Row row = rows.rows[r];
    kept.clear();
    budget.Spend(4 + 2 * rows.TermsOf(r).size());
    for (const Term& term : rows.TermsOf(r)) {
      const Place to = moved[term.variable];
      if (to.piece == Place::kInsideNode) {
        row.limit -= term.factor;
      } else if (to.piece != kNone && (piece == kNone || to.piece == piece)) {
        piece = to.piece;
        kept.emplace_back(to.index, term.factor);
      }
    }
    if (!kept.empty()) starts[piece].rows.Add(kept, row);
  }
  return starts;
}

}  // namespace cubicut
