// A problem together with what is known of it, and how that knowledge passes to the smaller
// problems that fixings leave.

#ifndef CUBICUT_CORE_SEARCH_PART_H_
#define CUBICUT_CORE_SEARCH_PART_H_

#include <vector>

#include "core/heuristics/improver.h"
#include "core/model/problem.h"
#include "core/model/quotient.h"
#include "core/proof/case.h"
#include "core/relaxation/warm_start.h"
#include "core/search/tasks.h"

namespace cubicut {

struct Part {
  Problem problem;
  Labels best;  // The best clustering known; empty if none has been looked for.
  WarmStart warm;
  Random random = Random();  // For all that is tried on this part.
  Improver improver = {};
  PartScheduler scheduler = {};
  Case proof = {};  // Its table has the rows of `warm`.
};

// `upper` is the cost of the best clustering, and `rival` the promise of the proof.
Bid HeuristicsBid(Part& part, Cost lower, Cost upper, double rival, Budget& budget);
// Returns the new cost of the best clustering.
Cost TakeHeuristicsTurn(Part& part, Cost lower, Cost upper, Budget& budget);

struct Successor {
  Part part;
  // Its nodes and edges in the contracted problem.
  std::vector<NodeId> node;
  std::vector<EdgeId> edge;
};

// A contraction and the split that follows it.
struct Step {
  Cost offset = 0;  // kForbidden if the fixings cannot be obeyed.
  // The size of the contracted problem, and each old node and edge in it (kNoEdge: joined).
  uint32_t node_count = 0;
  size_t edge_count = 0;
  std::vector<NodeId> node;
  std::vector<EdgeId> edge;
  std::vector<Successor> successors;  // Nodes in none of them are finished clusters.

  // The clustering of the old problem that the successors' best ones make.
  Labels Lift() const;
  // Gives the successors their cases. The old one assumes the fixings, but for cuts between pieces
  // that nothing attracts across.
  void Record(const Case& old);
};

// A successor's best clustering is the part's own wherever that obeys the fixings.
Step Apply(const Part& part, const Fixings& fixings, Budget& budget);
// The same for a part that is no longer needed, which saves memory and time.
Step Apply(Part&& part, const Fixings& fixings, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_PART_H_
