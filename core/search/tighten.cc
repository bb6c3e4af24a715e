#include "core/search/tighten.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "core/heuristics/agglomeration.h"
#include "core/heuristics/local_search.h"
#include "core/relaxation/certificate.h"
#include "core/relaxation/families.h"
#include "core/search/branching.h"
#include "core/search/fixing.h"
#include "core/search/guidance.h"
#include "core/search/islands.h"
#include "core/search/pace.h"
#include "core/search/slack.h"

namespace cubicut {
namespace {

// Sweeps in a round: about as much work as finding its rows and proving its bound.
constexpr int kSweeps = 16;
constexpr int kSweepsWithTables = 12;
constexpr int kSweepsOfFactors = 8;

// Speeds are what a round gains over the gap that it leaves. A bound that is this fast will soon
// close the gap alone, or has values that are not worth rounding yet.
constexpr double kFastBound = 0.25;
constexpr double kVeryFastBound = 1;
// At a narrow gap the heuristics have little to win, so they wait for the strong rows, and while
// the bound moves at all.
constexpr double kNarrowGap = 0.005;
constexpr double kMovingBound = 0.05;
constexpr double kSlowBound = 0.15;  // It has done what it can, and leaves the rest to islands.

constexpr uint64_t kLongRound =
    100'000'000;  // Heuristics wait for a second round, but not so long.
constexpr uint64_t kWorkPerCreditWhileRising = 6;

// A rounding earns its work if it closes this share of the gap. Otherwise the pause grows.
constexpr Cost kGapPerUsefulRounding = 8;
constexpr int kLongestPause = 31;  // In roundings.

constexpr uint32_t kLeastNodesForIslands = 512;

// Going on afresh pays once the fixings join this share of the nodes.
constexpr double kWorthwhileJoins = 0.25;
// A search closes a gap of a few units sooner than patience does.
constexpr double kSearchedGapInUnits = 6;

// Every clustering's cost is a multiple of this.
Cost Granule(const Problem& problem, Budget& budget) {
  Cost granule = problem.repels() ? problem.unlisted.factor : 0;
  for (const std::vector<Cost>* costs : {&problem.edge_costs, &problem.triple_costs}) {
    for (Cost cost : *costs) {
      budget.Spend(2);
      if (cost == 0 || cost == kForbidden || (granule != 0 && cost % granule == 0)) continue;
      granule = std::gcd(granule, cost);
      if (granule <= 2) return 2;
    }
  }
  return std::max<Cost>(granule, 2);
}

// Falls back on all singletons, if the part has no better clustering.
Cost CostOfStart(Part& part, Budget& budget) {
  const Cost cost = part.best.empty() ? 1 : part.problem.Evaluate(part.best, budget);
  if (cost > 0) part.best = part.problem.Singletons();
  return std::min<Cost>(cost, 0);
}

class Tightener {
 public:
  Tightener(Part& part, const TightenOptions& options, Budget& budget)
      : part_(part),
        problem_(part.problem),
        options_(options),
        budget_(budget),
        start_(budget.work()),
        thorough_(options.effort == Effort::kFull || options.effort == Effort::kPatient),
        cubic_(problem_.triples.size() > 4 * problem_.edges.size()),
        granule_(Granule(problem_, budget)),
        lower_(-problem_.TotalAttraction(budget)),
        upper_(CostOfStart(part, budget)),
        relaxation_(std::in_place, problem_, std::exchange(part.warm, {}), budget, Guide()),
        pace_(options.effort, *relaxation_, lower_, upper_) {}

  Tightening Run() {
    for (int round = 0; !Done(); ++round) {
      const uint64_t before = budget_.work();
      const bool raised = Ascend(round);
      const uint64_t work = budget_.work() - before;
      if (!Done() && RoundingIsDue()) Round();
      if (!Done() && thorough_ && (round > 0 || work > kLongRound)) GiveHeuristicsTheirShare(work);
      if (!Done() && thorough_ && raised) TryIslands(/*stalled=*/false);
      Tell();
      if (Done()) break;
      if (std::optional<Fixings> fixings = FixIfWorthwhile())
        return Finish(*std::move(fixings), false);
      if (relaxation_->Rebalance()) {
        pace_.StartAfresh();
        certificate_is_present_ = false;
      }
      const Strength strength = pace_.strength();
      if (!pace_.GoOn(GapForPace()) || budget_.work() > options_.last_work) break;
      // A bound that has stalled has values worth rounding, however earlier ones fared.
      if (pace_.strength() != strength) next_rounding_ = pause_ = 0;
    }
    next_rounding_ = 0;
    if (!Done() && (options_.round || IsNearlyWhole(*relaxation_, budget_))) Round();
    if (!Done() && thorough_) GiveEachHeuristicATurn();
    if (!Done() && thorough_) TryIslands(/*stalled=*/true);
    Tell();
    if (Closed()) return {lower_, upper_, true, true, Fixings::Of(problem_, part_.best), kNoEdge};
    if (budget_.expired()) return {lower_, upper_, false, false, Fixings(problem_), kNoEdge};
    return Finish(Fix(), true);
  }

 private:
  // Other parts have no good clustering yet, or look for one unlike the best.
  const Labels* Guide() const {
    return thorough_ && StartsWithAgglomeration(problem_) ? &part_.best : nullptr;
  }
  bool Done() const { return Closed() || budget_.expired(); }
  Cost Target() const { return std::min(upper_, options_.cutoff) - options_.allowance; }
  bool Closed() const { return lower_ >= Target() || lower_ > Interesting(); }
  // The highest cost that a clustering of interest can have.
  Cost Interesting() const { return RoundUp(Target()) - granule_; }
  // Clusterings of interest have less slack than this.
  Cost Gap() const { return GapAbove(certificate_.bound); }
  Cost GapAbove(WideCost bound) const {
    return static_cast<Cost>(std::min<WideCost>(kForbidden, Interesting() + 1 - bound));
  }
  Cost GapForPace() const {
    const bool search_follows =
        options_.effort == Effort::kPatient || options_.effort == Effort::kRoot;
    const double least = search_follows ? kSearchedGapInUnits * relaxation_->unit() : 0;
    return std::max(GapAbove(ascent_), static_cast<Cost>(least));
  }
  bool GapIsWide() const { return RelativeGap(lower_, upper_) > kWideGap; }
  double Speed() const { return pace_.Speed(GapAbove(ascent_)); }
  Cost RoundUp(Cost cost) const {
    return cost + (cost % granule_ > 0 ? granule_ : 0) - cost % granule_;
  }

  void Tell() const {
    if (options_.listener) options_.listener(std::min(lower_, upper_), upper_, part_.best);
  }

  // Adds rows, sweeps, and proves the bound. Returns whether the ascent has risen.
  bool Ascend(int round) {
    if (relaxation_->Cluttered()) {
      relaxation_.emplace(problem_, relaxation_->Save([](EdgeId /*e*/) { return true; }), budget_,
                          Guide());
      certificate_.reduced.clear();  // It speaks of chords that are gone.
    }
    // Triple factors settle many conflicts before any row is needed.
    if (round > 0 || problem_.triples.empty() || pace_.strength() > Strength::kBasic) {
      AddRows(*relaxation_, pace_.strength(), budget_);
    }
    relaxation_->Sweep(relaxation_->lifted()  ? kSweeps
                       : cubic_               ? kSweepsOfFactors
                       : relaxation_->dense() ? kSweepsWithTables
                                              : kSweeps);
    if (budget_.expired()) return false;
    Certificate fresh(*relaxation_, budget_);
    const bool rose = certificate_.reduced.empty() || fresh.bound > ascent_;
    if (rose) ascent_ = fresh.bound;
    certificate_is_present_ = certificate_.reduced.empty() || fresh.bound > certificate_.bound;
    if (certificate_is_present_) certificate_ = std::move(fresh);
    pace_.Note(ascent_);
    RaiseLower();
    return rose;
  }

  void RaiseLower() {
    if (certificate_.bound <= lower_) return;
    lower_ = RoundUp(static_cast<Cost>(std::min<WideCost>(certificate_.bound, 0)));
  }

  bool RoundingIsDue() const {
    if (options_.effort == Effort::kBranch) return false;
    if (!StartsWithAgglomeration(problem_)) return true;
    // A rounding costs as much as a round, and must now beat a good clustering.
    return Speed() <= kVeryFastBound && (!GapIsWide() || IsNearlyWhole(*relaxation_, budget_));
  }

  void Round() {
    if (budget_.work() < next_rounding_ || AgreesWith(*relaxation_, part_.best, budget_)) return;
    const uint64_t before = budget_.work();
    const Cost old = upper_;
    const Metered metered(budget_, "rounding");
    Labels labels = RoundValues(*relaxation_, budget_);
    // Values that are a clustering already are seldom improved by moving nodes.
    if (!AgreesWith(*relaxation_, labels, budget_)) Descend(problem_, labels, budget_);
    upper_ = Combine(problem_, part_.best, labels, budget_);
    metered.Gained(old - upper_);
    pause_ =
        old - upper_ > Gap() / kGapPerUsefulRounding ? 0 : std::min(2 * pause_ + 1, kLongestPause);
    next_rounding_ = budget_.work() + pause_ * (budget_.work() - before);
  }

  void GiveHeuristicsTheirShare(uint64_t work) {
    // Large clusters under a faint repulsion are seldom proven, however narrow the gap.
    const bool seldom_proven = relaxation_->faint() && !relaxation_->dense();
    if (seldom_proven) work *= 2;
    const bool narrow = !seldom_proven && RelativeGap(lower_, upper_) < kNarrowGap;
    if (narrow && pace_.strength() == Strength::kBasic) return;
    if (Speed() > (GapIsWide() ? (work > kLongRound ? HUGE_VAL : kVeryFastBound)
                   : narrow    ? kMovingBound
                               : kFastBound))
      return;
    // A wide gap that shrinks at such a pace is not as hopeless as it looks.
    if (GapIsWide() && Speed() > kSlowBound) work /= kWorkPerCreditWhileRising;
    upper_ = part_.improver.TakeTurns(work, lower_, problem_, part_.best, upper_, budget_);
  }

  // A small part stalls before they have earned one.
  void GiveEachHeuristicATurn() {
    if (problem_.node_count > kLargePart) return;
    for (size_t turn = part_.improver.turns(); turn < kHeuristics.size() && !Done(); ++turn) {
      upper_ = part_.improver.TakeTurn(problem_, part_.best, upper_, budget_);
    }
  }

  void TryIslands(bool stalled) {
    if (problem_.node_count < kLeastNodesForIslands || GapIsWide()) return;
    if (budget_.work() >= options_.last_work) return;
    if (!stalled && static_cast<double>(Gap()) < relaxation_->unit() / 4) return;
    // Unless they need chords that cost nothing, strong rows are the cheaper way.
    if (!relaxation_->loose() && pace_.strength() == Strength::kBasic) return;
    const uint64_t work =
        std::min(IslandPace::Work(budget_.work() - start_), options_.last_work - budget_.work());
    const Metered metered(budget_, "islands");
    Certificate present =
        certificate_is_present_ ? Certificate() : Certificate(*relaxation_, budget_);
    Certificate& certificate = certificate_is_present_ ? certificate_ : present;
    if (!certificate.uses_multipliers) return;
    std::vector<NodeId> seeds = Slack(*relaxation_, certificate, part_.best).Nodes(budget_);
    if (!islands_.Due(seeds.size(), GapAbove(ascent_), Speed() < kSlowBound, stalled)) return;
    const Cost gap = Gap();
    CloseIslands(*relaxation_, std::move(seeds), certificate, part_.best, work, budget_);
    if (!certificate_is_present_ && present.bound > certificate_.bound)
      certificate_ = std::move(present);
    certificate_is_present_ = false;
    upper_ = problem_.Evaluate(part_.best, budget_);
    RaiseLower();
    metered.Gained(gap - Gap());
  }

  Fixings Fix() {
    // Where no node has attraction enough to be joined, a large part has next to no cuts either.
    const bool futile = problem_.node_count > kLargePart &&
                        CountJoinable(relaxation_->graph(), certificate_, Gap(), budget_) == 0;
    if (futile) return Fixings(problem_);
    if (Gap() == kForbidden) return Fixings(problem_);  // The true gap may be larger still.
    const Metered metered(budget_, "fixing");
    const Labels none;
    return FixByReducedCost(problem_, relaxation_->graph(), certificate_, Gap(),
                            upper_ <= options_.cutoff ? part_.best : none, budget_);
  }

  std::optional<Fixings> FixIfWorthwhile() {
    const Cost gap = Gap();
    if (gap > tried_gap_ / 2) return std::nullopt;
    const double enough = problem_.node_count * kWorthwhileJoins;
    if (CountJoinable(relaxation_->graph(), certificate_, gap, budget_) < enough)
      return std::nullopt;
    tried_gap_ = gap;
    Fixings fixings = Fix();
    if (fixings.joined.unions() < enough) return std::nullopt;
    return fixings;
  }

  Tightening Finish(Fixings fixings, bool stalled) {
    const Partition groups = fixings.joined.Groups();
    std::vector<bool> cut(relaxation_->graph().edge_slots());
    for (EdgeId e : fixings.cut) cut[e] = true;
    part_.warm = relaxation_->Save([&](EdgeId e) {
      const auto [u, v] = relaxation_->graph().edge(e);
      return !cut[e] && groups.group[u] != groups.group[v];
    });
    const EdgeId branch = stalled ? BranchingEdge(*relaxation_, fixings, budget_) : kNoEdge;
    return {lower_, upper_, false, branch != kNoEdge, std::move(fixings), branch};
  }

  Part& part_;
  const Problem& problem_;
  const TightenOptions& options_;
  Budget& budget_;
  const uint64_t start_;
  const bool thorough_;  // With the heuristics and islands.
  const bool cubic_;
  const Cost granule_;
  Cost lower_;
  Cost upper_;
  std::optional<Relaxation> relaxation_;  // Always there, but at times built anew.
  Certificate certificate_;               // The best so far.
  bool certificate_is_present_ = false;   // Of the present multipliers, and no islands.
  WideCost ascent_ = 0;                   // The best bound without islands.
  Pace pace_;
  IslandPace islands_{problem_.node_count};
  // What the last attempts at fixing and rounding were made with.
  Cost tried_gap_ = 4 * kForbidden;
  uint64_t next_rounding_ = 0;
  int pause_ = 0;
};

}  // namespace

Tightening Tighten(Part& part, const TightenOptions& options, Budget& budget) {
  return Tightener(part, options, budget).Run();
}

}  // namespace cubicut
