// triple-join: join a triple ijk if
//
//   2 (c⁻(ijk) + c⁻(ij) + c⁻(ik)) + c⁻(jk) + min(0, c(ij), c(ik), c(jk)) − R ≥ λ_pull(i; j, k),
//
// where R is the sum of all positive costs in the triple's connected part of the instance.
//
// Split the clusters along that cut and merge those of i, j and k. The gain inside the triple pays
// for all attraction on the cut and for all repulsion anywhere.

#include <algorithm>
#include <utility>
#include <vector>

#include "core/rules/rules.h"

namespace cubicut {
namespace {

struct Candidate {
  TripleId triple;
  Cost repulsion;  // R.
};

// The rule needs R ≤ pull(i), so the walk through a part ends as soon as R exceeds every pull.
class PartWalk {
 public:
  explicit PartWalk(Scan& scan)
      : instance_(scan.instance()),
        graph_(instance_.graph()),
        budget_(scan.budget()),
        seed_(graph_.node_count(), kNoNode) {
    budget_.Spend(graph_.node_count());
    for (NodeId v : Ids<NodeId>(graph_.node_count())) {
      most_pull_ = std::max(most_pull_, instance_.pull(v));
    }
  }

  void AddTriplesNear(NodeId seed, std::vector<Candidate>& candidates) {
    if (seed_[seed] != kNoNode || !Walk(seed)) return;
    const size_t first = candidates.size();
    Cost repulsion = 0;
    for (EdgeId e : edges_) {
      if (seed_[graph_.edge(e).u] != seed_[graph_.edge(e).v]) continue;
      repulsion = AddCosts(repulsion, Repulsion(instance_.cost(e)));
      for (TripleId t : instance_.TriplesOn(e)) {
        if (instance_.triple(t).ij != e) continue;
        repulsion = AddCosts(repulsion, Repulsion(instance_.cost(t)));
        candidates.push_back({t, 0});
      }
    }
    for (size_t k = first; k < candidates.size(); ++k) candidates[k].repulsion = repulsion;
  }

 private:
  // Lists the edges at the part's nodes. Returns false if the rule cannot hold in it.
  bool Walk(NodeId seed) {
    nodes_ = {seed};
    edges_.clear();
    seed_[seed] = seed;
    Cost seen = 0;  // At most 3 R / 2, as it counts half of each triple three times.
    for (size_t k = 0; k < nodes_.size(); ++k) {
      budget_.Spend(4 * graph_.degree(nodes_[k]));
      for (const auto [v, e] : graph_.arcs(nodes_[k])) {
        if (nodes_[k] < v) edges_.push_back(e);
        if (instance_.cost(e) == kForbidden) continue;
        if (nodes_[k] < v) seen += instance_.weight(e) - instance_.pull(e);
        if (2 * seen > 3 * most_pull_ || (seed_[v] != kNoNode && seed_[v] != seed)) return false;
        if (std::exchange(seed_[v], seed) == kNoNode) nodes_.push_back(v);
      }
    }
    return true;
  }

  const ShrinkingInstance& instance_;
  const Graph& graph_;
  Budget& budget_;
  Cost most_pull_ = 0;
  std::vector<NodeId> seed_;  // Of the walk that reached each node.
  std::vector<NodeId> nodes_;
  std::vector<EdgeId> edges_;
};

}  // namespace

void TripleJoin(Scan& scan) {
  const ShrinkingInstance& instance = scan.instance();
  if (instance.triple_count() == 0) return;
  scan.RefreshWeights();
  PartWalk walk(scan);
  std::vector<Candidate> candidates;
  scan.ForEachNode([&](NodeId v) { walk.AddTriplesNear(v, candidates); });

  CutOracle cuts = scan.PullCuts();
  // A join never raises R, so the values above stay on the safe side.
  for (const auto [t, repulsion] : candidates) {
    scan.budget().Spend(10);
    if (scan.budget().expired()) return;
    if (!instance.Has(t)) continue;
    for (const Corner& c : instance.Corners(t)) {
      const Cost ij = instance.cost(c.ij);
      const Cost ik = instance.cost(c.ik);
      const Cost jk = instance.cost(c.jk);
      const Cost on_cut = Attraction(instance.cost(t)) + Attraction(ij) + Attraction(ik);
      const Cost limit = 2 * on_cut + Attraction(jk) + std::min<Cost>({0, ij, ik, jk}) - repulsion;
      if (limit < instance.pull(c.ij) + instance.pull(c.ik)) continue;
      if (!cuts.CutAtMostNow(c.i, c.j, c.k, limit)) continue;
      scan.Join(c.ij);
      scan.Join(instance.graph().Has(c.ik) ? c.ik : c.jk);
      break;
    }
  }
}

}  // namespace cubicut
