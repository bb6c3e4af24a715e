// A good first clustering, for the price of a few dozen passes over the costs.

#ifndef CUBICUT_CORE_HEURISTICS_AGGLOMERATION_H_
#define CUBICUT_CORE_HEURISTICS_AGGLOMERATION_H_

#include "core/model/problem.h"

namespace cubicut {

// Whether that is worth its time before the bounds. On a small problem they bring a better
// clustering within milliseconds, and where triples are many it costs as much as their first round.
inline bool StartsWithAgglomeration(const Problem& problem) {
  if (problem.triples.size() > 4 * problem.edges.size()) return false;
  return problem.size() > 50'000 || problem.node_count > 500 || problem.repels();
}

// Contracts the most attractive edges first, level by level, and moves nodes on the way back. Where
// edges cannot be told apart so, it descends from `labels`. Those only improve; returns their cost.
Cost Agglomerate(const Problem& problem, Labels& labels, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_AGGLOMERATION_H_
