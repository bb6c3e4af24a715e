// A set of small integers that empties in constant time.

#ifndef CUBICUT_CORE_GRAPH_MARKS_H_
#define CUBICUT_CORE_GRAPH_MARKS_H_

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace cubicut {

class Marks {
 public:
  explicit Marks(size_t size) : stamp_(size) {}

  void Clear() {
    if (++now_ != 0) return;
    std::fill(stamp_.begin(), stamp_.end(), 0);
    now_ = 1;
  }
  // Returns whether it is new.
  bool Add(size_t id) { return std::exchange(stamp_[id], now_) != now_; }
  bool Has(size_t id) const { return stamp_[id] == now_; }

 private:
  std::vector<uint32_t> stamp_;
  uint32_t now_ = 1;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_MARKS_H_
