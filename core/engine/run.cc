#include "core/engine/run.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/engine/global_bounds.h"
#include "core/engine/ledger.h"
#include "core/engine/reporter.h"
#include "core/engine/schedule.h"
#include "core/heuristics/local_search.h"
#include "core/rules/paper.h"
#include "core/search/enumerate.h"
#include "core/search/search.h"
#include "core/search/tighten.h"

namespace cubicut {
namespace {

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
        solve_(options.solve),
        limits_(limits),
        budget_(budget),
        reporter_(observer, budget, instance.edges().size()),
        scale_(instance, budget),
        ledger_(instance, scale_, budget) {
    if (rules_.Meets({Rule::kBounds, Rule::kExact})) {
      bounds_.emplace(ledger_, instance.node_count(), budget);
    }
  }

  Summary Go() && {
    OpenPart whole{{scale_.ToProblem(instance_, budget_), {}, {}}, {}, {rules_, solve_}, {}};
    whole.origin = ledger_.Open(whole.part.problem);
    search_work_ = 3 * limits_.search + limits_.per_term * whole.part.problem.size();
    if (bounds_) whole.bracket = bounds_->Open(whole.part.problem);
    // The first step also splits off what is independent from the start.
    RunRules(std::move(whole));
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
          RunBounds(std::move(open));
          break;
        case Stage::kSearch:
          to_search_.push_back(std::move(open));
          break;
        case Stage::kHandBack:
          HandBack(std::move(open));
          break;
      }
    }
  }

  void RunRules(OpenPart open) {
    PaperOutcome outcome{Fixings(open.part.problem), true, FirstRule()};
    const RuleSet rules = open.schedule.TakeRules(open.part.problem);
    if (rules.Meets(RuleSet::Paper())) {
      outcome = RunPaperRules(open.part.problem, rules, budget_,
                              [&](Rule rule, std::span<const Decision> decisions) {
                                for (const auto [edge, joined] : decisions) {
                                  ledger_.Fix(open.origin, edge, joined, rule);
                                }
                                Report(rule);
                              });
    }
    open.schedule.RulesEnded(outcome.complete);
    Advance(std::move(open), outcome.fixings, outcome.fixings.empty() ? FirstRule() : outcome.last);
  }

  void RunBounds(OpenPart open) {
    const size_t size = open.part.problem.size();
    const Tightening result =
        Tighten(open.part,
                {.last_work = budget_.work() + limits_.bounds + limits_.per_term * size,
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
    if ((solve_ || tiny || work > 0) && !budget_.expired()) {
      Search(open.part,
             {.last_work = solve_ ? UINT64_MAX : start + work,
              .listener = Listener(open, Rule::kExact)},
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

  void HandBack(OpenPart open) {
    Part& part = open.part;
    if (bounds_ && part.best.empty()) {
      part.best = part.problem.Singletons();
      const Cost cost = Improve(part.problem, part.best, budget_);
      bounds_->Record(open.bracket, {open.bracket.lower, cost}, part.best, open.origin);
    }
    ++subproblems_;
    reporter_.Send(ledger_.Close(part.problem, open.origin));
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

  void Report(Rule rule) { reporter_.Report(rule, ledger_, CurrentBounds()); }

  std::optional<Bounds> CurrentBounds() {
    if (!bounds_) return std::nullopt;
    const Bracket best = bounds_->Best();
    return Bounds{Value(best.lower), Value(best.upper)};
  }

  double Value(Cost cost) const { return instance_.constant() + scale_.ToDouble(cost); }

  // Setting up is booked on this one.
  Rule FirstRule() const {
    size_t index = 0;
    while (index + 1 < kRuleCount && !rules_.Has(static_cast<Rule>(index))) ++index;
    return static_cast<Rule>(index);
  }

  Summary Summarise() {
    Summary summary;
    summary.outcome = subproblems_ == 0 ? Outcome::kSolved
                      : interrupted_    ? Outcome::kTimeLimit
                                        : Outcome::kReduced;
    summary.nodes = instance_.node_count();
    summary.edges = instance_.edges().size();
    summary.triples = instance_.triples().size();
    summary.repeats = instance_.repeats();
    summary.self_loops = instance_.self_loops();
    summary.offset = Value(offset_);
    summary.tolerance = scale_.tolerance();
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
  const bool solve_;
  const WorkLimits limits_;
  Budget& budget_;
  Reporter reporter_;
  Scale scale_;
  Ledger ledger_;
  std::optional<GlobalBounds> bounds_;  // Only with `bounds` or `exact`.
  std::vector<OpenPart> agenda_;
  std::vector<OpenPart> to_search_;
  uint64_t search_work_ = 0;
  uint64_t subproblems_ = 0;
  bool interrupted_ = false;
  Cost offset_ = 0;
};

}  // namespace

Summary RunEngine(const Instance& instance, const Options& options, Observer& observer,
                  Budget& budget, const WorkLimits& limits) {
  return Run(instance, options, observer, budget, limits).Go();
}

}  // namespace cubicut
