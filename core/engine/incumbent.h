// The best clustering of the whole instance, put together from those of its independent parts.
//
// A join may contradict a part's clustering and so make it worse for a while. That is why the best
// whole is kept apart from the current one.

#ifndef CUBICUT_CORE_ENGINE_INCUMBENT_H_
#define CUBICUT_CORE_ENGINE_INCUMBENT_H_

#include <cstdint>
#include <vector>

#include "core/engine/ledger.h"
#include "core/graph/marks.h"

namespace cubicut {

class Incumbent {
 public:
  // Starts with all singletons.
  explicit Incumbent(uint32_t node_count) : current_(node_count), is_changed_(node_count) {
    for (uint32_t v = 0; v < node_count; ++v) current_[v] = v;
    best_ = current_;
  }

  // Replaces the clustering of one part.
  void Set(const Labels& labels, const Origin& origin, const Ledger& ledger) {
    // Each cluster is named after one of its own nodes, so no other part can use that name.
    std::vector<NodeId> name(labels.size());
    for (NodeId v : Ids<NodeId>(labels.size())) name[labels[v]] = origin.node[v];
    for (NodeId v : Ids<NodeId>(labels.size())) {
      ledger.ForEachMember(origin.node[v], [&](NodeId member) {
        current_[member] = name[labels[v]];
        if (is_changed_.Add(member)) changed_.push_back(member);
      });
    }
  }

  // Takes the current whole, which costs `cost`, unless it is worse than the best.
  void Offer(WideCost cost) {
    if (cost > cost_) return;
    cost_ = static_cast<Cost>(cost);
    for (NodeId v : changed_) best_[v] = current_[v];
    changed_.clear();
    is_changed_.Clear();
  }

  Cost cost() const { return cost_; }
  const std::vector<uint32_t>& labels() const { return best_; }

 private:
  std::vector<uint32_t> current_;
  std::vector<uint32_t> best_;
  std::vector<NodeId> changed_;
  Marks is_changed_;
  Cost cost_ = 0;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_ENGINE_INCUMBENT_H_
