// The `exact` rule: depth-first branching on edges, with rules and bounds at every node.

#ifndef CUBICUT_CORE_SEARCH_SEARCH_H_
#define CUBICUT_CORE_SEARCH_SEARCH_H_

#include <cstdint>

#include "core/search/tighten.h"

namespace cubicut {

struct SearchOptions {
  uint64_t last_work = UINT64_MAX;  // It gives up when the budget's work passes this.
  Cost allowance = 0;               // A proof that the best is within this of the optimum will do.
  BoundsListener listener = nullptr;
  int depth = 0;  // Of the search that this one is part of.
};

struct Searched {
  Cost lower;
  Cost upper;
};

// Sets the part's best clustering. Unless it gives up, upper − lower ≤ allowance. It also gives up
// on a branch when the nodes above it hold a few hundred megabytes.
Searched Search(Part& part, const SearchOptions& options, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_SEARCH_H_
