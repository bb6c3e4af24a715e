#include "core/engine/schedule.h"

#include <utility>

#include "core/heuristics/agglomeration.h"
#include "core/search/enumerate.h"
#include "core/search/tighten.h"

namespace cubicut {
namespace {

// `reduce` must end soon, so it searches only what a search is likely to finish: any small part,
// and a larger one if its gap is a small share of its attraction.
constexpr uint32_t kAlwaysSearchedNodes = 64;
constexpr uint32_t kMostSearchedNodes = 400;
constexpr Cost kAttractionPerSearchedGap = 10;
constexpr size_t kLargestSearched = 20'000;  // In nodes, edges and triples, if the gap is tiny.
constexpr Cost kAttractionPerTinyGap = 500;

// The rules are quick where they apply, and slow where their flows fail one after the other. There
// the bounds fix far more for the same work.
constexpr uint64_t kFirstRuleWork = 20'000'000;
constexpr uint64_t kFirstRuleWorkPerTerm = 30;
constexpr uint64_t kFirstRuleWorkPerLargeTerm = 25;

// Up to this size the rules take moments, and often leave little to agglomerate.
constexpr size_t kLargestRulesFirst = 50'000;

// On a large part these take long for what they fix.
constexpr RuleSet kRulesThatWait = {Rule::kSubsetJoin, Rule::kTriangleJoin, Rule::kTripleJoin,
                                    Rule::kEdgeCut, Rule::kTripleCut};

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
  const Cost attraction = problem.TotalAttraction(budget);
  const bool likely =
      nodes <= kMostSearchedNodes
          ? !bounds || gap < attraction / kAttractionPerSearchedGap
          : problem.size() <= kLargestSearched && gap < attraction / kAttractionPerTinyGap;
  return likely ? Stage::kSearch : Stage::kHandBack;
}

bool Schedule::Agglomerates(const Problem& problem, Stage next) {
  const bool waits =
      next == Stage::kRules && problem.size() <= kLargestRulesFirst && !problem.repels();
  return !waits && StartsWithAgglomeration(problem) && !std::exchange(agglomerated_, true);
}

bool Schedule::BoundsFollow() const {
  return rules_.Has(Rule::kBounds) && (solve_ || idle_bounds_ < kMostIdleBounds);
}

RuleSet Schedule::RulesFor(const Problem& problem) const {
  RuleSet now = rules_;
  if (BoundsFollow() && problem.node_count > kLargePart) now.Remove(kRulesThatWait);
  return now;
}

uint64_t Schedule::WorkForRules(const Problem& problem) const {
  if (!BoundsFollow()) return UINT64_MAX;
  if (problem.node_count > kLargePart) return kFirstRuleWorkPerLargeTerm * problem.size();
  return kFirstRuleWork + kFirstRuleWorkPerTerm * problem.size();
}

void Schedule::RulesEnded(const Problem& problem, bool again, bool out_of_work) {
  due_ = again ? Stage::kRules : Stage::kBounds;
  rules_owed_ = (out_of_work || RulesFor(problem) != rules_) && !solve_;
}

void Schedule::BoundsFixedNothing() {
  idle_bounds_ = kMostIdleBounds;
  due_ = rules_owed_ ? Stage::kRules : Stage::kSearch;
}

void Schedule::BoundsFixed(size_t size_before, size_t size, bool stalled) {
  const size_t loss = size_before - std::min(size, size_before);  // Listing all pairs adds some.
  due_ = Stage::kRules;
  was_patient_ &= stalled;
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
  was_patient_ = false;
}

}  // namespace cubicut
