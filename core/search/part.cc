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
  Labels labels(best.empty() ? 0 : step.node_count);
  std::vector<int64_t> lead(labels.size());
  for (size_t v = 0; v < best.size(); ++v) {
    const NodeId to = step.node[v];
    lead[to] += labels[to] == best[v] ? votes[v] : -votes[v];
    if (lead[to] >= 0) continue;
    lead[to] = -lead[to];
    labels[to] = best[v];
  }
  return labels;
}

Step SplitUp(Contraction merged, const Part& part, size_t size, const std::vector<int64_t>& votes,
             Budget& budget) {
  const Labels& best = part.best;
  Step step{merged.offset,          merged.problem.node_count, merged.problem.edges.size(),
            std::move(merged.node), std::move(merged.edge),    {}};
  std::vector<Piece> pieces = Split(std::move(merged.problem), budget);
  std::vector<WarmStart> starts = part.warm.Carry(step.node, step.node_count, pieces, budget);
  const Labels labels = MergedLabels(best, votes, step);
  Labels spare(best.size(), kNoNode);
  step.successors.reserve(pieces.size());
  for (size_t k = 0; k < pieces.size(); ++k) {
    Piece& piece = pieces[k];
    const double share = static_cast<double>(piece.problem.size()) / static_cast<double>(size);
    Labels own = best.empty() ? Labels() : LabelsOf(piece.node, labels, spare);
    if (!own.empty() && piece.problem.needs_links()) {
      own = piece.problem.ConnectedParts(own, budget);
    }
    step.successors.push_back({{std::move(piece.problem), std::move(own), std::move(starts[k]),
                                part.random.Child(k), part.improver.For(share), part.scheduler},
                               std::move(piece.node),
                               std::move(piece.edge)});
    PartScheduler& scheduler = step.successors.back().part.scheduler;
    scheduler.Scale(share);
    scheduler.Forget(kRoundTask);  // Its gap is a new one.
  }
  return step;
}

}  // namespace

Bid HeuristicsBid(Part& part, Cost lower, Cost upper, double rival, Budget& budget) {
  return part.improver.NextBid(part.problem, {lower, upper, part.scheduler.spent()}, rival, budget);
}

Cost TakeHeuristicsTurn(Part& part, Cost lower, Cost upper, Budget& budget) {
  const uint64_t start = budget.work();
  const auto [cost, gain] = part.improver.TakeTurn(
      part.problem, part.best, {lower, upper, part.scheduler.spent()}, part.random, budget);
  part.scheduler.Book(kHeuristicsTask, static_cast<double>(budget.work() - start), gain);
  return cost;
}

Labels Step::Lift() const {
  Labels merged(node_count);
  for (NodeId v : Ids<NodeId>(node_count)) merged[v] = v;
  for (const Successor& next : successors) {
    for (NodeId v : Ids<NodeId>(next.part.best.size())) {
      merged[next.node[v]] = next.node[next.part.best[v]];
    }
  }
  Labels labels;
  labels.reserve(node.size());
  for (NodeId v : node) labels.push_back(merged[v]);
  return labels;
}

void Step::Record(const Case& old) {
  if (!old) return;
  std::vector<std::span<const NodeId>> pieces;
  pieces.reserve(successors.size());
  for (const Successor& next : successors) pieces.emplace_back(next.node);
  std::vector<Case> cases = old.Split(node, node_count, pieces);
  for (size_t k = 0; k < cases.size(); ++k) successors[k].part.proof = std::move(cases[k]);
}

Step Apply(const Part& part, const Fixings& fixings, Budget& budget) {
  return SplitUp(Contract(part.problem, fixings, budget), part, part.problem.size(),
                 Votes(part.problem, fixings, budget), budget);
}

Step Apply(Part&& part, const Fixings& fixings, Budget& budget) {
  Part own = std::move(part);
  const size_t size = own.problem.size();
  const std::vector<int64_t> votes = Votes(own.problem, fixings, budget);
  Contraction merged = Contract(std::move(own.problem), fixings, budget);
  return SplitUp(std::move(merged), own, size, votes, budget);
}

}  // namespace cubicut
