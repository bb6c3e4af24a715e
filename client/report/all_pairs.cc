#include "client/report/all_pairs.h"

#include <algorithm>
#include <iterator>

#include "client/model/repulsion.h"
#include "core/model/options.h"

namespace cubicut::cli {

AllPairs::AllPairs(const PackedResult& result)
    : summary_(result.summary), groups_(result.fixed.settled.Views()), group_of_(summary_.nodes) {
  uint32_t parts = 0;
  while (part_of_group_.size() < groups_.size()) part_of_group_.push_back(parts++);
  summary_.edges = PairsOf(summary_.nodes);
  summary_.open_edges = 0;
  std::ranges::copy(result.subproblems.members().Views(), std::back_inserter(groups_));
  cut_from_.resize(groups_.size());
  result.subproblems.ForEach([&](size_t /*index*/, const Subproblem& subproblem) {
    const uint32_t first = part_of_group_.size();
    part_of_group_.resize(first + subproblem.members.size(), parts++);
    for (size_t at = 0; at < subproblem.cut.size(); ++at) {
      cut_from_[first + subproblem.cut[at]].push_back(first + subproblem.cut[at ^ 1]);
    }
    summary_.open_edges += PairsOf(subproblem.members.size()) - subproblem.cut.size() / 2;
  });
  for (uint32_t group = 0; group < groups_.size(); ++group) {
    for (uint32_t node : groups_[group]) group_of_[node] = group;
  }
  CountUnlisted(result);
}

// The engine does not see which rule decides an unlisted pair. So that the rules' counts still add
// up, those that are cut go to `separation`, and the rest to the rule that fixed the most.
void AllPairs::CountUnlisted(const PackedResult& result) {
  std::vector<RuleStats>& rules = summary_.rules;
  if (rules.empty()) return;
  uint64_t joined = 0;
  uint64_t cut = 0;
  for (const std::span<const uint32_t> group : groups_) joined += PairsOf(group.size());
  ForEachCut([&cut](uint32_t /*u*/, uint32_t /*v*/) { ++cut; });
  const auto separation = std::ranges::find(rules, RuleName(Rule::kSeparation), &RuleStats::name);
  const auto busiest = std::ranges::max_element(rules, {}, [](const RuleStats& rule) {
    return rule.name == RuleName(Rule::kSeparation) ? 0 : rule.edges;
  });
  busiest->edges += joined - result.fixed.joined.size() / 2;
  (separation == rules.end() ? busiest : separation)->edges += cut - result.fixed.cut.size() / 2;
}

void AllPairs::ForEachJoined(Visit visit) const {
  for (const std::span<const uint32_t> group : groups_) {
    for (size_t a = 0; a < group.size(); ++a) {
      for (uint32_t other : group.subspan(a + 1)) {
        visit(std::min(group[a], other), std::max(group[a], other));
      }
    }
  }
}

void AllPairs::ForEachCut(Visit visit) const {
  std::vector<uint32_t> hinted_for(groups_.size(), kNone);
  for (uint32_t u = 0; u < group_of_.size(); ++u) {
    const uint32_t group = group_of_[u];
    for (uint32_t other : cut_from_[group]) hinted_for[other] = u;
    for (uint32_t v = u + 1; v < group_of_.size(); ++v) {
      const uint32_t other = group_of_[v];
      if (part_of_group_[other] != part_of_group_[group] || hinted_for[other] == u) visit(u, v);
    }
  }
}

}  // namespace cubicut::cli
