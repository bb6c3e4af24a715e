#include "core/search/tighten.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "core/heuristics/heuristics.h"
#include "core/heuristics/local_search.h"
#include "core/relaxation/certificate.h"
#include "core/relaxation/families.h"
#include "core/relaxation/relaxation.h"
#include "core/search/fixing.h"
#include "core/search/guidance.h"
#include "core/search/islands.h"

namespace cubicut {
namespace {

// Every clustering's cost is a multiple of this.
Cost Granule(const Problem& problem, Budget& budget) {
  Cost granule = 0;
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

class Tightener {
 public:
  Tightener(Part& part, const TightenOptions& options, Budget& budget)
      : part_(part),
        problem_(part.problem),
        options_(options),
        budget_(budget),
        start_(budget.work()),
        granule_(Granule(problem_, budget)),
        relaxation_(problem_, part.best, std::exchange(part.warm, {}), budget),
        lower_(-problem_.TotalAttraction(budget)) {
    if (!part.best.empty()) upper_ = problem_.Evaluate(part.best, budget);
    if (part.best.empty() || upper_ > 0) {
      part.best = problem_.Singletons();
      upper_ = 0;
    }
  }

  Tightening Run() {
    if (options_.effort == Effort::kBranch) strength_ = Strength::kStrong;
    for (int round = 0; !Closed() && !budget_.expired(); ++round) {
      Ascend(round);
      Tell();
      if (Closed() || budget_.expired()) break;
      if (std::optional<Fixings> fixings = FixIfWorthwhile()) {
        return Finish(*std::move(fixings), false);
      }
      const bool stalled = Stalled();
      if (budget_.work() > options_.last_work) break;
      if (!stalled) continue;
      // First try a better clustering and stronger rows; give up when those stall too.
      if (strength_ == Strength::kStrong) break;
      SearchHarder();
      strength_ = Strength::kStrong;
    }
    Tell();
    if (Closed()) return {lower_, upper_, true, true, Fixings::Of(problem_, part_.best), kNoEdge};
    return Finish(budget_.expired() ? Fixings(problem_) : Fix(), true);
  }

 private:
  Cost Target() const { return std::min(upper_, options_.cutoff) - options_.allowance; }
  bool Closed() const { return lower_ >= Target() || lower_ > Interesting(); }
  // The highest cost that a clustering of interest can have.
  Cost Interesting() const { return RoundUp(Target()) - granule_; }
  // Clusterings of interest have less slack than this.
  Cost Gap() const {
    return static_cast<Cost>(
        std::min<WideCost>(kForbidden, Interesting() + 1 - certificate_.bound));
  }
  Cost RoundUp(Cost cost) const {
    return cost + (cost % granule_ > 0 ? granule_ : 0) - cost % granule_;
  }

  void Tell() const {
    if (options_.listener) options_.listener(std::min(lower_, upper_), upper_, part_.best);
  }

  void Ascend(int round) {
    const bool branch = options_.effort == Effort::kBranch;
    // Triple factors settle many conflicts before any row is needed.
    if (round > 0 || branch || problem_.triples.empty()) AddRows(relaxation_, strength_, budget_);
    relaxation_.Sweep(problem_.triples.size() > 4 * problem_.edges.size() ? 8 : 16);
    if (budget_.expired()) return;
    const bool raised = Adopt(Certificate(relaxation_, budget_));
    if (Closed() || (branch && round != 1)) return;
    Round();
    if (raised) TryIslands();
  }

  // Whether the last few rounds closed too little of the gap. Each call ends a round.
  bool Stalled() {
    constexpr int kMostFreshStarts = 16;
    constexpr size_t kMostRounds = 1000;
    if (relaxation_.Rebalance() && ++fresh_starts_ <= kMostFreshStarts) history_.clear();
    history_.push_back(certificate_.bound);
    const auto slow = [&](size_t rounds, double share) {
      return history_.size() > rounds &&
             static_cast<double>(history_.back() - history_[history_.size() - 1 - rounds]) <=
                 share * static_cast<double>(Gap());
    };
    const bool stalled = options_.effort == Effort::kBranch ? slow(3, 0.3) : slow(6, 0.05);
    if (!stalled && history_.size() < kMostRounds) return false;
    history_.clear();
    return true;
  }

  // Gives each heuristic as much work as the bound has had.
  void SearchHarder() {
    if (options_.effort != Effort::kFull) return;
    const uint64_t now = budget_.work();
    const uint64_t work = std::min(now - start_, (options_.last_work - now) / 2);
    for (const Heuristic& heuristic : kHeuristics) {
      if (problem_.node_count > heuristic.most_nodes) continue;
      const Metered metered(budget_, heuristic.name);
      const Cost old = upper_;
      Offer(heuristic.run(problem_, part_.best, work, budget_));
      metered.Gained(old - upper_);
    }
  }

  // Returns whether it is the best so far.
  bool Adopt(Certificate fresh) {
    if (!certificate_.reduced.empty() && fresh.bound <= certificate_.bound) return false;
    certificate_ = std::move(fresh);
    if (certificate_.bound > lower_) {
      lower_ = RoundUp(static_cast<Cost>(std::min<WideCost>(certificate_.bound, 0)));
    }
    return true;
  }

  void Round() {
    if (budget_.work() < next_rounding_ || AgreesWith(relaxation_, part_.best, budget_)) return;
    const uint64_t before = budget_.work();
    const Cost old = upper_;
    Labels labels = RoundValues(relaxation_, budget_);
    // Values that are a clustering already are seldom improved by moving nodes.
    if (!AgreesWith(relaxation_, labels, budget_)) Descend(problem_, labels, budget_);
    Offer(labels);
    // Roundings that find nothing become rarer.
    pause_ = upper_ < old ? 0 : std::min(2 * pause_ + 1, 8);
    next_rounding_ = budget_.work() + pause_ * (budget_.work() - before);
  }

  // Runs once the slack has drawn back to a few spots, and again whenever those have halved.
  void TryIslands() {
    if (options_.effort != Effort::kFull || problem_.node_count <= kLargePart ||
        static_cast<double>(Interesting() - certificate_.bound) < relaxation_.unit() / 4) {
      return;
    }
    std::vector<NodeId> seeds = NodesWithSlack(relaxation_, certificate_, part_.best, budget_);
    if (seeds.empty() || seeds.size() > most_seeds_) return;
    most_seeds_ = seeds.size() / 2;
    const uint64_t work = 100'000'000 + 4 * (budget_.work() - start_);
    std::optional<Certificate> closed =
        CloseIslands(relaxation_, std::move(seeds), part_.best, work, budget_);
    upper_ = problem_.Evaluate(part_.best, budget_);
    if (closed) Adopt(*std::move(closed));
  }

  void Offer(const Labels& labels) { upper_ = Combine(problem_, part_.best, labels, budget_); }

  Fixings Fix() {
    if (Gap() == kForbidden) return Fixings(problem_);  // The true gap may be larger still.
    const Labels none;
    return FixByReducedCost(problem_, relaxation_.graph(), certificate_.reduced, Gap(),
                            upper_ <= options_.cutoff ? part_.best : none, budget_);
  }

  // Fixes if that removes a good share of the nodes, so that going on afresh is cheaper.
  std::optional<Fixings> FixIfWorthwhile() {
    const Cost gap = Gap();
    if (gap > tried_gap_ / 2) return std::nullopt;
    // A node can be joined only if it has that much attraction.
    std::vector<Cost> attraction(problem_.node_count);
    budget_.Spend(2 * certificate_.reduced.size());
    for (EdgeId e : Ids<EdgeId>(certificate_.reduced.size())) {
      if (certificate_.reduced[e] >= 0) continue;
      for (NodeId v : {relaxation_.graph().edge(e).u, relaxation_.graph().edge(e).v}) {
        attraction[v] = AddCosts(attraction[v], -certificate_.reduced[e]);
      }
    }
    const double enough = problem_.node_count / 4.0;
    if (std::ranges::count_if(attraction, [&](Cost sum) { return sum >= gap; }) < enough) {
      return std::nullopt;
    }
    tried_gap_ = gap;
    Fixings fixings = Fix();
    if (fixings.joined.unions() < enough) return std::nullopt;
    return fixings;
  }

  Tightening Finish(Fixings fixings, bool stalled) {
    const Partition groups = fixings.joined.Groups();
    std::vector<bool> cut(relaxation_.graph().edge_slots());
    for (EdgeId e : fixings.cut) cut[e] = true;
    part_.warm = relaxation_.Save(
        [&](EdgeId e) { return !cut[e] && !Inside(groups, relaxation_.graph().edge(e)); },
        Relaxation::Keep::kIfAny);
    const EdgeId branch = stalled ? MostDoubtful(relaxation_, fixings, budget_) : kNoEdge;
    return {lower_, upper_, false, branch != kNoEdge, std::move(fixings), branch};
  }

  Part& part_;
  const Problem& problem_;
  const TightenOptions& options_;
  Budget& budget_;
  const uint64_t start_;
  const Cost granule_;
  Relaxation relaxation_;
  Certificate certificate_;  // The best so far.
  Cost lower_;
  Cost upper_ = 0;
  Strength strength_ = Strength::kBasic;
  std::vector<WideCost> history_;  // The best bound after each round.
  int fresh_starts_ = 0;
  Cost tried_gap_ = 4 * kForbidden;
  size_t most_seeds_ = problem_.node_count / 32;
  uint64_t next_rounding_ = 0;
  int pause_ = 0;
};

}  // namespace

Tightening Tighten(Part& part, const TightenOptions& options, Budget& budget) {
  return Tightener(part, options, budget).Run();
}

}  // namespace cubicut
