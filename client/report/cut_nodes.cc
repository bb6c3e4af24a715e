#include "client/report/cut_nodes.h"

#include <algorithm>
#include <utility>

#include "core/graph/buckets.h"
#include "core/model/exact_sum.h"

namespace cubicut::cli {
namespace {

// The blocks of a connected part form a tree, in which each hangs from one of its nodes. That makes
// a tree of the nodes too, with a node's hook as its parent. The nodes that lie on every path
// between two others are those on the path in that tree, except perhaps its topmost node.
class BlockTree {
 public:
  BlockTree(const Instance& instance, std::span<const uint32_t> labels) : places_(labels.size()) {
    FindBlocks(instance, labels);
    FindHeavyPaths();
  }

  std::vector<double> AddUpAlongPaths(std::span<const Edge> ends,
                                      std::span<const double> costs) const;

 private:
  struct Place {
    uint32_t root = kNone;
    uint32_t block = kNone;  // The one nearest to the root that has the node.
    uint32_t hook = kNone;   // The node from which that block hangs.
    uint32_t depth = 0;
    uint32_t heavy_child = kNone;  // The one with the most nodes below it.
    uint32_t top = kNone;          // Of the path along heavy children that has the node.
  };
  // The lowest common ancestor of two nodes, and whether it lies on every path between them.
  struct Meeting {
    uint32_t node;
    bool separates;
  };

  void FindBlocks(const Instance& instance, std::span<const uint32_t> labels);
  void FindHeavyPaths();
  Meeting Meet(uint32_t u, uint32_t v) const;

  std::vector<Place> places_;
  std::vector<uint32_t> order_;  // Each node comes after its hook.
};

void BlockTree::FindBlocks(const Instance& instance, std::span<const uint32_t> labels) {
  Budget budget;
  const Buckets<uint32_t> neighbours(labels.size(), budget, [&](auto add) {
    for (const auto [u, v] : instance.edges()) {
      if (labels[u] != labels[v]) continue;
      add(u, v);
      add(v, u);
    }
  });
  struct Visit {
    uint32_t parent = kNone;
    uint32_t time = kNone;
    uint32_t low = kNone;  // The earliest time that an edge from the node's subtree leads to.
    uint32_t next = 0;     // Among its neighbours.
  };
  std::vector<Visit> visits(labels.size());
  const auto enter = [&](uint32_t v, uint32_t parent) {
    visits[v] = {.parent = parent, .time = static_cast<uint32_t>(order_.size())};
    order_.push_back(v);
    return v;
  };
  for (uint32_t root = 0; root < labels.size(); ++root) {
    if (visits[root].time != kNone) continue;
    for (uint32_t v = enter(root, kNone); v != kNone;) {
      Visit& visit = visits[v];
      if (visit.next == neighbours[v].size()) {
        v = visit.parent;
        if (v != kNone) visits[v].low = std::min(visits[v].low, visit.low);
        continue;
      }
      const uint32_t other = neighbours[v][visit.next++];
      visit.low = std::min(visit.low, visits[other].time);
      if (visits[other].time == kNone) v = enter(other, v);
    }
  }
  for (uint32_t v : order_) {
    const uint32_t parent = visits[v].parent;
    if (parent == kNone) {
      places_[v] = {.root = v, .block = v};
    } else if (visits[v].low >= visits[parent].time) {
      places_[v] = {places_[parent].root, v, parent, places_[parent].depth + 1};
    } else {
      places_[v] = places_[parent];
    }
  }
}

void BlockTree::FindHeavyPaths() {
  std::vector<uint32_t> below(places_.size());
  for (size_t k = order_.size(); k-- > 0;) {
    const uint32_t v = order_[k];
    const uint32_t hook = places_[v].hook;
    if (hook == kNone) continue;
    below[hook] += below[v] + 1;
    uint32_t& heavy = places_[hook].heavy_child;
    if (heavy == kNone || below[v] > below[heavy]) heavy = v;
  }
  for (uint32_t v : order_) {
    const uint32_t hook = places_[v].hook;
    places_[v].top = hook != kNone && places_[hook].heavy_child == v ? places_[hook].top : v;
  }
}

// The way to the root meets only logarithmically many heavy paths.
BlockTree::Meeting BlockTree::Meet(uint32_t u, uint32_t v) const {
  struct Climber {
    uint32_t at;
    uint32_t came_from = kNone;
  };
  Climber a = {u};
  Climber b = {v};
  while (places_[a.at].top != places_[b.at].top) {
    if (places_[places_[a.at].top].depth < places_[places_[b.at].top].depth) std::swap(a, b);
    a.came_from = places_[a.at].top;
    a.at = places_[a.came_from].hook;
  }
  if (places_[a.at].depth > places_[b.at].depth) std::swap(a, b);
  if (a.at != b.at) b.came_from = places_[a.at].heavy_child;
  return {a.at, a.came_from != kNone && b.came_from != kNone &&
                    places_[a.came_from].block != places_[b.came_from].block};
}

// A cost enters above each end and leaves again at the meeting, so a node's sum is that of all that
// enters and leaves at and below it. The sums are exact, so a huge cost that leaves takes no
// others.
std::vector<double> BlockTree::AddUpAlongPaths(std::span<const Edge> ends,
                                               std::span<const double> costs) const {
  std::vector<ExactSum> sums(places_.size());
  for (size_t k = 0; k < ends.size(); ++k) {
    const auto [u, v] = ends[k];
    if (places_[u].root != places_[v].root) continue;
    const auto add_up_to = [&](uint32_t first, uint32_t stop) {
      if (first == stop) return;
      sums[first].Add(costs[k]);
      if (stop != kNone) sums[stop].Add(-costs[k]);
    };
    const auto [meeting, separates] = Meet(u, v);
    if (u != meeting) add_up_to(places_[u].hook, separates ? places_[meeting].hook : meeting);
    if (v != meeting) add_up_to(places_[v].hook, meeting);
  }
  std::vector<double> totals(places_.size());
  for (size_t k = order_.size(); k-- > 0;) {
    const uint32_t v = order_[k];
    totals[v] = sums[v].Value();
    if (places_[v].hook != kNone) sums[places_[v].hook].Add(sums[v]);
  }
  return totals;
}

}  // namespace

std::vector<double> LiftedCostsThroughNodes(const Instance& instance,
                                            std::span<const uint32_t> labels) {
  return BlockTree(instance, labels).AddUpAlongPaths(instance.lifted(), instance.lifted_costs());
}

}  // namespace cubicut::cli
