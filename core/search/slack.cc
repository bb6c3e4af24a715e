#include "core/search/slack.h"

namespace cubicut {
namespace {

constexpr double kNegligible = 1.0 / 4096;  // In units.

}  // namespace

double Slack::OnEdge(EdgeId e) const {
  const Cost slack = Joined(e) ? certificate_.reduced[e] : -certificate_.reduced[e];
  return static_cast<double>(slack) / relaxation_.unit();
}

double Slack::OnRow(size_t r) const {
  const Rows& rows = relaxation_.rows();
  if (rows.rows[r].multiplier == 0) return 0;
  float room = rows.rows[r].limit;
  for (const Term& term : rows.TermsOf(r)) {
    bool joined = true;
    ForEachEdgeOf(relaxation_, term.variable, [&](EdgeId e) { joined &= Joined(e); });
    room -= term.factor * static_cast<float>(joined);
  }
  return room * rows.rows[r].multiplier;
}

double Slack::OnTriple(TripleId t) const {
  const auto [ij, ik, jk] = relaxation_.problem().triples[t];
  const ExactFactor factor(relaxation_, t, certificate_.TripleCost(relaxation_.problem(), t));
  const Cost paid = Joined(ij)   ? (Joined(ik) ? factor.together : factor.shift[0])
                    : Joined(ik) ? factor.shift[1]
                    : Joined(jk) ? factor.shift[2]
                                 : 0;
  return static_cast<double>(paid - factor.Least()) / relaxation_.unit();
}

void Slack::ForEach(Budget& budget, absl::FunctionRef<void(const Edge&, double)> visit) const {
  const Graph& graph = relaxation_.graph();
  for (EdgeId e : Ids<EdgeId>(graph.edge_slots())) {
    budget.Spend(2);
    if (const double slack = OnEdge(e); slack > kNegligible) visit(graph.edge(e), slack);
  }
  const Rows& rows = relaxation_.rows();
  for (size_t r = 0; r < rows.size(); ++r) {
    budget.Spend(2 * rows.TermsOf(r).size());
    const double slack = OnRow(r);
    if (!(slack > kNegligible)) continue;
    for (const Term& term : rows.TermsOf(r)) {
      const double share = slack / static_cast<double>(rows.TermsOf(r).size());
      ForEachEdgeOf(relaxation_, term.variable,
                    [&](EdgeId e) { visit(graph.edge(e), term.variable < 0 ? share / 2 : share); });
    }
  }
  for (TripleId t : relaxation_.problem().triple_ids()) {
    budget.Spend(6);
    const double slack = OnTriple(t);
    if (slack <= kNegligible) continue;
    visit(graph.edge(relaxation_.problem().triples[t].ij), slack / 2);
    visit(graph.edge(relaxation_.problem().triples[t].ik), slack / 2);
  }
}

std::vector<NodeId> Slack::Nodes(Budget& budget,
                                 absl::FunctionRef<bool(const Edge&)> counts) const {
  std::vector<bool> found(labels_.size());
  ForEach(budget, [&](const Edge& edge, double /*share*/) {
    if (counts(edge)) found[edge.u] = found[edge.v] = true;
  });
  std::vector<NodeId> nodes;
  for (NodeId v : Ids<NodeId>(found.size())) {
    if (found[v]) nodes.push_back(v);
  }
  return nodes;
}

std::vector<double> Slack::AtNodes(Budget& budget) const {
  std::vector<double> slack(labels_.size());
  ForEach(budget, [&](const Edge& edge, double share) {
    for (NodeId v : {edge.u, edge.v}) slack[v] += share * relaxation_.unit() / 2;
  });
  return slack;
}

}  // namespace cubicut
