// Finds the cycles that prove a good clustering, starting from the few edges that disagree with it.
//
// If that clustering is optimal, the rows of its proof are tight in it. So a cycle either stays in
// one cluster, or crosses between two by just two edges. An edge that the clustering joins against
// its value needs a detour through its cluster. One that it cuts against its value needs a detour
// over a repelling edge between the same two clusters. Like an augmenting path of a flow, a detour
// takes as much of the disagreement as its edges have to spare.

#ifndef CUBICUT_CORE_RELAXATION_DETOURS_H_
#define CUBICUT_CORE_RELAXATION_DETOURS_H_

#include <cstddef>

#include "core/graph/random.h"
#include "core/model/technique.h"
#include "core/relaxation/relaxation.h"

namespace cubicut {

inline constexpr Technique kDetours = {"detours", kEverything};

struct Detours {
  size_t added = 0;
  size_t unsettled = 0;  // Edges that still disagree.
};

// The relaxation has a guide.
Detours AddDetours(Relaxation& relaxation, Random& random, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_RELAXATION_DETOURS_H_
