// Where a clustering has slack to speak of under the present multipliers.

#ifndef CUBICUT_CORE_SEARCH_SLACK_H_
#define CUBICUT_CORE_SEARCH_SLACK_H_

#include <vector>

#include "core/relaxation/certificate.h"

namespace cubicut {

class Slack {
 public:
  Slack(const Relaxation& relaxation, const Certificate& certificate, const Labels& labels)
      : relaxation_(relaxation), certificate_(certificate), labels_(labels) {}

  bool OnEdge(EdgeId e) const;
  bool OnRow(size_t r) const;
  bool OnTriple(TripleId t) const;
  // The nodes of all of those.
  std::vector<NodeId> Nodes(Budget& budget) const;

 private:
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
