#include "core/relaxation/warm_start.h"

namespace cubicut {

std::vector<WarmStart> WarmStart::Carry(const std::vector<NodeId>& node, uint32_t node_count,
                                        const std::vector<Piece>& pieces, Budget& budget) const {
  std::vector<WarmStart> starts(pieces.size());
  if (empty() || pieces.empty()) return starts;
  struct Place {
    uint32_t piece = kNone;
    uint32_t index = 0;
  };
  std::vector<Place> place(node_count);
  for (uint32_t piece = 0; piece < pieces.size(); ++piece) {
    starts[piece].unit = unit;
    for (uint32_t v = 0; v < pieces[piece].node.size(); ++v) {
      place[pieces[piece].node[v]] = {piece, v};
    }
  }

  std::vector<Place> pair_place;
  pair_place.reserve(pairs.size());
  for (EdgeId e : Ids<EdgeId>(pairs.size())) {
    budget.Spend(4);
    const Place u = place[node[pairs[e].u]];
    const Place v = place[node[pairs[e].v]];
    Place& to = pair_place.emplace_back();
    if (u.piece == kNone || u.piece != v.piece || u.index == v.index) continue;
    to = {u.piece, static_cast<uint32_t>(starts[u.piece].pairs.size())};
    starts[u.piece].pairs.push_back({NodeId{u.index}, NodeId{v.index}});
    starts[u.piece].values.push_back(values[e]);
  }

  // A row holds for every clustering, so also for those with only singletons outside one piece.
  std::vector<Term> kept;
  for (size_t r = 0; r < rows.size(); ++r) {
    uint32_t piece = kNone;
    float limit = rows.rows[r].limit;
    kept.clear();
    for (const Term& term : rows.TermsOf(r)) {
      budget.Spend(4);
      const Place to = pair_place[term.edge];
      if (piece == kNone) piece = to.piece;
      if (node[pairs[term.edge].u] == node[pairs[term.edge].v]) {
        limit -= term.factor;
      } else if (to.piece != kNone && to.piece == piece) {
        kept.push_back({EdgeId{to.index}, term.factor});
      }
    }
    if (!kept.empty()) starts[piece].rows.Add(kept, limit, rows.rows[r].multiplier);
  }

  for (const TripleShift& triple : triples) {
    budget.Spend(5);
    const Place i = place[node[triple.node[0]]];
    const Place j = place[node[triple.node[1]]];
    const Place k = place[node[triple.node[2]]];
    if (i.piece == kNone || i.piece != j.piece || i.piece != k.piece || i.index == j.index ||
        i.index == k.index || j.index == k.index) {
      continue;
    }
    starts[i.piece].triples.push_back(
        {{NodeId{i.index}, NodeId{j.index}, NodeId{k.index}}, triple.shift});
  }
  return starts;
}

}  // namespace cubicut
