// Tabu search over node moves, for problems whose optimum simple descent does not find.

#include <algorithm>
#include <limits>
#include <random>
#include <vector>

#include "core/heuristics/heuristics.h"
#include "core/heuristics/incidence.h"

namespace cubicut {
namespace {

class Tabu {
 public:
  Tabu(const Problem& problem, const Labels& start, Budget& budget)
      : n_(problem.node_count),
        incidence_(problem, budget),
        budget_(budget),
        labels_(problem.Singletons()),
        size_(n_, 1),
        cost_with_(size_t{n_} * n_),
        target_(n_, kNoNode),
        free_from_(n_) {
    for (NodeId v : problem.node_ids()) {
      for (const auto [node, cost] : incidence_.edges[v]) With(v, node) = cost;
    }
    for (NodeId v : problem.node_ids()) Retarget(v);
    GoTo(start);
    best_ = labels_;
    best_cost_ = cost_;
  }

  Labels Run(uint64_t work) && {
    const uint64_t end = budget_.work() + work;
    Labels home = labels_;  // Each walk starts near the last one that was no worse.
    double home_cost = cost_;
    while (budget_.work() < end && !budget_.expired()) {
      Labels found = labels_;
      double found_cost = std::numeric_limits<double>::infinity();
      for (uint32_t idle = 0; idle < 50 + n_ / 2 && budget_.work() < end && Step(); ++idle) {
        if (cost_ >= found_cost - kLeastGain) continue;
        found = labels_;
        found_cost = cost_;
        idle = 0;
      }
      if (found_cost < best_cost_ - kLeastGain) {
        best_ = found;
        best_cost_ = found_cost;
      }
      if (found_cost <= home_cost + kLeastGain || random_() % 16 == 0) {
        home = found;
        home_cost = found_cost;
      }
      GoTo(home);
      Shake();
    }
    return std::move(best_);
  }

 private:
  // Above the rounding of sums that held a forbidden cost, and far below ordinary costs.
  static constexpr double kLeastGain = 0x1p16;

  double& With(NodeId v, NodeId cluster) { return cost_with_[size_t{v} * n_ + cluster]; }

  NodeId EmptyCluster() const {
    return static_cast<NodeId>(std::find(size_.begin(), size_.end(), 0) - size_.begin());
  }

  // Finds the best other cluster for v, among those that attract it.
  void Retarget(NodeId v) {
    budget_.Spend(incidence_.edges[v].size());
    double least = -kLeastGain;
    target_[v] = kNoNode;
    for (const auto [node, cost] : incidence_.edges[v]) {
      const NodeId cluster = labels_[node];
      if (With(v, cluster) < least && cluster != labels_[v]) {
        least = With(v, cluster);
        target_[v] = cluster;
      }
    }
  }

  void Move(NodeId v, NodeId to) {
    const NodeId from = labels_[v];
    if (to == from) return;
    budget_.Spend(6 * incidence_.edges[v].size() + 2 * incidence_.triples[v].size());
    cost_ += With(v, to) - With(v, from);
    labels_[v] = to;
    --size_[from];
    ++size_[to];
    for (const auto [first, second, cost] : incidence_.triples[v]) {
      for (const auto& [node, other] : {std::pair(first, second), std::pair(second, first)}) {
        if (labels_[other] == from) With(node, from) -= cost;
        if (labels_[other] == to) With(node, to) += cost;
      }
    }
    for (const auto [node, cost] : incidence_.edges[v]) {
      With(node, from) -= cost;
      With(node, to) += cost;
      NodeId& target = target_[node];
      if (target == from || target == to) {
        Retarget(node);
        continue;
      }
      for (NodeId cluster : {from, to}) {
        const double least = target == kNoNode ? -kLeastGain : With(node, target);
        if (cluster != labels_[node] && With(node, cluster) < least) target = cluster;
      }
    }
    Retarget(v);
  }

  void GoTo(const Labels& labels) {
    for (NodeId v : Ids<NodeId>(n_)) Move(v, labels[v]);
  }

  // Makes the best move of a node that has not moved lately, even if it is a loss.
  bool Step() {
    budget_.Spend(4 * n_);
    ++now_;
    NodeId chosen = kNoNode;
    double least = std::numeric_limits<double>::infinity();
    const uint32_t first = random_() % n_;  // Ties fall differently each time.
    for (uint32_t k = first; k < first + n_; ++k) {
      const NodeId v{k < n_ ? k : k - n_};
      if (target_[v] == kNoNode && size_[labels_[v]] == 1) continue;
      const double change = (target_[v] == kNoNode ? 0 : With(v, target_[v])) - With(v, labels_[v]);
      if (change < least && (free_from_[v] <= now_ || cost_ + change < best_cost_ - kLeastGain)) {
        least = change;
        chosen = v;
      }
    }
    if (chosen == kNoNode) return false;
    Move(chosen, target_[chosen] == kNoNode ? EmptyCluster() : target_[chosen]);
    free_from_[chosen] = now_ + 2 + random_() % (2 + std::min(n_ / 4, 16U));
    return true;
  }

  // Gathers a random node and some that it attracts into a new cluster, a few times over.
  void Shake() {
    for (uint32_t count = 1 + random_() % 3; count > 0; --count) {
      budget_.Spend(n_);
      const auto centre = static_cast<NodeId>(random_() % n_);
      if (size_[labels_[centre]] > 1) Move(centre, EmptyCluster());
      for (const auto [node, cost] : incidence_.edges[centre]) {
        if (cost <= 0 && With(node, labels_[centre]) <= kLeastGain && random_() % 2 == 0) {
          Move(node, labels_[centre]);
        }
      }
    }
  }

  const uint32_t n_;
  const Incidence incidence_;
  Budget& budget_;
  Labels labels_;
  std::vector<uint32_t> size_;
  std::vector<double> cost_with_;  // What each node pays in each cluster.
  std::vector<NodeId> target_;     // kNoNode: a cluster of its own.
  std::vector<uint64_t> free_from_;
  uint64_t now_ = 0;
  double cost_ = 0;
  Labels best_;
  double best_cost_ = 0;
  std::mt19937 random_;  // The standard fixes its sequence.
};

}  // namespace

Labels TabuSearch(const Problem& problem, const Labels& start, uint64_t work, Budget& budget) {
  return Tabu(problem, start, budget).Run(work);
}

}  // namespace cubicut
