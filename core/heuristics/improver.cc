#include "core/heuristics/improver.h"

#include <algorithm>

#include "core/heuristics/local_search.h"

namespace cubicut {
namespace {

// A turn must be long enough to repay its set-up, and grows with what has been spent.
constexpr double kLeastTurn = 50'000;
constexpr double kTurnPerTerm = 80;
constexpr double kTurnPerSpent = 0.25;

// They keep their full share until they have spent this much, or this many times what their last
// gain took.
constexpr double kPatienceInTurns = 8;
constexpr double kPatience = 3;
constexpr double kLongestPatience = 1.5e9;  // A few seconds. Later gains are small.

// Their work for each step of the proof, while they have patience and when they have none.
constexpr double kFullShare = 0.5;
constexpr double kFullShareAtWideGap = 2;
constexpr double kHopelessGap = 0.4;
constexpr double kFullShareAtHopelessGap = 6;
constexpr double kLeastShare = 0.05;
constexpr double kLeastShareIfLarge = 0.3;  // There a search will not find the optimum by the way.
constexpr uint32_t kLargeNodes = 200;
constexpr double kLeastShareAtWideGap = 0.3;

double FirstTurn(const Problem& problem) {
  return kLeastTurn + kTurnPerTerm * static_cast<double>(problem.size());
}

}  // namespace

double Improver::TurnLength(const Problem& problem) const {
  return std::max(FirstTurn(problem), kTurnPerSpent * spent_);
}

double Improver::Share(double gap, const Problem& problem) const {
  const bool hopeless = gap > kHopelessGap;
  const double earned = kPatienceInTurns * FirstTurn(problem) + kPatience * spent_at_gain_;
  const double patience = hopeless ? kLongestPatience : std::min(earned, kLongestPatience);
  const double hope = std::min(1.0, patience / (spent_ + 1));
  const double least = problem.node_count > kLargeNodes ? kLeastShareIfLarge : kLeastShare;
  if (gap <= kWideGap) return std::max(least, kFullShare * hope * hope);
  const double full = hopeless ? kFullShareAtHopelessGap : kFullShareAtWideGap;
  return std::max(kLeastShareAtWideGap, full * hope * hope);
}

Cost Improver::TakeTurns(uint64_t work, Cost lower, const Problem& problem, Labels& best, Cost cost,
                         Budget& budget) {
  const double gap = RelativeGap(lower, cost);
  credit_ += static_cast<double>(work) * Share(gap, problem);
  while (credit_ >= TurnLength(problem) && !budget.expired()) {
    cost = TakeTurn(problem, best, cost, budget);
    // The credit was for a gap that is gone.
    if (RelativeGap(lower, cost) < gap / 2) credit_ = std::min(credit_, 0.0);
  }
  return cost;
}

Cost Improver::TakeTurn(const Problem& problem, Labels& best, Cost cost, Budget& budget) {
  const size_t chosen = std::ranges::min_element(turns_) - turns_.begin();
  const Heuristic& heuristic = kHeuristics[chosen];
  const uint64_t start = budget.work();
  const Metered metered(budget, heuristic.name);
  // Long runs suit some problems and many short ones others, and the best heat varies too.
  const double work = std::max(FirstTurn(problem), TurnLength(problem) / (1 << random_.Below(4)));
  const double heat = heuristic.heat * (3 + random_.Below(6)) / 5;
  const Labels found =
      heuristic.run(problem, best, heat, static_cast<uint64_t>(work), random_, budget);
  const Cost now = Combine(problem, best, found, budget);
  metered.Gained(cost - now);

  const auto spent = static_cast<double>(budget.work() - start);
  ++taken_;
  credit_ -= spent;
  spent_ += spent;
  if (now < cost) spent_at_gain_ = spent_;
  // The one with the best record gets up to eight times the turns of one that finds nothing. A gain
  // counts in full unless it is tiny beside the last.
  const auto gain = static_cast<double>(cost - now);
  record_[chosen] = record_[chosen] * 0.9 + std::min(1.0, 16 * gain / (last_gain_ + 1));
  if (gain > 0) last_gain_ = gain;
  const double share = record_[chosen] / (*std::ranges::max_element(record_) + 1e-9);
  turns_[chosen] += 1 / (1 + 7 * share * share);
  return now;
}

Improver Improver::For(double share) const {
  Improver piece = *this;
  piece.credit_ *= share;
  piece.spent_ *= share;
  piece.spent_at_gain_ *= share;
  return piece;
}

}  // namespace cubicut
