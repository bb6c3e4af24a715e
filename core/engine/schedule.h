// What runs when. Each part of the instance goes through these stages, and whatever a fixing leaves
// of it starts again at the top:
//
//   rules      the paper's rules, until none applies, or for a while if the bounds are to follow
//   bounds     in turn with the heuristics, until they stall, or fix so much that starting again is
//              cheaper; then `reduce` lets the rules finish
//   search     once no part has an earlier stage left, the smallest part first; `solve` first gives
//              the bounds a patient run
//   hand back  as a subproblem
//
// A greedy clustering comes before all of them. Agglomeration improves it once: before the rules on
// a large or repelling instance, and else before the bounds.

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

  // Whether a better clustering is due before that stage. It says so once at most.
  bool Agglomerates(const Problem& problem, Stage next);

  // Which rules their stage runs, and what it may spend.
  RuleSet RulesFor(const Problem& problem) const;
  uint64_t WorkForRules(const Problem& problem) const;
  bool patient_bounds_due() const { return solve_ && !was_patient_; }

  // `again`: they fixed so much that they must go on with the contracted problem.
  void RulesEnded(const Problem& problem, bool again, bool out_of_work);
  void WasPatient() { was_patient_ = true; }
  void BoundsFixedNothing();
  void BoundsFixed(size_t size_before, size_t size, bool stalled);
  void SearchEnded(bool improved);
  void Shrank(size_t size_before, size_t size);

 private:
  bool BoundsFollow() const;

  RuleSet rules_;
  bool solve_;
  Stage due_ = Stage::kRules;  // The earliest stage that it may need.
  int idle_bounds_ = 0;        // Runs of the bounds in a row that hardly shrank it.
  bool agglomerated_ = false;
  bool rules_owed_ = false;
  bool was_patient_ = false;
  bool searched_ = false;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_ENGINE_SCHEDULE_H_
