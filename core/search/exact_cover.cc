#include "core/search/exact_cover.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

namespace cubicut {
namespace {

// Backtracking over the clusters of the node that has the fewest left. Costs are reduced ones.
class CoverSearch {
 public:
  // Each clustering's slack is a multiple of `granule` away from any other's.
  CoverSearch(uint32_t node_count, Cost granule, Budget& budget)
      : granule_(granule),
        budget_(budget),
        nodes_(node_count),
        state_(node_count),
        labels_(node_count) {
    for (NodeId v : Ids<NodeId>(node_count)) nodes_[v] = v;
  }

  // Looks for the clustering with the least slack, if that is at most `most`. Each one that it
  // finds goes to `best`. Returns the slack of the last, if there is any.
  std::optional<Cost> Run(std::span<SmallCluster> clusters, Cost most, Labels& best) {
    most_ = most;
    best_ = &best;
    Extend(clusters, nodes_, 0);
    return most_ == most ? std::nullopt : std::optional(most_ + granule_);
  }

 private:
  struct Node {
    bool covered = false;
    uint32_t count = 0;  // Of the clusters that are left for it,
    Cost least = 0;      // and the least of their costs.
  };

  // Moves the items that pass to the front, and returns them.
  template <typename Item, typename Test>
  static std::span<Item> Sift(std::span<Item> items, Test test) {
    size_t count = 0;
    for (Item& item : items) {
      const bool passes = test(item);
      std::swap(item, items[count]);
      count += passes ? 1 : 0;
    }
    return items.first(count);
  }

  void Extend(std::span<SmallCluster> clusters, std::span<NodeId> nodes, Cost slack) {
    budget_.Spend(30 + 4 * nodes.size() + 5 * clusters.size());
    nodes = Sift(nodes, [&](NodeId v) { return !state_[v].covered; });
    if (nodes.empty()) {
      *best_ = labels_;
      most_ = slack - granule_;
      return;
    }
    clusters = Sift(clusters, [&, left = most_ - slack](const SmallCluster& cluster) {
      const auto [a, b, c] = cluster.nodes;
      return (static_cast<int>(state_[a].covered) | static_cast<int>(state_[b].covered) |
              static_cast<int>(state_[c].covered) | static_cast<int>(cluster.cost > left)) == 0;
    });
    const NodeId scarcest = Scarcest(clusters, nodes, most_ - slack);
    if (scarcest == kNoNode) return;
    const size_t first = choices_.size();
    for (const SmallCluster& cluster : clusters) {
      if (std::ranges::count(cluster.nodes, scarcest) > 0) choices_.push_back(cluster);
    }
    std::stable_sort(choices_.begin() + static_cast<ptrdiff_t>(first), choices_.end(),
                     [](const SmallCluster& a, const SmallCluster& b) { return a.cost < b.cost; });
    for (size_t k = first; k < choices_.size() && !budget_.expired(); ++k) {
      const SmallCluster choice = choices_[k];
      if (slack + choice.cost > most_) break;
      for (NodeId v : choice.nodes) {
        state_[v].covered = true;
        labels_[v] = scarcest;
      }
      Extend(clusters, nodes, slack + choice.cost);
      for (NodeId v : choice.nodes) state_[v].covered = false;
    }
    choices_.resize(first);
  }

  // Returns kNoNode if the nodes cannot be covered within `left`.
  NodeId Scarcest(std::span<const SmallCluster> clusters, std::span<const NodeId> nodes,
                  Cost left) {
    for (NodeId v : nodes) state_[v] = {false, 0, 3 * kForbidden + 3};
    for (const SmallCluster& cluster : clusters) {
      for (NodeId v : cluster.nodes) {
        ++state_[v].count;
        state_[v].least = std::min(state_[v].least, cluster.cost);
      }
    }
    NodeId scarcest = nodes[0];
    for (NodeId v : nodes) {
      // Each node pays at least a third of its cheapest cluster.
      left -= state_[v].least / 3;
      if (left < 0) return kNoNode;
      scarcest = state_[v].count < state_[scarcest].count ? v : scarcest;
    }
    return scarcest;
  }

  const Cost granule_;
  Budget& budget_;
  std::vector<NodeId> nodes_;
  std::vector<Node> state_;
  std::vector<SmallCluster> choices_;  // Those of all depths.
  Labels labels_;
  Cost most_ = 0;
  Labels* best_ = nullptr;
};

}  // namespace

void SearchExactCovers(std::vector<SmallCluster> clusters, std::span<const Cost> prices,
                       Bracket& bounds, Labels& best, Random& random, Budget& budget) {
  const WideCost sum = std::accumulate(prices.begin(), prices.end(), WideCost{0});
  if (sum > kForbidden) return;  // Slacks could overflow.
  const auto total = static_cast<Cost>(sum);
  Cost granule = 0;
  budget.Spend(20 * clusters.size());
  for (SmallCluster& cluster : clusters) {
    if (granule == 0 || cluster.cost % granule != 0) granule = std::gcd(granule, cluster.cost);
    cluster.cost = ReducedCost(cluster, prices);
  }
  granule = std::max<Cost>(granule, 1);
  bounds.lower = std::max(bounds.lower, -(total / granule * granule));

  // The slack grows from that at which each node has about two clusters.
  const auto cheap = clusters.begin() + std::ssize(prices) * 2 / 3;
  std::ranges::nth_element(clusters, cheap, {}, &SmallCluster::cost);
  const Cost first = cheap->cost - total;
  // A search that is cut short and started again should go another way.
  random.Shuffle(clusters);
  CoverSearch search(prices.size(), granule, budget);
  while (bounds.lower < bounds.upper && !budget.expired()) {
    const Cost wanted =
        std::min(std::max(first, bounds.lower + (bounds.lower + total) / 4), bounds.upper - 1);
    const Cost highest = -((granule - 1 - wanted) / granule * granule);  // Rounded down.
    if (const auto slack = search.Run(clusters, highest + total, best))
      bounds.upper = *slack - total;
    if (!budget.expired()) bounds.lower = std::min(highest + granule, bounds.upper);
  }
}

}  // namespace cubicut
