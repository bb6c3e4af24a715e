// The bounds and the best clustering of the whole instance, put together from those of its
// independent parts.
//
// A join may contradict a part's clustering and so make it worse for a while. That is why the best
// whole is kept apart from the current one.

#ifndef CUBICUT_CORE_ENGINE_GLOBAL_BOUNDS_H_
#define CUBICUT_CORE_ENGINE_GLOBAL_BOUNDS_H_

#include <cstdint>
#include <vector>

#include "core/engine/ledger.h"
#include "core/graph/marks.h"

namespace cubicut {

// A proven lower bound, and the cost of the best clustering.
struct Bracket {
  Cost lower = 0;
  Cost upper = 0;
};

class GlobalBounds {
 public:
  // Starts with all singletons.
  GlobalBounds(const Ledger& ledger, uint32_t node_count, Budget& budget);

  // Returns the bracket of the problem that is the whole instance.
  Bracket Open(const Problem& problem, const Origin& origin);
  // Takes what is better in `found`, whose clustering is `labels`, into a part's bracket.
  void Record(Bracket& bracket, Bracket found, const Labels& labels, const Origin& origin);
  // Replaces a part by the step's successors, and returns their brackets.
  std::vector<Bracket> Follow(Bracket bracket, Step& step, const Origin& origin);

  // The best that the whole has had. Brings `labels` up to date.
  Bracket Best();
  const std::vector<uint32_t>& labels() const { return best_labels_; }

 private:
  void SetLabels(const Labels& labels, const Origin& origin);

  const Ledger& ledger_;
  Budget& budget_;
  // What is decided, plus the brackets of all parts.
  WideCost lower_ = 0;
  WideCost upper_ = 0;
  Bracket best_;
  std::vector<uint32_t> labels_;
  std::vector<uint32_t> best_labels_;
  std::vector<NodeId> changed_;  // Where the two may differ.
  Marks is_changed_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_ENGINE_GLOBAL_BOUNDS_H_
