#include "core/engine/schedule.h"

#include "core/search/enumerate.h"
#include "core/search/tighten.h"

namespace cubicut {
namespace {

// `reduce` must end soon, so it searches only what a search is likely to finish: any small part,
// and a larger one if its gap is a small share of its attraction.
constexpr uint32_t kAlwaysSearchedNodes = 64;
constexpr uint32_t kMostSearchedNodes = 400;
constexpr Cost kAttractionPerSearchedGap = 10;

// A stalled run of the bounds is idle if it removes under a tenth of the part. Another one seldom
// does better after two of those, or after one that removes under a hundredth.
constexpr size_t kSizePerIdleLoss = 10;
constexpr size_t kSizePerFutileLoss = 100;
constexpr int kMostIdleBounds = 2;

}  // namespace

Stage Schedule::Next(const Problem& problem, Cost gap, Budget& budget) const {
  const uint32_t nodes = problem.node_count;
  const bool bounds = rules_.Has(Rule::kBounds);
  const bool exact = rules_.Has(Rule::kExact);
  if (due_ == Stage::kRules) return Stage::kRules;
  if (due_ == Stage::kBounds && bounds && idle_bounds_ < kMostIdleBounds &&
      !(exact && nodes <= kMostEnumerated)) {
    return Stage::kBounds;
  }
  if (!exact || searched_) return Stage::kHandBack;
  if (solve_ || nodes <= kAlwaysSearchedNodes) return Stage::kSearch;
  return nodes <= kMostSearchedNodes &&
                 (!bounds || gap < problem.TotalAttraction(budget) / kAttractionPerSearchedGap)
             ? Stage::kSearch
             : Stage::kHandBack;
}

RuleSet Schedule::TakeRules(const Problem& problem) {
  RuleSet now = rules_;
  // On a large part the flows of the cut rules take far longer than the bounds, and fix far less.
  if (rules_.Has(Rule::kBounds) && idle_bounds_ == 0 && problem.node_count > kLargePart) {
    now.Remove({Rule::kEdgeCut, Rule::kTripleCut});
  }
  cut_rules_owed_ = now != rules_;
  return now;
}

void Schedule::BoundsFixedNothing() {
  idle_bounds_ = kMostIdleBounds;
  due_ = cut_rules_owed_ ? Stage::kRules : Stage::kSearch;
}

void Schedule::BoundsFixed(size_t size_before, size_t size, bool stalled) {
  const size_t loss = size_before - size;
  due_ = Stage::kRules;
  idle_bounds_ = !stalled || loss > size_before / kSizePerIdleLoss ? 0
                 : loss > size_before / kSizePerFutileLoss         ? idle_bounds_ + 1
                                                                   : kMostIdleBounds;
}

void Schedule::SearchEnded(bool improved) {
  searched_ = true;
  due_ = improved ? Stage::kBounds : Stage::kSearch;  // The smaller gap may fix more.
  if (improved) idle_bounds_ = 0;
}

void Schedule::Shrank(size_t size_before, size_t size) {
  if (size >= size_before / 2) return;
  // Less than half is a new problem, which deserves new attempts.
  idle_bounds_ = 0;
  searched_ = false;
}

}  // namespace cubicut
