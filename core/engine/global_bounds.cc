#include "core/engine/global_bounds.h"

#include <algorithm>
#include <numeric>

#include "core/model/unsound.h"

namespace cubicut {

GlobalBounds::GlobalBounds(const Ledger& ledger, uint32_t node_count, Cost lower)
    : ledger_(ledger), best_{lower, 0}, labels_(node_count), is_changed_(node_count) {
  std::iota(labels_.begin(), labels_.end(), 0U);
  best_labels_ = labels_;
}

Bracket GlobalBounds::Best() {
  best_.lower = static_cast<Cost>(std::max<WideCost>(best_.lower, lower_));
  if (upper_ <= best_.upper) {
    best_.upper = static_cast<Cost>(upper_);
    for (NodeId v : changed_) best_labels_[v] = labels_[v];
    changed_.clear();
    is_changed_.Clear();
  }
  CheckBounds(best_.lower, best_.upper);
  return best_;
}

void GlobalBounds::SetLabels(const Labels& labels, const Origin& origin) {
  // Each cluster is named after one of its own nodes, so no other part can use that name.
  std::vector<NodeId> name(labels.size());
  for (NodeId v : Ids<NodeId>(labels.size())) name[labels[v]] = origin.node[v];
  for (NodeId v : Ids<NodeId>(labels.size())) SetLabel(origin.node[v], name[labels[v]]);
}

void GlobalBounds::SetLabel(NodeId node, NodeId name) {
  ledger_.ForEachMember(node, [&](NodeId member) {
    labels_[member] = name;
    if (is_changed_.Add(member)) changed_.push_back(member);
  });
}

}  // namespace cubicut
