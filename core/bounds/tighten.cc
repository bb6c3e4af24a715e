#include "core/bounds/tighten.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "core/bounds/certificate.h"
#include "core/bounds/cycles.h"
#include "core/bounds/fixing.h"
#include "core/bounds/guidance.h"
#include "core/bounds/islands.h"
#include "core/bounds/local_search.h"
#include "core/bounds/relaxation.h"
#include "core/bounds/tabu.h"
#include "core/bounds/tune.h"
#include "core/bounds/two_partitions.h"

namespace cubicut {
namespace {

// Every clustering's cost is a multiple of this.
Cost Granule(const Problem& problem, Budget& budget) {
  Cost granule = 0;
  for (const std::vector<Cost>* costs : {&problem.edge_costs, &problem.triple_costs}) {
    for (Cost cost : *costs) {
      budget.Spend(2);
      if (cost == kForbidden || (granule != 0 && cost % granule == 0)) continue;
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
    const bool branch = options_.effort == Effort::kBranch;
    const size_t window = branch ? TUNE(BWIN, 3) : TUNE(WIN, 6);
    const double least_rise = branch ? TUNE(BRISE, 0.2) : TUNE(RISE, 0.05);
    partitions_ = branch;
    std::vector<WideCost> history;
    bool searched = options_.effort != Effort::kFull;
    for (int round = 0; !Closed() && !budget_.expired(); ++round) {
      if (round > 0 || branch || problem_.triples.empty()) Separate();
      relaxation_.Sweep(problem_.triples.size() > 4 * problem_.edges.size() ? TUNE(TSWEEPS, 8)
                                                                            : TUNE(SWEEPS, 20));
      Certificate current(relaxation_, budget_);
      last_ = current.bound;
      if (current.bound < Interesting() && (!branch || round == 1)) {
        Round();
        if (static_cast<double>(Interesting() - current.bound) >
            TUNE(IGAP, 0.25) * relaxation_.unit())
          TryIslands(current);
      }
      Adopt(std::move(current));
      if (options_.listener) options_.listener(std::min(lower_, upper_), upper_, part_.best);
      if (TUNE(LOG, 0) > (branch ? 1 : 0)) {
        size_t frac = 0;
        for (EdgeId e : problem_.edge_ids())
          frac += relaxation_.value(e) > 0.02 && relaxation_.value(e) < 0.98;
        fprintf(stderr,
                "n %u m %zu t %zu round %d rows %zu nnz %zu vars %zu frac %zu gap %.6f best %.6f "
                "up %.3f work %.1fM %s\n",
                problem_.node_count, problem_.edges.size(), problem_.triples.size(), round,
                relaxation_.rows().size(), relaxation_.rows().terms.size(),
                relaxation_.graph().edge_slots(), frac,
                double(Target() - last_) / relaxation_.unit(), double(Gap()) / relaxation_.unit(),
                upper_ / relaxation_.unit(), (budget_.work() - start_) / 1e6,
                partitions_ ? "P" : "");
      }
      if (Closed()) break;
      if (std::optional<Fixings> fixings = FixIfWorthwhile())
        return Finish(*std::move(fixings), false);

      history.push_back(certificate_.bound);
      if (history.size() <= window) continue;
      const auto rise =
          static_cast<double>(certificate_.bound - history[history.size() - 1 - window]);
      if (rise > least_rise * static_cast<double>(Gap()) && round < 2000) continue;
      history.clear();
      if (!searched && problem_.node_count <= kMostTabuNodes) {
        searched = true;
        Offer(TabuSearch(problem_, part_.best, (budget_.work() - start_) * TUNE(TABU, 1), budget_));
      }
      if (std::exchange(partitions_, true)) break;
    }
    if (options_.listener) options_.listener(std::min(lower_, upper_), upper_, part_.best);
    if (Closed()) {
      return {lower_, upper_, true, true, Fixings::Of(problem_, part_.best), kNoEdge};
    }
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

  void Separate() {
    relaxation_.TidyRows();
    AddCycles(relaxation_, budget_);
    if (partitions_ && TUNE(PART, 1)) AddTwoPartitions(relaxation_, budget_);
  }

  void Adopt(Certificate fresh) {
    if (!certificate_.reduced.empty() && fresh.bound <= certificate_.bound) return;
    certificate_ = std::move(fresh);
    if (certificate_.bound > lower_) {
      lower_ = RoundUp(static_cast<Cost>(std::min<WideCost>(certificate_.bound, 0)));
    }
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
  void TryIslands(const Certificate& current) {
    if (options_.effort != Effort::kFull || problem_.node_count <= kLargePart) return;
    std::vector<NodeId> seeds = NodesWithSlack(relaxation_, current, part_.best, budget_);
    if (TUNE(LOG, 0)) fprintf(stderr, "seeds %zu\n", seeds.size());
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
    const double enough = TUNE(SHRINK, 0.25) * problem_.node_count;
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
  WideCost last_ = 0;
  Cost lower_;
  Cost upper_ = 0;
  bool partitions_ = false;
  Cost tried_gap_ = 4 * kForbidden;
  size_t most_seeds_ = problem_.node_count * TUNE(SEEDS, 0.03);
  uint64_t next_rounding_ = 0;
  int pause_ = 0;
};

}  // namespace

Tightening Tighten(Part& part, const TightenOptions& options, Budget& budget) {
  return Tightener(part, options, budget).Run();
}

}  // namespace cubicut
