// A priority queue of nodes whose keys can rise.

#ifndef CUBICUT_CORE_GRAPH_NODE_HEAP_H_
#define CUBICUT_CORE_GRAPH_NODE_HEAP_H_

#include <cstdint>
#include <vector>

#include "core/graph/ids.h"

namespace cubicut {

template <typename Key>
class NodeHeap {
 public:
  explicit NodeHeap(size_t nodes) : position_(nodes, kNone) {}

  bool empty() const { return heap_.empty(); }
  NodeId top() const { return heap_.front().node; }
  Key top_key() const { return heap_.front().key; }

  // Inserts v, or gives it a key no lower than the one it has.
  void Raise(NodeId v, Key key) {
    size_t at = position_[v];
    if (at == kNone) {
      at = heap_.size();
      heap_.emplace_back();
    }
    for (; at > 0 && heap_[(at - 1) / kArity].key < key; at = (at - 1) / kArity) {
      Place(at, heap_[(at - 1) / kArity]);
    }
    Place(at, {key, v});
  }

  // Removes a node with the highest key.
  NodeId Pop() {
    const NodeId top = heap_.front().node;
    const Entry last = heap_.back();
    heap_.pop_back();
    position_[top] = kNone;
    if (heap_.empty()) return top;
    size_t at = 0;
    for (size_t first = 1; first < heap_.size(); first = at * kArity + 1) {
      size_t best = first;
      for (size_t k = first + 1; k < std::min(first + kArity, heap_.size()); ++k) {
        if (heap_[best].key < heap_[k].key) best = k;
      }
      if (!(last.key < heap_[best].key)) break;
      Place(at, heap_[best]);
      at = best;
    }
    Place(at, last);
    return top;
  }

  void Clear() {
    for (const Entry& entry : heap_) position_[entry.node] = kNone;
    heap_.clear();
  }

 private:
  static constexpr size_t kArity = 4;
  struct Entry {
    Key key;
    NodeId node;
  };

  void Place(size_t at, Entry entry) {
    heap_[at] = entry;
    position_[entry.node] = at;
  }

  std::vector<Entry> heap_;
  std::vector<uint32_t> position_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_NODE_HEAP_H_
