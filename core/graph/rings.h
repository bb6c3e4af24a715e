// Disjoint sets that merge in constant time and list their members.

#ifndef CUBICUT_CORE_GRAPH_RINGS_H_
#define CUBICUT_CORE_GRAPH_RINGS_H_

#include <utility>
#include <vector>

#include "core/graph/ids.h"

namespace cubicut {

// Each set is a circular list, so any member stands for it.
template <typename Id>
class Rings {
 public:
  explicit Rings(size_t size) : next_(size) {
    for (Id id : Ids<Id>(size)) next_[id] = id;
  }

  // The two must be in different sets.
  void Merge(Id a, Id b) { std::swap(next_[a], next_[b]); }

  template <typename Visit>
  void ForEach(Id member, Visit visit) const {
    Id id = member;
    do {
      visit(id);
      id = next_[id];
    } while (id != member);
  }

 private:
  std::vector<Id> next_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_RINGS_H_
