// Tells from the course of a dual bound when it has stalled. The first stall calls for the stronger
// families of cutting planes, and the second ends the ascent.

#ifndef CUBICUT_CORE_SEARCH_PACE_H_
#define CUBICUT_CORE_SEARCH_PACE_H_

#include <vector>

#include "core/relaxation/families.h"

namespace cubicut {

// With more nodes than this, branching hardly moves a bound.
inline constexpr uint32_t kMostSearchableNodes = 400;

enum class Effort {
  kQuick,    // The ascent goes on until the bound is slow.
  kPatient,  // It goes on until the bound has all but stopped, as before a long search.
  kBranch,   // It is at a node of a search, where branching soon beats waiting.
};

class Pace {
 public:
  // `bound` is the trivial lower bound, and `upper` the cost of the incumbent.
  Pace(Effort effort, const Relaxation& relaxation, Cost bound, Cost upper);

  Strength strength() const { return strength_; }

  // Ends a round with this best bound and gap, and returns whether the ascent should go on. If the
  // round has changed the step size, the ones before it say little.
  bool GoOn(WideCost bound, Cost gap, bool new_step_size);

 private:
  // The last `rounds` closed at most this share of the gap.
  struct Slow {
    size_t rounds;
    double share;
  };
  Slow Threshold() const;

  const Effort effort_;
  const bool searchable_;
  const bool sparse_;  // Where strong rows need chords, and so many rounds to take hold.
  Strength strength_;
  int fresh_starts_ = 0;
  std::vector<WideCost> history_;  // The best bound after each round of this strength.
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_PACE_H_
