#include "core/engine/run.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/bounds/enumerate.h"
#include "core/bounds/local_search.h"
#include "core/bounds/part.h"
#include "core/bounds/search.h"
#include "core/bounds/tighten.h"
#include "core/engine/incumbent.h"
#include "core/engine/ledger.h"
#include "core/engine/paper.h"
#include "core/engine/reporter.h"

namespace cubicut {
namespace {

// Under `reduce`, the search takes on small parts, and larger ones unless their gap is wide.
constexpr uint32_t kAlwaysSearchedNodes = 64;
constexpr uint32_t kMostSearchNodes = 400;

// The bounds stop after this many runs in a row that shrink a part by less than a tenth, or
// after one that shrinks it by less than a hundredth.
constexpr int kMostIdleRounds = 2;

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
    if (rules_.Meets({Rule::kBounds, Rule::kExact})) incumbent_.emplace(instance.node_count());
  }

  Summary Go() && {
    Job whole;
    whole.part.problem = scale_.ToProblem(instance_, budget_);
    whole.origin = ledger_.Open(whole.part.problem);
    search_work_ = 3 * limits_.search + limits_.per_term * whole.part.problem.size();
    if (incumbent_) lower_ = proven_ = whole.lower = -whole.part.problem.TotalAttraction(budget_);
    // The first step also splits off what is independent from the start.
    RunPaper(std::move(whole));
    Drain();

    // Searches come last, the smallest first, so that a hard one starves no other part. Each can
    // leave new parts to search.
    while (!hard_.empty()) {
      std::ranges::stable_sort(hard_, {}, [](const Job& job) { return job.part.problem.size(); });
      for (Job& job : std::exchange(hard_, {})) {
        RunSearch(std::move(job));
        Drain();
      }
    }
    return Summarise();
  }

 private:
  enum class Stage { kPaper, kBounds, kSearch };
  struct Job {
    Part part;
    Origin origin;
    Stage stage = Stage::kPaper;
    Cost lower = 0;
    Cost upper = 0;       // The cost of part.best, or of all singletons.
    int idle_rounds = 0;  // Runs of the bounds in a row that hardly shrank it.
    bool cuts_due = false;
    bool searched = false;
  };

  void Drain() {
    while (!agenda_.empty()) {
      Job job = std::move(agenda_.back());
      agenda_.pop_back();
      if (budget_.expired()) {
        interrupted_ = true;
        Close(std::move(job));
      } else if (job.stage == Stage::kPaper) {
        RunPaper(std::move(job));
      } else if (job.stage == Stage::kBounds && BoundsCanHelp(job)) {
        RunBounds(std::move(job));
      } else if (SearchCanHelp(job)) {
        hard_.push_back(std::move(job));
      } else {
        Close(std::move(job));
      }
    }
  }

  bool BoundsCanHelp(const Job& job) const {
    const bool tiny = job.part.problem.node_count <= kMostEnumerated;
    return rules_.Has(Rule::kBounds) && job.idle_rounds < kMostIdleRounds &&
           !(tiny && rules_.Has(Rule::kExact));
  }

  bool SearchCanHelp(const Job& job) const {
    if (!rules_.Has(Rule::kExact) || job.searched) return false;
    const uint32_t nodes = job.part.problem.node_count;
    if (solve_ || nodes <= kAlwaysSearchedNodes) return true;
    return nodes <= kMostSearchNodes &&
           (!rules_.Has(Rule::kBounds) ||
            job.upper - job.lower < job.part.problem.TotalAttraction(budget_) / 10);
  }

  void RunPaper(Job job) {
    PaperOutcome outcome{Fixings(job.part.problem), true, FirstRule()};
    // On a large part the flows of the cut rules take far longer than the bounds, and fix far less.
    RuleSet rules = rules_;
    const bool cuts_wait = rules_.Has(Rule::kBounds) && job.idle_rounds == 0 &&
                           job.part.problem.node_count > kLargePart;
    if (cuts_wait) rules.Remove({Rule::kEdgeCut, Rule::kTripleCut});
    job.cuts_due = rules != rules_;
    if (rules.Meets(RuleSet::Paper())) {
      outcome = RunPaperRules(job.part.problem, rules, budget_,
                              [&](Rule rule, std::span<const Decision> decisions) {
                                for (const auto [edge, joined] : decisions) {
                                  ledger_.Fix(job.origin, edge, joined, rule);
                                }
                                Report(rule);
                              });
    }
    Advance(std::move(job), outcome.fixings, outcome.fixings.empty() ? FirstRule() : outcome.last,
            outcome.complete ? Stage::kBounds : Stage::kPaper);
  }

  void RunBounds(Job job) {
    const size_t size = job.part.problem.size();
    const Tightening result =
        Tighten(job.part,
                {.last_work = budget_.work() + limits_.bounds + limits_.per_term * size,
                 .listener = Listener(job, Rule::kBounds)},
                budget_);
    if (result.fixings.empty()) {
      job.idle_rounds = kMostIdleRounds;
      job.stage = job.cuts_due ? Stage::kPaper : Stage::kSearch;
      agenda_.push_back(std::move(job));
      return;
    }
    const size_t first = agenda_.size();
    Advance(std::move(job), result.fixings, Rule::kBounds, Stage::kPaper);
    for (Job& next : std::span(agenda_).subspan(first)) {
      const size_t lost = size - next.part.problem.size();
      next.idle_rounds = !result.stalled || lost > size / 10 ? 0
                         : lost > size / 100                 ? next.idle_rounds + 1
                                                             : kMostIdleRounds;
    }
  }

  void RunSearch(Job job) {
    job.searched = true;
    job.stage = Stage::kSearch;
    const Cost upper = job.upper;
    const uint64_t start = budget_.work();
    const uint64_t work = std::min(search_work_, limits_.search);
    const bool tiny = job.part.problem.node_count <= kMostEnumerated;
    if ((solve_ || tiny || work > 0) && !budget_.expired()) {
      Search(job.part,
             {.last_work = solve_ ? UINT64_MAX : start + work,
              .listener = Listener(job, Rule::kExact)},
             budget_);
      search_work_ -= std::min(search_work_, budget_.work() - start);
      if (job.lower >= job.upper) {
        const Fixings all = Fixings::Of(job.part.problem, job.part.best);
        Advance(std::move(job), all, Rule::kExact, Stage::kSearch);
        return;
      }
    }
    if (job.upper < upper) {  // The smaller gap may fix more.
      job.stage = Stage::kBounds;
      job.idle_rounds = 0;
    }
    agenda_.push_back(std::move(job));
  }

  // Applies the fixings and puts what they leave on the agenda.
  void Advance(Job job, const Fixings& fixings, Rule rule, Stage stage) {
    const size_t size = job.part.problem.size();
    Step step = Apply(std::move(job.part), fixings, budget_);
    offset_ += step.offset;
    std::vector<Cost> uppers(step.successors.size());
    WideCost upper = step.offset;
    if (incumbent_) {
      for (size_t k = 0; k < uppers.size(); ++k) {
        Part& part = step.successors[k].part;
        if (part.best.empty()) continue;
        uppers[k] = part.problem.Evaluate(part.best, budget_);
        if (uppers[k] > 0) uppers[k] = Improve(part.problem, part.best, budget_);
        upper += uppers[k];
      }
      incumbent_->Set(step.Lift(), job.origin, ledger_);
      upper_ += upper - job.upper;
      lower_ += step.offset - job.lower;
    }
    std::vector<Origin> origins = ledger_.Follow(std::move(job.origin), step, rule);
    for (size_t k = origins.size(); k-- > 0;) {
      Job& next =
          agenda_.emplace_back(Job{std::move(step.successors[k].part), std::move(origins[k]), stage,
                                   0, uppers[k], job.idle_rounds, job.cuts_due, job.searched});
      if (next.part.problem.size() < size / 2) {  // A new problem, which deserves new attempts.
        next.idle_rounds = 0;
        next.searched = false;
      }
      if (!incumbent_) continue;
      // The fixings keep the optimum, and the other successors cost at most their upper bounds.
      next.lower = static_cast<Cost>(std::max<WideCost>(-next.part.problem.TotalAttraction(budget_),
                                                        job.lower - (upper - uppers[k])));
      lower_ += next.lower;
    }
    Report(rule);
  }

  BoundsListener Listener(Job& job, Rule rule) {
    return [this, &job, rule](Cost lower, Cost upper, const Labels& labels) {
      Record(job, lower, upper, labels);
      Report(rule);
    };
  }

  void Record(Job& job, Cost lower, Cost upper, const Labels& labels) {
    if (lower > job.lower) lower_ += lower - std::exchange(job.lower, lower);
    if (upper < job.upper) {
      upper_ += upper - std::exchange(job.upper, upper);
      incumbent_->Set(labels, job.origin, ledger_);
    }
  }

  void Close(Job job) {
    if (incumbent_ && job.part.best.empty()) {
      job.part.best = job.part.problem.Singletons();
      Record(job, job.lower, Improve(job.part.problem, job.part.best, budget_), job.part.best);
    }
    ++subproblems_;
    reporter_.Send(ledger_.Close(job.part.problem, job.origin));
  }

  void Report(Rule rule) { reporter_.Report(rule, ledger_, CurrentBounds()); }

  std::optional<Bounds> CurrentBounds() {
    if (!incumbent_) return std::nullopt;
    incumbent_->Offer(upper_);
    proven_ = std::max(proven_, lower_);
    return Bounds{Value(static_cast<Cost>(proven_)), Value(incumbent_->cost())};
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
    if (incumbent_) summary.clusters = NodeGroups::FromLabels(incumbent_->labels());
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
  std::vector<Job> agenda_;
  std::vector<Job> hard_;  // Waiting for the search.
  uint64_t search_work_ = 0;
  uint64_t subproblems_ = 0;
  bool interrupted_ = false;
  Cost offset_ = 0;

  // Only with `bounds` or `exact`.
  std::optional<Incumbent> incumbent_;
  WideCost lower_ = 0;   // The offset plus the lower bounds of all parts.
  WideCost upper_ = 0;   // The same for the upper bounds.
  WideCost proven_ = 0;  // The highest that lower_ has been.
};

}  // namespace

Summary RunEngine(const Instance& instance, const Options& options, Observer& observer,
                  Budget& budget, const WorkLimits& limits) {
  return Run(instance, options, observer, budget, limits).Go();
}

}  // namespace cubicut
