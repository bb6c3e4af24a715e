// The `bounds` rule: closes the gap between a good clustering and a lower bound as far as bounded
// work can, and fixes what the rest of the gap allows.

#ifndef CUBICUT_CORE_SEARCH_TIGHTEN_H_
#define CUBICUT_CORE_SEARCH_TIGHTEN_H_

#include <functional>

#include "core/search/part.h"

namespace cubicut {

// Hears a proven lower bound, and the best clustering with its cost.
using BoundsListener = std::function<void(Cost lower, Cost upper, const Labels& best)>;

// Parts with more nodes than this are taken to be sparse, with slack only in a few spots.
inline constexpr uint32_t kLargePart = 2048;

// Whether agglomeration is worth its time before the bounds. On a small problem they bring a better
// clustering within milliseconds, and where triples are many it costs as much as their first round.
inline bool StartsWithAgglomeration(const Problem& problem) {
  if (problem.triples.size() > 4 * problem.edges.size()) return false;
  return problem.size() > 50'000 || problem.node_count > 500 || problem.repels();
}

enum class Effort {
  kFull,     // With the heuristics and islands, until the bound is slow.
  kPatient,  // The same until it has all but stopped: the root of a long search.
  kRoot,     // The first node of a short search.
  kBranch,   // A node of a search, where branching soon beats waiting.
};

struct TightenOptions {
  Effort effort = Effort::kFull;
  // Only clusterings below this cost, and more than `allowance` below the best, are of interest.
  // With the defaults, the fixings keep an optimum.
  Cost cutoff = kForbidden;
  Cost allowance = 0;
  uint64_t last_work = UINT64_MAX;  // It ends as if stalled once the budget's work passes this.
  bool round = true;  // Whether to round the values even while they are far from a clustering.
  Cost lower = -kForbidden;  // What earlier work has proven.
  double rules_turn = 0;  // The steps of the next turn of the paper's rules; 0 if they have none.
  BoundsListener listener = nullptr;
};

struct Tightening {
  Cost lower;
  Cost upper;   // The cost of the part's best clustering.
  bool closed;  // No clustering of interest is left. The fixings are then all of the best one.
  // The bound has stopped rising. If not, it has paused to apply the fixings, or without any
  // because it is the turn of the rules.
  bool stalled;
  Fixings fixings;  // Every optimum of interest obeys them.
  EdgeId branch;    // If stalled and not closed: the edge to branch on.
};

// What it takes to apply fixings and come back to the present bound.
inline double RestartWork(const Part& part) { return 2 * part.scheduler.last(kRoundTask, 0); }

// Updates the part's best clustering and warm start. Its case then assumes the fixings, or is gone
// if it is closed. The part has an edge that is not forbidden.
Tightening Tighten(Part& part, const TightenOptions& options, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_TIGHTEN_H_
