#include "core/heuristics/clusters.h"

#include <algorithm>

namespace cubicut {

Clusters::Clusters(const Loads& loads, Labels labels, Budget& budget)
    : labels_(std::move(labels)),
      size_(labels_.size()),
      loads_(loads),
      budget_(budget),
      sums_(loads.GatheredNumbers(labels_, labels_.size())),
      simple_(!loads.limits() && !loads.directed()),
      factor_(simple_ ? static_cast<double>(loads.factor) : 0) {
  for (NodeId label : labels_) ++size_[label];
  for (size_t label = labels_.size(); label-- > 0;) {
    if (size_[label] == 0) unused_.push_back(static_cast<NodeId>(label));
  }
  Reserve(lists_, loads.lists.size());
  lists_.resize(loads.lists.size());
  for (NodeId v : Ids<NodeId>(loads.lists.size())) {
    budget.Spend(4 * loads.lists[v].size());
    for (uint32_t list : loads.lists[v]) lists_[labels_[v]].Add(list);
  }
}

void Clusters::MoveLoad(NodeId v, NodeId to) {
  sums_.AddNumbers(labels_[v], loads_, v, -1);
  sums_.AddNumbers(to, loads_, v, 1);
  if (loads_.lists.empty()) return;
  budget_.Spend(4 * loads_.lists[v].size());
  for (uint32_t list : loads_.lists[v]) {
    lists_[labels_[v]].Remove(list);
    lists_[to].Add(list);
  }
}

double Clusters::Toll(NodeId v, NodeId label) const {
  return Admits(v, label) ? Repulsion(v, label) : kForbidden;
}

bool Clusters::Admits(NodeId v, NodeId label) const {
  const bool inside = label == labels_[v];
  if (inside && size_[label] == 1) return true;
  if (!sums_.HasRoom(label, loads_, v, inside)) return false;
  if (loads_.lists.empty()) return true;
  const Loads::Lists& own = loads_.lists[v];
  const ListCounts& counts = lists_[label];
  budget_.Spend(counts.LookUps(own));
  if (!inside) return !counts.Meets(own);
  return std::ranges::none_of(own, [&](uint32_t list) { return counts.Count(list) > 1; });
}

double CostIn(const Incidence& incidence, const Clusters& clusters, NodeId v, NodeId label) {
  double sum = clusters.Repulsion(v, label);
  for (const auto [node, cost] : incidence.edges[v]) sum += clusters[node] == label ? cost : 0;
  for (const auto [first, second, cost] : incidence.triples[v]) {
    if (clusters[first] == label && clusters[second] == label) sum += cost;
  }
  return sum;
}

}  // namespace cubicut
