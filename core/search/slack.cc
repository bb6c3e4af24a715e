#include "core/search/slack.h"

namespace cubicut {
namespace {

constexpr double kNegligible = 1.0 / 4096;  // In units.

}  // namespace

bool Slack::OnEdge(EdgeId e) const {
  const Cost slack = Joined(e) ? certificate_.reduced[e] : -certificate_.reduced[e];
  return static_cast<double>(slack) > kNegligible * relaxation_.unit();
}

bool Slack::OnRow(size_t r) const {
  const Rows& rows = relaxation_.rows();
  if (rows.rows[r].multiplier == 0) return false;
  float room = rows.rows[r].limit;
  for (const Term& term : rows.TermsOf(r)) {
    bool joined = true;
    ForEachEdgeOf(relaxation_, term.variable, [&](EdgeId e) { joined &= Joined(e); });
    room -= term.factor * static_cast<float>(joined);
  }
  return room * rows.rows[r].multiplier > kNegligible;
}

bool Slack::OnTriple(TripleId t) const {
  const auto [ij, ik, jk] = relaxation_.problem().triples[t];
  const ExactFactor factor(relaxation_, t, certificate_.TripleCost(relaxation_.problem(), t));
  const Cost paid = Joined(ij)   ? (Joined(ik) ? factor.together : factor.shift[0])
                    : Joined(ik) ? factor.shift[1]
                    : Joined(jk) ? factor.shift[2]
                                 : 0;
  return static_cast<double>(paid - factor.Least()) > kNegligible * relaxation_.unit();
}

std::vector<NodeId> Slack::Nodes(Budget& budget,
                                 absl::FunctionRef<bool(const Edge&)> counts) const {
  const Graph& graph = relaxation_.graph();
  std::vector<bool> found(graph.node_count());
  const auto mark = [&](EdgeId e) {
    if (counts(graph.edge(e))) found[graph.edge(e).u] = found[graph.edge(e).v] = true;
  };
  for (EdgeId e : Ids<EdgeId>(graph.edge_slots())) {
    budget.Spend(2);
    if (OnEdge(e)) mark(e);
  }
  const Rows& rows = relaxation_.rows();
  for (size_t r = 0; r < rows.size(); ++r) {
    budget.Spend(2 * rows.TermsOf(r).size());
    if (!OnRow(r)) continue;
    for (const Term& term : rows.TermsOf(r)) ForEachEdgeOf(relaxation_, term.variable, mark);
  }
  for (TripleId t : relaxation_.problem().triple_ids()) {
    budget.Spend(6);
    if (!OnTriple(t)) continue;
    mark(relaxation_.problem().triples[t].ij);
    mark(relaxation_.problem().triples[t].ik);
  }
  std::vector<NodeId> nodes;
  for (NodeId v : Ids<NodeId>(found.size())) {
    if (found[v]) nodes.push_back(v);
  }
  return nodes;
}

}  // namespace cubicut
