#include "client/report/cluster_loads.h"

#include <algorithm>

namespace cubicut::cli {

ClusterLoads::ClusterLoads(const Instance& instance, std::span<const uint32_t> labels,
                           uint32_t clusters)
    : instance_(instance), repulsion_(instance), loads_(clusters) {
  for (uint32_t v = 0; v < labels.size(); ++v) {
    Load& load = loads_[labels[v]];
    load.out += repulsion_.out(v);
    load.in += repulsion_.in(v);
    if (instance.max_size()) load.size += instance.node_size(v);
  }
  std::vector<std::span<const uint32_t>> lists = instance.apart().Views();
  std::ranges::stable_sort(lists, std::greater(), &std::span<const uint32_t>::size);
  const auto group = [&lists](size_t keys, auto entry) {
    Budget budget;
    return Buckets<uint32_t>(keys, budget, [&](auto add) {
      for (uint32_t list = 0; list < lists.size(); ++list) {
        for (uint32_t v : lists[list]) entry(add, list, v);
      }
    });
  };
  lists_of_node_ = group(labels.size(), [](auto add, uint32_t list, uint32_t v) { add(v, list); });
  lists_of_cluster_ =
      group(clusters, [labels](auto add, uint32_t list, uint32_t v) { add(labels[v], list); });
  clusters_of_list_ =
      group(lists.size(), [labels](auto add, uint32_t list, uint32_t v) { add(list, labels[v]); });
}

double ClusterLoads::AtHome(uint32_t v, uint32_t cluster) const {
  const Load& load = loads_[cluster];
  return repulsion_.Beside(v, load.out - repulsion_.out(v), load.in - repulsion_.in(v));
}

bool ClusterLoads::HasRoom(uint32_t v, uint32_t cluster) const {
  return loads_[cluster].size + instance_.node_size(v) <= instance_.max_size().value_or(UINT64_MAX);
}

// Goes through the fewer lists, so that a hub which stands in many costs its neighbours little.
uint32_t ClusterLoads::FirstListMet(uint32_t v, uint32_t cluster) const {
  const std::span<const uint32_t> own = lists_of_node_[v];
  const std::span<const uint32_t> met = lists_of_cluster_[cluster];
  const bool has_fewer = own.size() < met.size();
  for (uint32_t list : has_fewer ? own : met) {
    if (std::ranges::binary_search(has_fewer ? met : own, list)) {
      return std::ranges::lower_bound(own, list) - own.begin();
    }
  }
  return kNone;
}

}  // namespace cubicut::cli
