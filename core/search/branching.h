// Which edge to branch on.
//
// The multipliers have learnt where the bound is in dispute: an edge's load is the sum of those of
// its rows. Cutting an edge moves the bound by its own load, and joining it by that of the nodes
// that it merges.

#ifndef CUBICUT_CORE_SEARCH_BRANCHING_H_
#define CUBICUT_CORE_SEARCH_BRANCHING_H_

#include "core/model/quotient.h"
#include "core/relaxation/relaxation.h"

namespace cubicut {

// The open edge that promises most on both sides, or kNoEdge if the fixings leave none open.
EdgeId BranchingEdge(const Relaxation& relaxation, const Fixings& fixings, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_BRANCHING_H_
