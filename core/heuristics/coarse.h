// Running a heuristic on groups of nodes.

#ifndef CUBICUT_CORE_HEURISTICS_COARSE_H_
#define CUBICUT_CORE_HEURISTICS_COARSE_H_

#include <vector>

#include "core/model/quotient.h"

namespace cubicut {

// Contracts the groups, each of which lies within one cluster of `labels`. Then
// `improve(problem, labels)` returns a clustering of the groups, and this one of the nodes.
template <typename Improve>
Labels OnGroups(const Problem& problem, const Fixings& groups, const Labels& labels, Budget& budget,
                Improve improve) {
  const Contraction coarse = Contract(problem, groups, budget);
  std::vector<NodeId> member(coarse.problem.node_count);
  for (NodeId v : problem.node_ids()) member[coarse.node[v]] = v;
  Labels lifted(problem.node_count, kNoNode);
  const Labels improved = improve(coarse.problem, LabelsOf(member, labels, lifted));
  for (NodeId v : problem.node_ids()) lifted[v] = improved[coarse.node[v]];
  return lifted;
}

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_COARSE_H_
