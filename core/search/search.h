// The `exact` rule: branching on edges, the lowest bound first, with bounds and fixing at every
// node. For a proof it goes depth first, so that few cases are open at a time.

#ifndef CUBICUT_CORE_SEARCH_SEARCH_H_
#define CUBICUT_CORE_SEARCH_SEARCH_H_

#include <cstdint>

#include "core/search/tighten.h"

namespace cubicut {

struct SearchOptions {
  uint64_t last_work = UINT64_MAX;  // It gives up when the budget's work passes this.
  Cost allowance = 0;               // A proof that the best is within this of the optimum will do.
  BoundsListener listener = nullptr;
  bool improve = false;  // Whether the heuristics take turns with it.
  // Caps the room of the open branches that keep their problem and multipliers, and likewise of
  // those that are rebuilt from the root.
  size_t bytes = SIZE_MAX;
  // It also gives up at the first fork after this work, unless `go_on` then lifts both limits.
  uint64_t pause = UINT64_MAX;
  std::function<bool()> go_on = nullptr;
  size_t more_room = 0;  // Comes with `go_on`.
};

struct Searched {
  Cost lower;
  Cost upper;
};

// Its rows and open branches share the room of the part's warm start.
// Sets the part's best clustering. Unless it gives up, upper − lower ≤ allowance. It also gives up
// on a branch if memory stays full although it has turned to the deepest branches.
Searched Search(Part& part, const SearchOptions& options, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_SEARCH_H_
