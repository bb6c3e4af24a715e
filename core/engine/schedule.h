// What runs when. Each part of the instance goes through these stages, and whatever a fixing leaves
// of it starts again at the top:
//
//   rules      the paper's rules, until none applies
//   bounds     until they stall, or fix so much that starting again is cheaper
//   search     once no part has an earlier stage left, the smallest part first
//   hand back  as a subproblem

#ifndef CUBICUT_CORE_ENGINE_SCHEDULE_H_
#define CUBICUT_CORE_ENGINE_SCHEDULE_H_

#include <cstddef>

#include "core/model/options.h"
#include "core/model/problem.h"

namespace cubicut {

enum class Stage { kRules, kBounds, kSearch, kHandBack };

// Where one part stands. Its successors inherit a copy.
class Schedule {
 public:
  Schedule(RuleSet rules, bool solve) : rules_(rules), solve_(solve) {}

  Stage Next(const Problem& problem, Cost gap, Budget& budget) const;

  // Starts the stage of the rules, and says which to run.
  RuleSet TakeRules(const Problem& problem);
  void RulesEnded(bool complete) { due_ = complete ? Stage::kBounds : Stage::kRules; }
  void BoundsFixedNothing();
  void BoundsFixed(size_t size_before, size_t size, bool stalled);
  void SearchEnded(bool improved);
  void Shrank(size_t size_before, size_t size);

 private:
  RuleSet rules_;
  bool solve_;
  Stage due_ = Stage::kRules;  // The earliest stage that it may need.
  int idle_bounds_ = 0;        // Runs of the bounds in a row that hardly shrank it.
  bool cut_rules_owed_ = false;
  bool searched_ = false;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_ENGINE_SCHEDULE_H_
