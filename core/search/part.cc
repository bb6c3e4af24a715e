#include "core/search/part.h"

#include <utility>

namespace cubicut {
namespace {

// One more than the degree, where any nodes merge.
std::vector<int64_t> Votes(const Problem& problem, const Fixings& fixings, Budget& budget) {
  std::vector<int64_t> votes(problem.node_count, 1);
  if (fixings.joined.unions() == 0) return votes;
  budget.Spend(problem.edges.size());
  for (const auto [u, v] : problem.edges) {
    ++votes[u];
    ++votes[v];
  }
  return votes;
}

// A rule may join a leaf to a huge node of another cluster, and the leaf must not take that along.
// So the members vote with their degrees, and a majority wins.
Labels MergedLabels(const Labels& best, const std::vector<int64_t>& votes, const Step& step) {
  Labels labels(best.empty() ? 0 : step.pieces().node_count());
  std::vector<int64_t> lead(labels.size());
  for (size_t v = 0; v < best.size(); ++v) {
    const NodeId to = step.node()[v];
    lead[to] += labels[to] == best[v] ? votes[v] : -votes[v];
    if (lead[to] >= 0) continue;
    lead[to] = -lead[to];
    labels[to] = best[v];
  }
  return labels;
}

}  // namespace

Step::Step(const Part& part, const Fixings& fixings, const Case& proof, Budget& budget)
    : budget_(budget),
      old_size_(part.problem.size()),
      votes_(Votes(part.problem, fixings, budget)),
      merged_(Contract(part.problem, fixings, budget)),
      pieces_(std::move(merged_.problem), budget) {
  Inherit(part, proof);
}

Step::Step(Part&& part, const Fixings& fixings, Budget& budget)
    : budget_(budget),
      old_size_(part.problem.size()),
      votes_(Votes(part.problem, fixings, budget)),
      merged_(Contract(std::move(part.problem), fixings, budget)),
      pieces_(std::move(merged_.problem), budget) {
  Inherit(part, part.proof);
  part = {};
}

void Step::Inherit(const Part& part, const Case& proof) {
  random_ = part.random;
  improver_ = part.improver.For(1);
  scheduler_ = part.scheduler;
  scheduler_.Forget(kAscentTask);  // Each piece has a new gap.
  labels_ = MergedLabels(part.best, std::exchange(votes_, {}), *this);
  spare_.assign(part.best.size(), kNoNode);
  starts_ = part.warm.Carry(node(), pieces_, budget_);
  cases_ = proof.Split(node(), pieces_);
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
