// Decides when the heuristics run on a problem, which of them, and for how long.
//
// They earn their work as a share of what the bound and the search spend. That share falls when
// they have long found nothing. Turns grow longer, since slower cooling finds more.

#ifndef CUBICUT_CORE_HEURISTICS_IMPROVER_H_
#define CUBICUT_CORE_HEURISTICS_IMPROVER_H_

#include <array>
#include <cstdint>

#include "core/heuristics/heuristics.h"

namespace cubicut {

// Beyond this gap no proof is in sight, and the clustering is all that a user gets.
inline constexpr double kWideGap = 0.12;

// The distance of two bounds, neither above 0, over the size of the lower one.
inline double RelativeGap(Cost lower, Cost upper) {
  return static_cast<double>(upper - lower) / static_cast<double>(1 - lower);
}

class Improver {
 public:
  // Credits `work` that the proof has had, which has reached `lower`, and takes the turns that this
  // pays for. `cost` is that of `best`. Returns the new cost.
  Cost TakeTurns(uint64_t work, Cost lower, const Problem& problem, Labels& best, Cost cost,
                 Budget& budget);
  // One turn, whatever the credit.
  Cost TakeTurn(const Problem& problem, Labels& best, Cost cost, Budget& budget);

  size_t turns() const { return taken_; }
  // The same for a piece that is this share of the problem.
  Improver For(double share) const;

 private:
  double TurnLength(const Problem& problem) const;
  double Share(double gap, const Problem& problem) const;

  Random random_;
  size_t taken_ = 0;
  double credit_ = 0;
  double spent_ = 0;
  double spent_at_gain_ = 0;  // When the last turn that found something ended.
  double last_gain_ = 0;
  // For each heuristic: its recent successes, and its turns, counting for less the more of those.
  std::array<double, kHeuristics.size()> record_ = {};
  std::array<double, kHeuristics.size()> turns_ = {};
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_IMPROVER_H_
