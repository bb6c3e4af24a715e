// Judges from the course of a bound when stronger rows or islands are due, and when to stop.

#ifndef CUBICUT_CORE_SEARCH_PACE_H_
#define CUBICUT_CORE_SEARCH_PACE_H_

#include <vector>

#include "core/relaxation/families.h"
#include "core/search/tighten.h"

namespace cubicut {

class Pace {
 public:
  // With the bounds to start from.
  Pace(Effort effort, const Relaxation& relaxation, Cost bound, Cost upper);

  Strength strength() const { return strength_; }

  // Ends a round with this best bound.
  void Note(WideCost bound) { history_.push_back(bound); }
  // What the last round gained, over the gap that is left.
  double Speed(Cost gap) const;
  bool GoOn(Cost gap);
  // The ascent has changed its step, so its past says little.
  void StartAfresh();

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

// Islands are tried once the slack has drawn back to a few spots, again when those or the gap have
// halved, and a last time when the bound has stalled. Gaps here are those of the ascent alone.
class IslandPace {
 public:
  explicit IslandPace(uint32_t nodes);

  // `seeds` nodes have slack. If it returns true, they count as tried.
  bool Due(size_t seeds, Cost gap, bool slow, bool stalled);
  // For islands that follow so many steps of the bounds.
  static uint64_t Work(uint64_t steps);

 private:
  const uint32_t nodes_;
  size_t most_seeds_;
  Cost tried_gap_ = 4 * kForbidden;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_PACE_H_
