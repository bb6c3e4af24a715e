#include "core/engine/run.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/engine/global_bounds.h"
#include "core/engine/ledger.h"
#include "core/engine/reporter.h"
#include "core/engine/schedule.h"
#include "core/heuristics/agglomeration.h"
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

// A part that is neither solved nor handed back yet.
struct OpenPart {
  Part part;
  Origin origin;
  Schedule schedule;
  Bracket bracket;  // Its upper end is the cost of part.best, or of all singletons.
};

RuleSet EffectiveRules(const Options& options) {
  RuleSet rules = options.rules;
  if (options.solve) {
    rules.Add(Rule::kBounds);
    rules.Add(Rule::kExact);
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
        budget_(budget),
        reporter_(observer, budget, instance.edges().size()),
        form_(ExactForm::Of(instance, budget)),
        ledger_(instance, form_.scale, budget) {
    if (rules_.Meets({Rule::kBounds, Rule::kExact})) {
      bounds_.emplace(ledger_, instance.node_count(), budget);
    }
  }

  Summary Go() && {
    OpenPart whole{{std::move(form_.problem), {}, {}}, {}, {rules_, options_.solve}, {}};
    whole.origin = ledger_.Open(whole.part.problem, form_.node);
    search_work_ = 3 * limits_.search + limits_.per_term * whole.part.problem.size();
    if (bounds_) {
      FindFirstClustering(whole);
      AgglomerateIfDue(whole, Stage::kRules, FirstRule());
    }
    ListAllPairsIfDense(whole);
    // The first step also splits off what is independent from the start.
    // Where repulsion is written out, it is missing between components, so those must be split.
    const bool must_split = instance_.repulsion() > 0 && whole.part.problem.unlisted.empty();
    if (budget_.expired() && whole.part.problem.size() > kSizeThatDelays && !must_split) {
      agenda_.push_back(std::move(whole));
    } else {
      RunRules(std::move(whole));
    }
    Drain();

    // Searches come last, the smallest first, so that a hard one starves no other part. Each can
    // leave new parts to search.
    while (!to_search_.empty()) {
      std::ranges::stable_sort(to_search_, {},
                               [](const OpenPart& open) { return open.part.problem.size(); });
      for (OpenPart& open : std::exchange(to_search_, {})) {
        RunSearch(std::move(open));
        Drain();
      }
    }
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
    if (!options_.start.empty())
      cost = Combine(problem, best, form_.ToLabels(options_.start), budget_);
    Listener(whole, FirstRule())(whole.bracket.lower, cost, best);
    metered.Gained(-cost);
  }

  void AgglomerateIfDue(OpenPart& open, Stage next, Rule rule) {
    if (budget_.expired() || !open.schedule.Agglomerates(open.part.problem, next)) return;
    const Metered metered(budget_, "agglomeration");
    const Cost cost = Agglomerate(open.part.problem, open.part.best, budget_);
    metered.Gained(open.bracket.upper - cost);
    Listener(open, rule)(open.bracket.lower, cost, open.part.best);
  }

  // Then all rules apply, and tables of all pairs pay.
  void ListAllPairsIfDense(OpenPart& open) {
    Problem& problem = open.part.problem;
    if (!problem.repels() || problem.node_count > kMostDenseNodes) return;
    // The bounds will need a chord for each pair in a cluster.
    uint64_t needed = problem.edges.size() + problem.node_count;
    std::vector<uint32_t> size(open.part.best.size());
    for (NodeId label : open.part.best) needed += size[label]++;
    if (problem.pair_count() > limits_.pairs_per_edge * needed) return;
    const std::vector<EdgeId> now = ListAllPairs(problem, budget_);
    std::vector<EdgeId> origin(problem.edges.size(), kNoEdge);
    for (size_t e = 0; e < now.size(); ++e) origin[now[e]] = open.origin.edge[e];
    open.origin.edge = std::move(origin);
  }

  void Drain() {
    while (!agenda_.empty()) {
      OpenPart open = std::move(agenda_.back());
      agenda_.pop_back();
      interrupted_ |= budget_.expired();
      const Cost gap = open.bracket.upper - open.bracket.lower;
      switch (interrupted_ ? Stage::kHandBack
                           : open.schedule.Next(open.part.problem, gap, budget_)) {
        case Stage::kRules:
          RunRules(std::move(open));
          break;
        case Stage::kBounds:
          RunBounds(std::move(open), Effort::kFull);
          break;
        case Stage::kSearch:
          to_search_.push_back(std::move(open));
          break;
        case Stage::kHandBack:
          HandBack(open);
          break;
      }
    }
  }

  void RunRules(OpenPart open) {
    PaperOutcome outcome{Fixings(open.part.problem), true, FirstRule()};
    bool out_of_work = false;
    if (rules_.Meets(RuleSet::Paper())) {
      const Metered metered(budget_, "rules");
      const WorkCap cap(budget_, open.schedule.WorkForRules(open.part.problem));
      outcome = RunPaperRules(open.part.problem, open.schedule.RulesFor(open.part.problem), budget_,
                              [&](Rule rule, std::span<const Decision> decisions) {
                                for (const auto [edge, joined] : decisions) {
                                  ledger_.Fix(open.origin, edge, joined, rule);
                                }
                                Report(rule);
                              });
      out_of_work = budget_.expired();
    }
    open.schedule.RulesEnded(open.part.problem, !outcome.complete && !out_of_work, out_of_work);
    Advance(std::move(open), outcome.fixings, outcome.fixings.empty() ? FirstRule() : outcome.last);
  }

  void RunBounds(OpenPart open, Effort effort) {
    AgglomerateIfDue(open, Stage::kBounds, Rule::kBounds);
    const size_t size = open.part.problem.size();
    const Tightening result =
        Tighten(open.part,
                {.effort = effort,
                 .last_work = effort == Effort::kPatient
                                  ? UINT64_MAX
                                  : budget_.work() + limits_.bounds + limits_.per_term * size,
                 .listener = Listener(open, Rule::kBounds)},
                budget_);
    if (result.fixings.empty()) {
      open.schedule.BoundsFixedNothing();
      agenda_.push_back(std::move(open));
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
    const bool tiny = open.part.problem.node_count <= kMostEnumerated;
    if (!tiny && open.schedule.patient_bounds_due() && !budget_.expired()) {
      open.schedule.WasPatient();
      return RunBounds(std::move(open), Effort::kPatient);
    }
    if ((options_.solve || tiny || work > 0) && !budget_.expired()) {
      Search(open.part,
             {.last_work = options_.solve ? UINT64_MAX : start + work,
              .listener = Listener(open, Rule::kExact),
              .improve = true,
              .bytes = limits_.search_bytes},
             budget_);
      search_work_ -= std::min(search_work_, budget_.work() - start);
      if (open.bracket.lower >= open.bracket.upper) {
        const Fixings all = Fixings::Of(open.part.problem, open.part.best);
        Advance(std::move(open), all, Rule::kExact);
        return;
      }
    }
    open.schedule.SearchEnded(open.bracket.upper < upper);
    agenda_.push_back(std::move(open));
  }

  void HandBack(const OpenPart& open) {
    ++subproblems_;
    reporter_.Send(ledger_.Close(open.part.problem, open.origin));
  }

  // Applies the fixings, and puts what they leave on the agenda. Returns those parts.
  std::span<OpenPart> Advance(OpenPart open, const Fixings& fixings, Rule rule) {
    const size_t size = open.part.problem.size();
    Step step = Apply(std::move(open.part), fixings, budget_);
    offset_ += step.offset;
    const std::vector<Bracket> brackets = bounds_ ? bounds_->Follow(open.bracket, step, open.origin)
                                                  : std::vector<Bracket>(step.successors.size());
    std::vector<Origin> origins = ledger_.Follow(std::move(open.origin), step, rule);
    for (size_t k = origins.size(); k-- > 0;) {
      OpenPart& next = agenda_.emplace_back(OpenPart{
          std::move(step.successors[k].part), std::move(origins[k]), open.schedule, brackets[k]});
      next.schedule.Shrank(size, next.part.problem.size());
      ListAllPairsIfDense(next);
    }
    Report(rule);
    return std::span(agenda_).last(origins.size());
  }

  BoundsListener Listener(OpenPart& open, Rule rule) {
    return [this, &open, rule](Cost lower, Cost upper, const Labels& labels) {
      bounds_->Record(open.bracket, {lower, upper}, labels, open.origin);
      Report(rule);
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
    if (bounds_) summary.clusters = NodeGroups::FromLabels(bounds_->labels());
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
  const Options& options_;
  const WorkLimits limits_;
  Budget& budget_;
  Reporter reporter_;
  ExactForm form_;  // Its problem moves on.
  Ledger ledger_;
  std::optional<GlobalBounds> bounds_;  // Only with `bounds` or `exact`.
  std::vector<OpenPart> agenda_;
  std::vector<OpenPart> to_search_;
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
