#include "core/search/slack.h"

namespace cubicut {
namespace {

constexpr double kNegligible = 1.0 / 4096;  // In units.

}  // namespace

void Slack::VisitEdge(EdgeId e, Visit visit) const {
  const int sign = Joined(e) ? 1 : -1;
  const double slack = static_cast<double>(sign * certificate_.reduced[e]) * per_cost_;
  if (slack > kNegligible) visit(relaxation_.graph().edge(e), slack);
}

void Slack::VisitRow(size_t r, Visit visit) const {
  const Row& row = relaxation_.rows().rows[r];
  if (row.multiplier == 0) return;
  const std::span<const Term> terms = relaxation_.rows().TermsOf(r);
  float room = row.limit;
  for (const Term& term : terms) {
    bool joined = true;
    ForEachEdgeOf(relaxation_, term.variable, [&](EdgeId e) { joined &= Joined(e); });
    room -= term.factor * static_cast<float>(joined);
  }
  const double slack = room * row.multiplier;
  if (!(slack > kNegligible)) return;
  const double share = slack / static_cast<double>(terms.size());
  for (const Term& term : terms) {
    ForEachEdgeOf(relaxation_, term.variable, [&](EdgeId e) {
      visit(relaxation_.graph().edge(e), term.variable < 0 ? share / 2 : share);
    });
  }
}

void Slack::VisitTriple(TripleId t, Visit visit) const {
  const Problem& problem = relaxation_.problem();
  const auto [ij, ik, jk] = problem.triples[t];
  const ExactFactor factor(relaxation_, rounding_, t, certificate_.TripleCost(problem, t));
  const Cost paid = Joined(ij)   ? (Joined(ik) ? factor.together : factor.shift[0])
                    : Joined(ik) ? factor.shift[1]
                    : Joined(jk) ? factor.shift[2]
                                 : 0;
  const double slack = static_cast<double>(paid - factor.Least()) * per_cost_;
  if (slack <= kNegligible) return;
  visit(problem.edges[ij], slack / 2);
  visit(problem.edges[ik], slack / 2);
}

[[gnu::flatten]] void Slack::VisitAll(Budget& budget, Visit visit) const {
  for (EdgeId e : Ids<EdgeId>(relaxation_.graph().edge_slots())) {
    budget.Spend(2);
    VisitEdge(e, visit);
  }
  for (size_t r = 0; r < relaxation_.rows().size(); ++r) {
    budget.Spend(2 * relaxation_.rows().TermsOf(r).size());
    VisitRow(r, visit);
  }
  for (TripleId t : relaxation_.problem().triple_ids()) {
    budget.Spend(6);
    VisitTriple(t, visit);
  }
}

std::vector<NodeId> Slack::Nodes(Budget& budget) const {
  std::vector<bool> found(labels_.size());
  VisitAll(budget,
           [&](const Edge& edge, double /*share*/) { found[edge.u] = found[edge.v] = true; });
  std::vector<NodeId> nodes;
  for (NodeId v : Ids<NodeId>(found.size())) {
    if (found[v]) nodes.push_back(v);
  }
  return nodes;
}

std::vector<double> Slack::AtNodes(Budget& budget) const {
  std::vector<double> slack(labels_.size());
  VisitAll(budget, [&](const Edge& edge, double share) {
    for (NodeId v : {edge.u, edge.v}) slack[v] += share * relaxation_.unit() / 2;
  });
  return slack;
}

}  // namespace cubicut
