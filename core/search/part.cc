#include "core/search/part.h"

#include <utility>

namespace cubicut {
namespace {

// A rule may join a leaf to a huge node of another cluster, and the leaf must not take that along.
// So the members of a merged node vote on its label with their degrees, and a majority wins.
Labels MergedLabels(const Labels& best, const Problem& problem, const Fixings& fixings,
                    Budget& budget) {
  if (best.empty() || fixings.joined.unions() == 0) return best;
  std::vector<int64_t> votes(problem.node_count, 1);
  budget.Spend(problem.edges.size());
  for (const auto [u, v] : problem.edges) {
    ++votes[u];
    ++votes[v];
  }
  const auto [node, count] = fixings.joined.Groups();
  Labels labels(count);
  std::vector<int64_t> lead(count);
  for (NodeId v : problem.node_ids()) {
    lead[node[v]] += labels[node[v]] == best[v] ? votes[v] : -votes[v];
    if (lead[node[v]] >= 0) continue;
    lead[node[v]] = -lead[node[v]];
    labels[node[v]] = best[v];
  }
  return labels;
}

}  // namespace

Step::Step(const Part& part, Problem problem, const Fixings& fixings, const Case& proof,
           Budget& budget)
    : budget_(budget),
      old_size_(problem.size()),
      labels_(MergedLabels(part.best, problem, fixings, budget)),
      merged_(Contract(std::move(problem), fixings, budget)),
      pieces_(std::move(merged_.problem), budget),
      random_(part.random),
      improver_(part.improver.For(1)),
      scheduler_(part.scheduler),
      spare_(part.best.size(), kNoNode),
      starts_(part.warm.Carry(node(), pieces_, budget)),
      cases_(proof.Split(node(), pieces_)) {
  scheduler_.Forget(kAscentTask);  // Each piece has a new gap.
}

Part Step::Take(size_t k) {
  Part part{pieces_.Take(k), {}, {}, random_.Child(k), {}, scheduler_};
  const double share = static_cast<double>(part.problem.size()) / static_cast<double>(old_size_);
  part.improver = improver_.For(share);
  part.scheduler.Scale(share);
  if (!labels_.empty()) part.best = LabelsOf(pieces_.nodes(k), labels_, spare_);
  if (!labels_.empty() && part.problem.needs_links()) {
    part.best = part.problem.ConnectedParts(part.best, budget_);
  }
  if (k < starts_.size()) part.warm = std::move(starts_[k]);
  if (k < cases_.size()) part.proof = std::move(cases_[k]);
  return part;
}

void Step::MergeFrom(size_t k) {
  pieces_.MergeFrom(k);
  starts_.clear();
  cases_.clear();
}

}  // namespace cubicut
