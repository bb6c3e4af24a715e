#include "core/rules/paper.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/model/technique.h"
#include "core/rules/rules.h"

namespace cubicut {
namespace {

class PaperLoop {
 public:
  PaperLoop(const Problem& problem, RuleSet rules, Budget& budget, const PassListener& listener)
      : budget_(budget), listener_(listener), instance_(problem, budget), scan_(instance_, budget) {
    rules = RulesThatMayRun(rules, FeaturesOf(problem), budget);
    if (problem.loaded() || problem.needs_links()) {
      // Here edge-join moves only free nodes, so without any it can be spared its passes.
      bool any_free = false;
      for (NodeId v : problem.node_ids()) {
        any_free |= instance_.graph().degree(v) > 0 && instance_.loads().IsFree(v);
      }
      if (!any_free) rules.Remove({Rule::kEdgeJoin});
    }
    for (const PaperRule& rule : kPaperRules) {
      if (rules.Has(rule.rule)) agenda_.push_back({&rule, &budget.tallies()[RuleName(rule.rule)]});
    }
  }

  PaperOutcome Run() && {
    const auto is_join = [](Tier tier) { return tier != Tier::kCut; };
    const auto is_cut = [](Tier tier) { return tier == Tier::kCut; };
    const auto is_local_join = [](Tier tier) { return tier == Tier::kLocalJoin; };
    do {
      while (Round(is_join) || Round(is_cut)) {
        while (Round(is_local_join)) {
        }
      }
    } while (!Stopped() && LookEverywhere());
    return {std::move(instance_.fixings()), !Stopped(), last_};
  }

 private:
  struct Entry {
    const PaperRule* rule;
    Tally* tally;
    bool everywhere = true;  // Its next pass covers everything.
    size_t seen = 0;         // The touched nodes before this one have had a pass.
    size_t seen_whole = 0;   // The same, for a pass over everything.
  };

  bool Stopped() const { return budget_.expired() || scan_.outdated(); }

  // Gives each chosen rule one pass over what it has not seen. Returns whether anything changed.
  template <typename Choose>
  bool Round(Choose choose) {
    const size_t before = instance_.Touched().size();
    for (Entry& entry : agenda_) {
      if (!Stopped() && choose(entry.rule->tier)) Pass(entry);
    }
    return !Stopped() && instance_.Touched().size() > before;
  }

  void Pass(Entry& entry) {
    const std::span<const NodeId> touched = instance_.Touched();
    if (!entry.everywhere && entry.seen == touched.size()) return;
    if (std::exchange(entry.everywhere, false) || entry.rule->reach == Reach::kAnywhere) {
      scan_.CoverAll();
    } else {
      scan_.Cover(touched.subspan(entry.seen));
    }
    entry.seen = touched.size();
    if (scan_.whole()) entry.seen_whole = entry.seen;

    const uint64_t before = scan_.proposals();
    const Metered metered(budget_, *entry.tally);
    entry.rule->run(scan_);
    entry.tally->finds += scan_.proposals() - before;
    if (scan_.proposals() > before) last_ = entry.rule->rule;
    const std::vector<Decision> decisions = instance_.TakeDecisions();
    if (listener_) listener_(entry.rule->rule, decisions);
  }

  // Returns whether some rule could still apply far from the changes.
  bool LookEverywhere() {
    bool any = false;
    for (Entry& entry : agenda_) {
      entry.everywhere = entry.rule->reach == Reach::kMostlyNear && entry.seen_whole < entry.seen;
      any |= entry.everywhere;
    }
    return any;
  }

  Budget& budget_;
  const PassListener& listener_;
  ShrinkingInstance instance_;
  Scan scan_;
  std::vector<Entry> agenda_;
  Rule last_ = Rule::kSeparation;
};

}  // namespace

PaperOutcome RunPaperRules(const Problem& problem, RuleSet rules, Budget& budget,
                           const PassListener& listener) {
  // Setting up takes several passes over the problem.
  const auto chosen = [&](const PaperRule& rule) { return rules.Has(rule.rule); };
  if (budget.expired() || std::ranges::none_of(kPaperRules, chosen)) {
    return {Fixings(problem), !budget.expired()};
  }
  return PaperLoop(problem, rules, budget, listener).Run();
}

}  // namespace cubicut
