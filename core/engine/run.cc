#include "core/engine/run.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/engine/agenda.h"
#include "core/engine/allowance.h"
#include "core/engine/global_bounds.h"
#include "core/engine/ledger.h"
#include "core/engine/reporter.h"
#include "core/engine/schedule.h"
#include "core/heuristics/insertion.h"
#include "core/heuristics/local_search.h"
#include "core/model/exact_form.h"
#include "core/relaxation/relaxation.h"
#include "core/rules/paper.h"
#include "core/search/enumerate.h"
#include "core/search/search.h"
#include "core/search/tighten.h"

namespace cubicut {
namespace {

// From this size on, even setting up the rules would make a run late.
constexpr size_t kSizeThatDelays = 100'000;

RuleSet EffectiveRules(const Options& options) {
  RuleSet rules = options.rules;
  if (options.solve) {
    rules.Add(Rule::kBounds);
    rules.Add(Rule::kExact);
  }
  if (options.proof) {
    RuleSet others = RuleSet::All();
    others.Remove(kRulesInProofs);
    rules.Remove(others);
  }
  return rules;
}

class Run {
 public:
  Run(const Instance& instance, const Options& options, Observer& observer, Budget& budget,
      const WorkLimits& limits)
      : instance_(instance),
        rules_(EffectiveRules(options)),
        options_(options),
        limits_(limits),
        allowance_(Allowance::For(InstanceSize::Of(instance), options)),
        budget_(budget),
        reporter_(observer, budget, instance.edges().size()),
        form_(ExactForm::Of(instance, budget)),
        ledger_(instance, form_.scale, budget) {
    if (rules_.Meets({Rule::kBounds, Rule::kExact})) {
      bounds_.emplace(ledger_, instance.node_count(), budget);
    }
  }

  Summary Go() && {
    OpenPart whole{
        {std::move(form_.problem), {}, {}, Random(options_.seed)}, {}, Schedule(rules_), {}};
    whole.origin = ledger_.Open(whole.part.problem, form_.node);
    DropLinksIfIdle(whole.part.problem);
    if (options_.proof) {
      proof_.emplace([this](std::string_view bytes) { reporter_.SendProof(bytes); });
      whole.part.proof = Case::Open(whole.part.problem, form_.scale, *proof_);
      if (!whole.part.problem.needs_links()) whole.part.proof.DropLinks();
    }
    search_work_ = 3 * limits_.search + limits_.per_term * whole.part.problem.size();
    if (bounds_) {
      FindFirstClustering(whole);
      AgglomerateIfDue(whole, Stage::kRules, FirstRule());
    }
    ListAllPairsIfDense(whole, 0);
    // The first step also splits off what is independent from the start.
    // Where repulsion is written out, it is missing between components, so those must be split.
    const bool must_split = instance_.repulsion() > 0 && !whole.part.problem.loads.repels();
    if (budget_.expired() && whole.part.problem.size() > kSizeThatDelays && !must_split) {
      agenda_.Add(std::move(whole));
    } else {
      RunRules(std::move(whole));
    }
    Drain();
    // Only `solve` has parts left.
    lifted_ = true;
    for (OpenPart& open : waiting_) open.schedule.LiftLimits();
    agenda_.Add(std::exchange(waiting_, {}));
    Drain();
    return Summarise();
  }

 private:
  void FindFirstClustering(OpenPart& whole) {
    const Problem& problem = whole.part.problem;
    Labels& best = whole.part.best;
    whole.bracket = bounds_->Open(problem, whole.origin);
    const Metered metered(budget_, "first clustering");
    best = Insert(problem, budget_);
    Cost cost = problem.Evaluate(best, budget_);
    if (cost > 0) cost = Combine(problem, best, problem.Singletons(), budget_);
    if (!options_.start.empty()) {
      const Labels start = form_.ToLabels(instance_.ConnectedParts(options_.start));
      cost = Combine(problem, best, start, budget_);
    }
    Listener(whole, FirstRule())(whole.bracket.lower, cost, best);
    metered.Gained(-cost);
  }

  void AgglomerateIfDue(OpenPart& open, Stage next, Rule rule) {
    if (budget_.expired() || !open.schedule.Agglomerates(open.part.problem, next)) return;
    const Metered metered(budget_, "agglomeration");
    const Cost cost = open.part.improver.Agglomerate(open.part.problem, open.part.best,
                                                     open.part.random, budget_);
    metered.Gained(open.bracket.upper - cost);
    Listener(open, rule)(open.bracket.lower, cost, open.part.best);
  }

  // A repulsion can hide an attraction that unconnected nodes would not get, though they pay the
  // rest.
  bool DropLinksIfIdle(Problem& problem) {
    return !hides_attraction_ && problem.DropLinksIfIdle(budget_);
  }

  uint64_t Room() const {
    return std::min(allowance_.room + (lifted_ ? allowance_.solve_room : 0), limits_.room);
  }
  // For the rows and branches of the part at hand.
  uint64_t RoomOf(const OpenPart& open) const {
    const uint64_t held = agenda_.bytes() + Allowance::kPerListedPair * open.listed_pairs;
    return Room() - std::min(Room(), held);
  }
  // Half of the room stays for the rules or the rows. `held` is for parts not yet on the agenda.
  bool AllPairsFit(const Problem& problem, uint64_t held) const {
    return problem.node_count <= kMostDenseNodes &&
           agenda_.bytes() + held + Allowance::kPerListedPair * problem.pair_count() <= Room() / 2;
  }

  // Then all rules apply, and tables of all pairs pay.
  void ListAllPairsIfDense(OpenPart& open, uint64_t held) {
    Problem& problem = open.part.problem;
    if (!problem.repels() || !AllPairsFit(problem, held)) return;
    // The bounds will need a chord for each pair in a cluster.
    uint64_t needed = problem.edges.size() + problem.node_count;
    std::vector<uint32_t> size(open.part.best.size());
    for (NodeId label : open.part.best) needed += size[label]++;
    if (problem.pair_count() <= limits_.pairs_per_edge * needed) ListAllPairsOf(open);
  }

  // Reaches have no strong rows beside them, and a long search is lost without those.
  bool SearchNeedsAllPairs(const OpenPart& open) {
    const Problem& problem = open.part.problem;
    return !open.schedule.limited() && problem.node_count > kMostEnumerated &&
           AllPairsFit(problem, 0) && RepelsFaintly(problem, budget_);
  }

  void ListAllPairsOf(OpenPart& open) {
    Problem& problem = open.part.problem;
    const std::vector<EdgeId> now = ListAllPairs(problem, budget_);
    open.part.proof.ListAllPairs();
    open.listed_pairs += problem.edges.size() - now.size();
    std::vector<EdgeId> origin(problem.edges.size(), kNoEdge);
    for (size_t e = 0; e < now.size(); ++e) origin[now[e]] = open.origin.edge[e];
    open.origin.edge = std::move(origin);
  }

  void Drain() {
    while (!agenda_.empty()) {
      OpenPart open = agenda_.Take();
      interrupted_ |= budget_.expired();
      const Cost gap = open.bracket.upper - open.bracket.lower;
      const Stage stage =
          interrupted_ ? Stage::kHandBack : open.schedule.Next(open.part.problem, gap, budget_);
      if (stage == Stage::kRules) {
        RunRules(std::move(open));
      } else if (bounds_ && gap == 0 && !interrupted_) {
        Settle(std::move(open), rules_.Has(Rule::kBounds) ? Rule::kBounds : Rule::kExact);
      } else if (stage == Stage::kPatientBounds && !open.postponed &&
                 agenda_.bytes() + open.bytes() <= Room() / 2) {
        agenda_.Postpone(std::move(open));
      } else if (stage == Stage::kSearch && SearchNeedsAllPairs(open)) {
        ListAllPairsOf(open);
        RunBounds(std::move(open), Stage::kPatientBounds);
      } else if (stage == Stage::kSearch) {
        RunSearch(std::move(open));
      } else if (stage != Stage::kHandBack) {
        RunBounds(std::move(open), stage);
      } else if (options_.solve && !lifted_ && !interrupted_) {
        PutOff(std::move(open));
      } else {
        HandBack(open);
      }
    }
  }

  // A pause of the bounds is dear, so the rules get at least as much as it costs.
  static uint64_t RulesTurn(const OpenPart& open) {
    const auto pause = static_cast<uint64_t>(open.paused_for_rules ? RestartWork(open.part) : 0);
    return std::max(open.schedule.RulesTurn(open.part.problem), pause);
  }

  void RunRules(OpenPart open) {
    PaperOutcome outcome{Fixings(open.part.problem), true, FirstRule()};
    bool out_of_work = false;
    const uint64_t start = budget_.work();
    if (rules_.Meets(RuleSet::Paper()) || rules_.Has(Rule::kTwinJoin)) {
      const Metered metered(budget_, "rules");
      const WorkCap cap(budget_, RulesTurn(open));
      outcome = RunPaperRules(open.part.problem, open.schedule.NextRules(), budget_,
                              [&](Rule rule, std::span<const Decision> decisions) {
                                for (const auto [edge, joined] : decisions) {
                                  ledger_.Fix(open.origin, edge, joined, rule);
                                }
                                Report(rule);
                              });
      out_of_work = budget_.expired();
    }
    open.schedule.RulesEnded(!outcome.complete && !out_of_work, out_of_work);
    // Only a turn that the scheduler gave is booked. The first wins most, and says little of it.
    if (std::exchange(open.paused_for_rules, false)) {
      const double steps = static_cast<double>(budget_.work() - start) + RestartWork(open.part);
      open.part.scheduler.Book(kRulesTask, steps,
                               outcome.fixings.Share(open.part.problem, budget_));
    }
    Advance(std::move(open), outcome.fixings, outcome.fixings.empty() ? FirstRule() : outcome.last);
  }

  // The patient run may take as much again.
  uint64_t BoundsLimit(Stage stage, size_t size) const {
    return (stage == Stage::kBounds ? 1 : 2) * (limits_.bounds + limits_.per_term * size);
  }

  void RunBounds(OpenPart open, Stage stage) {
    AgglomerateIfDue(open, Stage::kBounds, Rule::kBounds);
    const size_t size = open.part.problem.size();
    const uint64_t start = budget_.work();
    const uint64_t limit = BoundsLimit(stage, size);
    const uint64_t left = limit - std::min(limit, open.schedule.bounds_work());
    open.part.warm.room = RoomOf(open);
    const Tightening result =
        Tighten(open.part,
                {.effort = stage == Stage::kBounds ? Effort::kFull : Effort::kPatient,
                 .last_work = open.schedule.limited() ? start + left : UINT64_MAX,
                 .lower = open.bracket.lower,
                 .rules_turn = static_cast<double>(open.schedule.RulesTurn(open.part.problem)),
                 .listener = Listener(open, Rule::kBounds)},
                budget_);
    open.schedule.BoundsEnded(stage, budget_.work() - start, result.stalled,
                              !result.fixings.empty());
    if (result.fixings.empty()) {
      open.paused_for_rules = !result.stalled;
      agenda_.Add(std::move(open));
      return;
    }
    for (OpenPart& next : Advance(std::move(open), result.fixings, Rule::kBounds)) {
      next.schedule.BoundsFixed(size, next.part.problem.size(), result.stalled);
    }
  }

  void RunSearch(OpenPart open) {
    const Cost upper = open.bracket.upper;
    const uint64_t start = budget_.work();
    const uint64_t work = std::min(search_work_, limits_.search);
    const bool limited = open.schedule.limited();
    if (!limited || work > 0 || open.part.problem.node_count <= kMostEnumerated) {
      // Where `reduce` would now end with nothing more fixed, `solve` need not start again,
      // unless it was only a limit that ended the bounds.
      const bool stalled = open.schedule.bounds_work() <
                           BoundsLimit(Stage::kPatientBounds, open.part.problem.size());
      const auto go_on = [&] {
        lifted_ = options_.solve && stalled && agenda_.empty() && waiting_.empty() &&
                  open.bracket.upper == upper && open.bracket.lower < upper &&
                  !RepelsFaintly(open.part.problem, budget_);
        if (lifted_) open.schedule.LiftLimits();
        return lifted_;
      };
      open.part.warm.room = RoomOf(open);
      Search(open.part,
             {.last_work = limited ? start + 2 * work : UINT64_MAX,
              .listener = Listener(open, Rule::kExact),
              .improve = true,
              .bytes = limits_.search_bytes,
              .pause = limited ? start + work : UINT64_MAX,
              .go_on = go_on,
              .more_room = allowance_.solve_room},
             budget_);
      search_work_ -= std::min(search_work_, budget_.work() - start);
      if (open.bracket.lower >= open.bracket.upper) {
        Settle(std::move(open), Rule::kExact);
        return;
      }
    }
    open.schedule.SearchEnded(open.bracket.upper < upper);
    agenda_.Add(std::move(open));
  }

  // The parts that follow must have the room that `reduce` would give them.
  void PutOff(OpenPart open) {
    if (waiting_bytes_ + open.bytes() > allowance_.solve_room / 2) open.part.warm = {};
    waiting_bytes_ += open.bytes();
    waiting_.push_back(std::move(open));
  }

  void HandBack(const OpenPart& open) {
    ++subproblems_;
    const uint64_t start = budget_.work();
    reporter_.Send(ledger_.Close(open.part.problem, open.origin));
    budget_.Rewind(start);  // `solve` puts this off, and must count the same steps meanwhile.
  }

  // Its best clustering is proven.
  void Settle(OpenPart open, Rule rule) {
    open.part.proof = {};
    const Fixings all = Fixings::Of(open.part.problem, open.part.best);
    Advance(std::move(open), all, rule);
  }

  // Applies the fixings, and puts what they leave on the agenda. Returns those parts.
  std::span<OpenPart> Advance(OpenPart open, const Fixings& fixings, Rule rule) {
    const size_t size = open.part.problem.size();
    const bool limited = open.part.problem.limited();
    const Case proof = std::move(open.part.proof);
    Step step = Apply(std::move(open.part), fixings, budget_);
    step.Record(proof);
    offset_ += step.offset;
    const std::vector<Bracket> brackets = bounds_ ? bounds_->Follow(open.bracket, step, open.origin)
                                                  : std::vector<Bracket>(step.successors.size());
    std::vector<Origin> origins = ledger_.Follow(std::move(open.origin), step, rule);
    std::vector<OpenPart> parts;
    parts.reserve(origins.size());
    uint64_t held = 0;
    for (size_t k = 0; k < origins.size(); ++k) {
      OpenPart& next = parts.emplace_back(OpenPart{
          std::move(step.successors[k].part), std::move(origins[k]), open.schedule, brackets[k]});
      next.schedule.Shrank(size, next.part.problem.size());
      if (DropLinksIfIdle(next.part.problem)) {
        next.part.warm = {};  // Its separators hold only for connected clusters.
        next.part.proof.DropLinks();
        next.schedule.Unloaded();
      }
      next.listed_pairs = std::min<uint64_t>(open.listed_pairs, next.part.problem.edges.size());
      ListAllPairsIfDense(next, held);
      held += next.bytes();
      if (limited && !next.part.problem.loaded()) next.schedule.Unloaded();
    }
    step = {};  // Before the agenda grows.
    Report(rule);
    return agenda_.Add(std::move(parts));
  }

  BoundsListener Listener(OpenPart& open, Rule rule) {
    return [this, &open, rule](Cost lower, Cost upper, const Labels& labels) {
      bounds_->Record(open.bracket, {lower, upper}, labels, open.origin);
      Report(rule);
      agenda_.Serve(open.part, rule == Rule::kExact ? kSearchTask : kRoundTask,
                    [&](OpenPart& other, Cost cost) {
                      bounds_->Record(other.bracket, {other.bracket.lower, cost}, other.part.best,
                                      other.origin);
                      Report(rule);
                    });
    };
  }

  void Report(Rule rule) {
    const std::optional<Bounds> bounds = CurrentBounds();
    // A gap of 0 is worth the little that it takes to fix everything.
    if (options_.gap > 0 && bounds && Gap(*bounds) > 0 && Gap(*bounds) <= options_.gap) {
      gap_reached_ = true;
      budget_.Expire();
    }
    reporter_.Report(rule, ledger_, bounds);
  }

  std::optional<Bounds> CurrentBounds() {
    if (!bounds_) return std::nullopt;
    const Bracket best = bounds_->Best();
    return Bounds{form_.Value(best.lower), form_.Value(best.upper)};
  }

  // Setting up is booked on this one.
  Rule FirstRule() const {
    size_t index = 0;
    while (index + 1 < kRuleCount && !rules_.Has(static_cast<Rule>(index))) ++index;
    return static_cast<Rule>(index);
  }

  // Where links were dropped, a clustering short of the optimum may still gain by falling apart.
  void SetClusters(NodeGroups& clusters, Bounds& bounds) {
    clusters = NodeGroups::FromLabels(bounds_->labels());
    if (proof_) proof_->End(bounds_->Best().lower, instance_.ConnectedParts(bounds_->labels()));
    if (instance_.lifted().empty()) return;
    const std::vector<uint32_t> parts = instance_.ConnectedParts(bounds_->labels());
    const size_t before = clusters.size();
    clusters = NodeGroups::FromLabels(parts);
    if (clusters.size() == before) return;
    bounds.upper = std::clamp(instance_.Evaluate(parts), bounds.lower, bounds.upper);
  }

  Summary Summarise() {
    Summary summary;
    summary.outcome = subproblems_ == 0 ? Outcome::kSolved
                      : gap_reached_    ? Outcome::kGap
                      : interrupted_    ? Outcome::kTimeLimit
                                        : Outcome::kReduced;
    if (options_.solve && summary.outcome == Outcome::kReduced) {
      summary.reason = "the open branches of the search outgrew their memory";
    }
    if (!options_.start.empty()) summary.start_cost = instance_.Evaluate(options_.start);
    summary.nodes = instance_.node_count();
    summary.edges = instance_.edges().size();
    summary.triples = instance_.triples().size();
    summary.repeats = instance_.repeats();
    summary.self_loops = instance_.self_loops();
    summary.offset = form_.Value(offset_);
    summary.tolerance = form_.tolerance;
    summary.bounds = CurrentBounds();
    if (bounds_) SetClusters(summary.clusters, *summary.bounds);
    ledger_.Finish(summary, reporter_.stats());
    reporter_.Flush(ledger_);
    for (size_t index = 0; index < kRuleCount; ++index) {
      RuleStats& stats = reporter_.stats()[index];
      if (!rules_.Has(static_cast<Rule>(index)) && stats.edges + stats.triples == 0) continue;
      stats.name = kRuleNames[index];
      summary.rules.push_back(stats);
    }
    summary.seconds = reporter_.seconds();
    return summary;
  }

  const Instance& instance_;
  const RuleSet rules_;
  const bool hides_attraction_ = instance_.repulsion() > 0 &&
                                 std::ranges::any_of(instance_.lifted_costs(),
                                                     [](double cost) { return cost < 0; });
  const Options& options_;
  const WorkLimits limits_;
  const Allowance allowance_;
  Budget& budget_;
  Reporter reporter_;
  ExactForm form_;  // Its problem moves on.
  Ledger ledger_;
  std::optional<GlobalBounds> bounds_;  // Only with `bounds` or `exact`.
  std::optional<ProofWriter> proof_;
  Agenda agenda_{budget_};
  std::vector<OpenPart> waiting_;  // What `reduce` would have handed back.
  uint64_t waiting_bytes_ = 0;
  bool lifted_ = false;  // Whether `solve` has gone past `reduce`.
  uint64_t search_work_ = 0;
  uint64_t subproblems_ = 0;
  bool interrupted_ = false;
  bool gap_reached_ = false;
  Cost offset_ = 0;
};

}  // namespace

Summary RunEngine(const Instance& instance, const Options& options, Observer& observer,
                  Budget& budget, const WorkLimits& limits) {
  return Run(instance, options, observer, budget, limits).Go();
}

}  // namespace cubicut
