// Where a clustering has slack to speak of under the present multipliers.

#ifndef CUBICUT_CORE_SEARCH_SLACK_H_
#define CUBICUT_CORE_SEARCH_SLACK_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/relaxation/certificate.h"

namespace cubicut {

class Slack {
 public:
  Slack(const Relaxation& relaxation, const Certificate& certificate, const Labels& labels)
      : relaxation_(relaxation), certificate_(certificate), labels_(labels) {}

  // The ends of the edges with slack, and of those in a row or triple with slack.
  std::vector<NodeId> Nodes(Budget& budget) const {
    return Nodes(budget, [](const Edge& /*edge*/) { return true; });
  }
  // The same for the edges that count.
  std::vector<NodeId> Nodes(Budget& budget, absl::FunctionRef<bool(const Edge&)> counts) const;
  // Roughly how much there is, with each term's spread over those ends.
  std::vector<double> AtNodes(Budget& budget) const;

 private:
  // In units.
  double OnEdge(EdgeId e) const;
  double OnRow(size_t r) const;
  double OnTriple(TripleId t) const;
  // Calls `visit(edge, share)` for each edge of each term with slack.
  void ForEach(Budget& budget, absl::FunctionRef<void(const Edge&, double)> visit) const;
  bool Joined(EdgeId e) const {
    return labels_[relaxation_.graph().edge(e).u] == labels_[relaxation_.graph().edge(e).v];
  }

  const Relaxation& relaxation_;
  const Certificate& certificate_;
  const Labels& labels_;
};

// Visits the edges of a variable: itself, or two of a triple's.
template <typename Visit>
void ForEachEdgeOf(const Relaxation& relaxation, Variable v, Visit visit) {
  if (v >= 0) {
    visit(static_cast<EdgeId>(v));
  } else {
    const Triple& triple = relaxation.problem().triples[relaxation.factors().TripleOf(v)];
    visit(triple.ij);
    visit(triple.ik);
  }
}

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_SLACK_H_
