// What each heuristic and each family of rows has cost a run, and what it has earned.

#ifndef CUBICUT_CORE_GRAPH_TALLY_H_
#define CUBICUT_CORE_GRAPH_TALLY_H_

#include <cstdint>
#include <deque>
#include <string_view>

namespace cubicut {

struct Tally {
  std::string_view name;  // A literal.
  uint64_t calls = 0;
  uint64_t work = 0;
  uint64_t finds = 0;  // New rows, or better clusterings.
  double gain =
      0;  // In exact costs: how far the clustering's cost fell, or what new rows first gained.
};

class Tallies {
 public:
  // The reference lasts.
  Tally& operator[](std::string_view name) {
    for (Tally& tally : all_) {
      if (tally.name == name) return tally;
    }
    return all_.emplace_back(Tally{name});
  }
  const std::deque<Tally>& all() const { return all_; }

 private:
  std::deque<Tally> all_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_TALLY_H_
