#include "core/engine/global_bounds.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/heuristics/local_search.h"
#include "core/model/unsound.h"

namespace cubicut {

GlobalBounds::GlobalBounds(const Ledger& ledger, uint32_t node_count, Budget& budget)
    : ledger_(ledger), budget_(budget), labels_(node_count), is_changed_(node_count) {
  std::iota(labels_.begin(), labels_.end(), 0U);
  best_labels_ = labels_;
}

Bracket GlobalBounds::Open(const Problem& problem, const Origin& origin) {
  if (problem.node_count < labels_.size()) SetLabels(problem.Singletons(), origin);
  lower_ = best_.lower = -problem.TotalAttraction(budget_);
  return best_;
}

void GlobalBounds::Record(Bracket& bracket, Bracket found, const Labels& labels,
                          const Origin& origin) {
  if (found.lower > bracket.lower)
    lower_ += found.lower - std::exchange(bracket.lower, found.lower);
  if (found.upper < bracket.upper) {
    upper_ += found.upper - std::exchange(bracket.upper, found.upper);
    SetLabels(labels, origin);
  }
  CheckBounds(bracket.lower, bracket.upper);
}

std::vector<Bracket> GlobalBounds::Follow(Bracket bracket, Step& step, const Origin& origin) {
  std::vector<Bracket> brackets(step.successors.size());
  WideCost upper = step.offset;
  for (size_t k = 0; k < brackets.size(); ++k) {
    Part& part = step.successors[k].part;
    if (part.best.empty()) continue;
    brackets[k].upper = part.problem.Evaluate(part.best, budget_);
    if (brackets[k].upper > 0)
      brackets[k].upper = Improve(part.problem, part.best, part.random, budget_);
    upper += brackets[k].upper;
  }
  SetLabels(step.Lift(), origin);
  upper_ += upper - bracket.upper;
  lower_ += step.offset - bracket.lower;
  for (size_t k = 0; k < brackets.size(); ++k) {
    // The fixings keep the optimum, and the other successors cost at most their upper bounds.
    brackets[k].lower = static_cast<Cost>(
        std::max<WideCost>(-step.successors[k].part.problem.TotalAttraction(budget_),
                           bracket.lower - (upper - brackets[k].upper)));
    lower_ += brackets[k].lower;
  }
  return brackets;
}

Bracket GlobalBounds::Best() {
  best_.lower = static_cast<Cost>(std::max<WideCost>(best_.lower, lower_));
  if (upper_ <= best_.upper) {
    best_.upper = static_cast<Cost>(upper_);
    for (NodeId v : changed_) best_labels_[v] = labels_[v];
    changed_.clear();
    is_changed_.Clear();
  }
  CheckBounds(best_.lower, best_.upper);
  return best_;
}

void GlobalBounds::SetLabels(const Labels& labels, const Origin& origin) {
  // Each cluster is named after one of its own nodes, so no other part can use that name.
  std::vector<NodeId> name(labels.size());
  for (NodeId v : Ids<NodeId>(labels.size())) name[labels[v]] = origin.node[v];
  for (NodeId v : Ids<NodeId>(labels.size())) {
    ledger_.ForEachMember(origin.node[v], [&](NodeId member) {
      labels_[member] = name[labels[v]];
      if (is_changed_.Add(member)) changed_.push_back(member);
    });
  }
}

}  // namespace cubicut
