// Finds the cluster in which a node would pay the least repulsion, among those that it may enter.
//
// That repulsion is linear in the cluster's two weights, so its least value over a set of clusters
// lies at a corner of their lower convex hull. A binary tree holds the hull of each range of
// clusters, in the order of their sizes. A search looks into a range only if the best corner is a
// cluster that the node may not enter.
//
// A long list of nodes apart can bar many nodes from the same many clusters. So such nodes ask one
// after another, and the list's clusters leave the tree once passing them has cost as much as that.

#ifndef CUBICUT_CLIENT_REPORT_CLUSTER_SEARCH_H_
#define CUBICUT_CLIENT_REPORT_CLUSTER_SEARCH_H_

#include <cstdint>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "client/report/cluster_loads.h"

namespace cubicut::cli {

class ClusterSearch {
 public:
  // `loads` must outlive it.
  explicit ClusterSearch(const ClusterLoads& loads);

  // All nodes, in the order in which asking for them takes the least work.
  std::vector<uint32_t> Order(uint32_t node_count) const;

  // The cheapest cluster that v may enter and that is not excluded, if its repulsion `tempts`;
  // otherwise kNone. Among equals it is the lightest, and then the one with the least label.
  uint32_t Find(uint32_t v, absl::FunctionRef<bool(double)> tempts,
                absl::FunctionRef<bool(uint32_t cluster)> is_excluded);

  // The ranges that it has looked at, and the corners that it has placed.
  uint64_t steps() const { return steps_; }

 private:
  // A run of `corners_`, along which the weight out rises and the weight in falls.
  struct Hull {
    size_t begin = 0;
    size_t end = 0;
  };
  struct Offer {
    double cost;
    uint32_t cluster;
  };
  struct Query {
    uint32_t node;
    size_t leaves_with_room;
    absl::FunctionRef<bool(double)> tempts;
    absl::FunctionRef<bool(uint32_t)> is_excluded;
    Offer best;
  };
  // One of the long lists of the node that asked last.
  struct OpenList {
    uint32_t list = 0;
    size_t wasted_steps = 0;
    bool is_removed = false;
    // The sizes of `replaced_` and of `corners_` before its clusters were removed.
    size_t replaced = 0;
    size_t corners = 0;
  };

  std::tuple<double, double, uint32_t> WeightOf(uint32_t cluster) const {
    return {loads_[cluster].out, loads_[cluster].in, cluster};
  }
  bool IsBetter(const Offer& a, const Offer& b) const;
  std::span<const uint32_t> LongListsOf(uint32_t v) const;
  void MergeChildren(size_t at);
  Offer BestCorner(uint32_t v, size_t at);
  void Search(size_t at, Offer corner, Query& query);
  void OpenListsOf(uint32_t v);
  void Remove(OpenList& open);
  void CloseListsFrom(size_t place);

  const ClusterLoads& loads_;
  size_t leaves_;                  // A power of two. The root is at 1, and the leaves from here on.
  std::vector<uint32_t> by_size_;  // The cluster at each leaf.
  std::vector<uint32_t> leaf_of_;
  std::vector<Hull> hulls_;
  std::vector<uint32_t> corners_;
  std::vector<OpenList> open_;
  std::vector<std::pair<size_t, Hull>> replaced_;  // What removing clusters has overwritten.
  uint64_t steps_ = 0;
};

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_CLUSTER_SEARCH_H_
