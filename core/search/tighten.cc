#include "core/search/tighten.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "core/heuristics/local_search.h"
#include "core/model/unsound.h"
#include "core/relaxation/certificate.h"
#include "core/relaxation/families.h"
#include "core/search/branching.h"
#include "core/search/fixing.h"
#include "core/search/followers.h"
#include "core/search/guidance.h"
#include "core/search/islands.h"
#include "core/search/pace.h"
#include "core/search/regions.h"
#include "core/search/slack.h"

namespace cubicut {
namespace {

// Sweeps in a round: about as much work as finding its rows and proving its bound.
constexpr int kSweeps = 16;
constexpr int kSweepsWithTables = 12;
constexpr int kSweepsOfFactors = 8;

// What turns are expected to take before one has been measured. The first round on a sparse part
// must find its long cycles or make its chords.
constexpr double kRoundPerTerm = 60;
constexpr double kRoundPerSparseTerm = 300;
constexpr double kRoundingPerTerm = 50;
constexpr double kIslandsPerSeed = 10'000;
constexpr double kNodesPerIsland = 400;  // Closer seeds run together, into dearer islands.

// Islands need room between them.
constexpr uint32_t kLeastNodesForIslands = 512;
constexpr uint32_t kNodesPerSeed = 4;

// Going on afresh pays once the fixings join this share of the nodes.
constexpr double kWorthwhileJoins = 0.25;
// Below this share of the edges, they do not repay it even when they have waited for their turn.
constexpr double kLeastFixed = 0.01;
// A search closes a gap of a few units sooner than patience does.
constexpr double kSearchedGapInUnits = 6;

// Every clustering's cost is a multiple of this.
Cost Granule(const Problem& problem, Budget& budget) {
  Cost granule = problem.repels() ? problem.loads.factor : 0;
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
        upper_(CostOfStart(part, budget)) {
    certificate_.bound = lower_;
  }

  Tightening Run() {
    bool going = true;
    while (going && !Done()) {
      const auto task = static_cast<Task>(part_.scheduler.Next(Bids()));
      std::optional<Fixings> fixings;
      if (task == kRulesTask) fixings.emplace(problem_);
      if (task == kFixingTask) fixings = FixInTurn();
      if (!fixings && task != kIslandsTask) fixings = FixIfWorthwhile();
      if (fixings) return Finish(*std::move(fixings), false);
      if (task == kHeuristicsTask) upper_ = TakeHeuristicsTurn(part_, Proven(), upper_, budget_);
      if (task == kRoundingTask) Round();
      if (task == kIslandsTask) TryIslands();
      if (task == kRoundTask) Ascend();
      Tell();
      if (task == kRoundTask && !Done()) going = GoOn();
    }
    if (!Done() && (options_.round || IsNearlyWhole(*relaxation_, budget_))) Round();
    if (!Done() && CountSeeds()) TryIslands();
    Tell();
    if (Done()) RecordBound();
    if (Closed()) part_.proof = {};
    if (Closed()) return {lower_, upper_, true, true, Fixings::Of(problem_, part_.best), kNoEdge};
    if (budget_.expired()) return {lower_, upper_, false, false, Fixings(problem_), kNoEdge};
    return Finish(FixThoroughly(), true);
  }

 private:
  // Other parts have no good clustering yet, or look for one unlike the best.
  const Labels* Guide() const {
    return thorough_ && StartsWithAgglomeration(problem_) ? &part_.best : nullptr;
  }
  Cost Proven() const { return std::max(lower_, options_.lower); }
  bool Done() const { return Closed() || budget_.expired(); }
  Cost Target() const { return std::min(upper_, options_.cutoff) - options_.allowance; }
  bool Closed() const { return Proven() >= Target() || lower_ > Interesting(); }
  // The highest cost that a clustering of interest can have.
  Cost Interesting() const { return RoundUp(Target()) - granule_; }
  // Clusterings of interest have less slack than this.
  Cost Gap() const { return GapAbove(Best().bound); }
  const Certificate& Best() const { return with_islands_ ? *with_islands_ : certificate_; }
  Cost GapAbove(WideCost bound) const {
    return static_cast<Cost>(std::min<WideCost>(kForbidden, Interesting() + 1 - bound));
  }
  Cost GapForPace() const {
    const bool search_follows =
        options_.effort == Effort::kPatient || options_.effort == Effort::kRoot;
    const double least = search_follows ? kSearchedGapInUnits * relaxation_->unit() : 0;
    return std::max(GapAbove(certificate_.bound), static_cast<Cost>(least));
  }
  Cost RoundUp(Cost cost) const {
    return cost + (cost % granule_ > 0 ? granule_ : 0) - cost % granule_;
  }

  double ShareOfGap(WideCost gain) const {
    return static_cast<double>(gain) / static_cast<double>(upper_ - certificate_.bound + gain + 1);
  }
  double Since(uint64_t work) const { return static_cast<double>(budget_.work() - work); }

  void Tell() const {
    CheckBounds(lower_, upper_);
    if (options_.listener) options_.listener(lower_, upper_, part_.best);
  }

  PartScheduler::Bids Bids() const {
    const double terms = SweptTerms(problem_);
    const PartScheduler& scheduler = part_.scheduler;
    PartScheduler::Bids bids = {};
    const double doubt = Standing{Proven(), upper_, scheduler.spent()}.Doubt(problem_);
    const bool sparse = problem_.repels() || Guide() != nullptr;
    const double round =
        scheduler.last(kRoundTask, terms * (sparse ? kRoundPerSparseTerm : kRoundPerTerm));
    bids[kRoundTask] = {round, (problem_.repels() ? 0.15 : 1) * (1 - doubt)};
    if (values_are_new_ && options_.effort != Effort::kBranch) {
      bids[kRoundingTask] = {scheduler.last(kRoundingTask, kRoundingPerTerm * terms),
                             0.3 * (1 - doubt)};
    }
    if (!thorough_) return bids;
    bids[kHeuristicsTask] = HeuristicsBid(part_, Proven(), upper_,
                                          scheduler.Promise(kRoundTask, bids[kRoundTask]), budget_);
    if (!relaxation_) return bids;
    if (const double pause = RestartWork(part_); options_.rules_turn > 0) {
      bids[kRulesTask] = {std::max(options_.rules_turn, pause) + pause, 0.1};
    }
    if (const auto seeds = static_cast<double>(seeds_); seeds > 0) {
      const double crowding = 1 + kNodesPerIsland * seeds / problem_.node_count;
      bids[kIslandsTask] = {0.3 * round + kIslandsPerSeed * seeds * crowding, 1};
    }
    if (Gap() < fixed_gap_) bids[kFixingTask] = {scheduler.last(kFixingTask, RestartWork(part_))};
    return bids;
  }

  bool GoOn() {
    if (relaxation_->Rebalance()) {
      pace_->StartAfresh();
      certificate_is_present_ = false;
    }
    const Strength strength = pace_->strength();
    if (!pace_->GoOn(GapForPace()) || budget_.work() > options_.last_work) return false;
    // New rows start afresh, and a bound that has stalled has values worth rounding.
    if (pace_->strength() != strength) {
      part_.scheduler.Forget(kRoundTask);
      part_.scheduler.Forget(kRoundingTask);
    }
    if (Gap() < counted_gap_ - counted_gap_ / 4) CountSeeds();
    return true;
  }

  // Adds rows, sweeps, and proves the bound.
  void Ascend() {
    const uint64_t start = budget_.work();
    const WideCost before = relaxation_ ? certificate_.bound : Proven();
    const bool first = !relaxation_;
    if (first) {
      relaxation_.emplace(problem_, std::exchange(part_.warm, {}), budget_, Guide());
      pace_.emplace(options_.effort, *relaxation_, lower_, upper_);
    }
    if (relaxation_->Cluttered()) {
      RecordBound();
      relaxation_.emplace(problem_, relaxation_->Save([](EdgeId /*e*/) { return true; }), budget_,
                          Guide());
      certificate_.reduced.clear();  // It speaks of chords that are gone.
      with_islands_.reset();
    }
    if (part_.proof) relaxation_->KeepReasons();
    certificate_is_present_ = false;
    // Triple factors settle many conflicts before any row is needed.
    if (!first || problem_.triples.empty() || pace_->strength() > Strength::kBasic) {
      // A family that takes long beside all work so far pauses, so that others have a turn.
      const double most =
          std::max(600 * static_cast<double>(problem_.size()), part_.scheduler.spent() / 4);
      AddRows(*relaxation_, pace_->strength(), part_.random, budget_, static_cast<uint64_t>(most));
    }
    relaxation_->Sweep(relaxation_->extended() ? kSweeps
                       : cubic_                ? kSweepsOfFactors
                       : relaxation_->dense()  ? kSweepsWithTables
                                               : kSweeps);
    if (budget_.expired()) return;
    Certificate fresh(*relaxation_, budget_);
    certificate_is_present_ = certificate_.reduced.empty() || fresh.bound > certificate_.bound;
    if (certificate_is_present_) certificate_ = std::move(fresh);
    if (certificate_is_present_ && part_.proof) {
      unrecorded_ =
          certificate_.uses_multipliers ? Multipliers(*relaxation_, budget_) : Multipliers();
    }
    if (certificate_.bound >= Best().bound) with_islands_.reset();
    // Values that still lead to better clusterings are worth patience too.
    const Cost improved = options_.effort == Effort::kPatient ? first_upper_ - upper_ : 0;
    pace_->Note(certificate_.bound + improved);
    RaiseLower();
    values_are_new_ = true;
    part_.scheduler.Book(kRoundTask, Since(start),
                         ShareOfGap(std::max<WideCost>(certificate_.bound - before, 0)));
  }

  void RecordBound() {
    if (!unrecorded_) return;
    part_.proof.Bound(*unrecorded_, *relaxation_,
                      certificate_is_present_ && certificate_.uses_multipliers);
    unrecorded_.reset();
  }

  void RaiseLower() {
    CheckBounds(Best().bound, upper_);
    if (Best().bound > lower_) lower_ = RoundUp(static_cast<Cost>(Best().bound));
  }

  void Round() {
    const uint64_t start = budget_.work();
    if (!std::exchange(values_are_new_, false) || AgreesWith(*relaxation_, part_.best, budget_))
      return;
    const Cost old = upper_;
    const Metered metered(budget_, "rounding");
    Labels labels = RoundValues(*relaxation_, part_.random, budget_);
    // Values that are a clustering already are seldom improved by moving nodes.
    if (!AgreesWith(*relaxation_, labels, budget_)) {
      Descend(Incidence(problem_, budget_), labels, part_.random, budget_);
    }
    upper_ = Combine(problem_, part_.best, labels, budget_);
    metered.Gained(old - upper_);
    part_.scheduler.Book(kRoundingTask, Since(start), ShareOfGap(old - upper_));
  }

  // Returns whether islands could be tried.
  bool CountSeeds() {
    seeds_ = 0;
    if (!thorough_ || problem_.node_count < kLeastNodesForIslands) return false;
    // A cluster may be connected outside an island, and a proof has no step for one.
    if (problem_.needs_links() || part_.proof) return false;
    // Unless they need chords that cost nothing, strong rows are the cheaper way.
    if (!relaxation_->loose() && pace_->strength() == Strength::kBasic) return false;
    if (budget_.work() >= options_.last_work || certificate_.bound == islands_bound_) return false;
    counted_gap_ = Gap();
    const Certificate present =
        certificate_is_present_ ? Certificate() : Certificate(*relaxation_, budget_);
    const size_t seeds =
        Slack(*relaxation_, certificate_is_present_ ? certificate_ : present, part_.best)
            .Nodes(budget_)
            .size();
    if (seeds <= problem_.node_count / kNodesPerSeed) seeds_ = seeds;
    return seeds_ > 0;
  }

  void TryIslands() {
    const uint64_t start = budget_.work();
    const Metered metered(budget_, "islands");
    seeds_ = 0;
    islands_bound_ = certificate_.bound;
    Certificate certificate(*relaxation_, budget_);
    if (!certificate.uses_multipliers) return;
    const Cost gap = Gap();
    const uint64_t work = 100'000'000 + 4 * (start - start_);
    CloseIslands(*relaxation_, Slack(*relaxation_, certificate, part_.best).Nodes(budget_),
                 certificate, part_.best,
                 std::min(work, options_.last_work - std::min(start, options_.last_work)),
                 part_.random, budget_);
    if (certificate.bound > Best().bound) with_islands_ = std::move(certificate);
    upper_ = problem_.Evaluate(part_.best, budget_);
    RaiseLower();
    metered.Gained(gap - Gap());
    part_.scheduler.Book(kIslandsTask, Since(start),
                         static_cast<double>(gap - Gap()) / static_cast<double>(gap));
  }

  std::optional<Fixings> FixInTurn() {
    const uint64_t start = budget_.work();
    fixed_gap_ = Gap();
    Fixings fixings = FixThoroughly();
    const double share = fixings.Share(problem_, budget_);
    part_.scheduler.Book(kFixingTask, Since(start) + RestartWork(part_), share);
    if (share < kLeastFixed) return std::nullopt;
    return fixings;
  }

  // Islands narrow the gap, but leave no slack inside them. So each certificate has its use.
  Fixings Fix() {
    Fixings fixings = FixBy(Best());
    if (with_islands_) fixings.Add(FixBy(certificate_, fixings.joined.Groups().group), budget_);
    return fixings;
  }

  // Adds what holds only for optima. A proof has no steps for that.
  Fixings FixThoroughly() {
    Fixings fixings = Fix();
    if (!thorough_ || upper_ > options_.cutoff || part_.proof || problem_.needs_links())
      return fixings;
    fixings.Add(FixInRegions(*relaxation_, part_.best, budget_), budget_);
    if (Gap() < kForbidden) {
      JoinFollowers(problem_, relaxation_->graph(), Best().reduced, Gap(), part_.best,
                    fixings.joined, budget_);
    }
    return fixings;
  }

  Fixings FixBy(const Certificate& certificate, const Labels& known = {}) {
    const Cost gap = GapAbove(certificate.bound);
    // Where no node has attraction enough to be joined, a large part has next to no cuts either.
    const bool futile = problem_.node_count > kLargePart &&
                        CountJoinable(relaxation_->graph(), certificate, gap, budget_) == 0;
    if (futile) return Fixings(problem_);
    if (gap == kForbidden) return Fixings(problem_);  // The true gap may be larger still.
    const Metered metered(budget_, "fixing");
    const Labels none;
    return FixByReducedCost(problem_, relaxation_->graph(), certificate, gap,
                            upper_ <= options_.cutoff ? part_.best : none, budget_,
                            part_.proof ? &reasons_ : nullptr, known);
  }

  std::optional<Fixings> FixIfWorthwhile() {
    const Cost gap = Gap();
    if (!relaxation_ || gap > tried_gap_ / 2) return std::nullopt;
    const double enough = problem_.node_count * kWorthwhileJoins;
    if (CountJoinable(relaxation_->graph(), Best(), gap, budget_) < enough) return std::nullopt;
    tried_gap_ = gap;
    Fixings fixings = Fix();
    if (fixings.joined.unions() < enough) return std::nullopt;
    return fixings;
  }

  Tightening Finish(Fixings fixings, bool stalled) {
    RecordBound();
    if (!fixings.empty()) part_.proof = part_.proof.Fix(*relaxation_, fixings, reasons_);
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
  const Cost first_upper_ = upper_;
  std::optional<Relaxation> relaxation_;     // From the first round on; at times built anew.
  Certificate certificate_;                  // The best so far, without islands.
  std::optional<Certificate> with_islands_;  // Only while it is better still.
  bool certificate_is_present_ = false;      // Of the present multipliers.
  std::optional<Multipliers> unrecorded_;    // Those of certificate_, until the proof has them.
  FixingReasons reasons_;                    // Of the last fixings, for the proof.
  std::optional<Pace> pace_;
  bool values_are_new_ = false;  // Since the last rounding.
  size_t seeds_ = 0;             // The nodes with slack, if islands could be tried.
  WideCost islands_bound_ = 1;   // When they last were.
  // The gaps at the last count of seeds, turn of fixing, and fixing out of turn.
  Cost counted_gap_ = kForbidden;
  Cost fixed_gap_ = kForbidden;
  Cost tried_gap_ = 4 * kForbidden;
};

}  // namespace

Tightening Tighten(Part& part, const TightenOptions& options, Budget& budget) {
  return Tightener(part, options, budget).Run();
}

}  // namespace cubicut
