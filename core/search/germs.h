// Finds a core for followers where the gap is too wide to join any two nodes.
//
// A germ is a set of nodes that would do as a core, if it were together. Each germ but the first
// would draw an earlier one after it. So where the first is broken all are, and each of them has
// slack of its own. Once that adds up to the gap, the first is together.

#ifndef CUBICUT_CORE_SEARCH_GERMS_H_
#define CUBICUT_CORE_SEARCH_GERMS_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "core/graph/graph.h"
#include "core/graph/node_heap.h"
#include "core/model/problem.h"

namespace cubicut {

class Germs {
 public:
  using Nodes = std::vector<NodeId>;
  // True only if `others` are together in every clustering of interest that has `core` together.
  using Draws = absl::FunctionRef<bool(const Nodes& core, const Nodes& others)>;

  // Each germ lies in one cluster of `best`, and has `enough` reduced attraction to the rest of it.
  Germs(const Graph& variables, const std::vector<Cost>& reduced, const Labels& best,
        WideCost enough, Budget& budget);

  // No node is in two germs.
  bool IsFree(NodeId v) const { return free_[v]; }
  void Take(NodeId v) { free_[v] = false; }

  // Returns a germ around a free node that is together in every clustering of interest with slack
  // below `gap`, or none.
  Nodes Sow(NodeId start, Cost gap, Draws draws);

 private:
  struct Germ {
    Nodes nodes;             // None if the free ones ran out.
    Nodes rim;               // Their neighbours.
    Cost hold = kForbidden;  // The least slack among them, if they are not together.
  };

  Germ Grow(NodeId start);

  const Graph& variables_;
  const std::vector<Cost>& reduced_;
  const Labels& best_;
  const WideCost enough_;
  Budget& budget_;
  std::vector<bool> free_;
  std::vector<Cost> attachment_;  // To the germ that grows.
  NodeHeap<Cost> next_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_GERMS_H_
