// A fast random sequence that is the same on every machine (SplitMix64).

#ifndef CUBICUT_CORE_GRAPH_RANDOM_H_
#define CUBICUT_CORE_GRAPH_RANDOM_H_

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace cubicut {

// Spreads every bit of the input over all of the output.
constexpr uint64_t Scramble(uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

class Random {
 public:
  explicit Random(uint64_t seed = 0) : state_(seed) {}

  uint64_t Bits() { return Scramble(state_ += 0x9e3779b97f4a7c15); }
  // Another sequence for each index, which leaves this one as it is.
  Random Child(uint64_t index) const { return Random(Scramble(Scramble(state_) + index)); }
  uint32_t Below(size_t end) { return static_cast<uint32_t>((Bits() >> 32) * end >> 32); }
  template <typename Item>
  void Shuffle(std::vector<Item>& items) {
    for (size_t k = items.size(); k > 1; --k) std::swap(items[k - 1], items[Below(k)]);
  }

 private:
  uint64_t state_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_RANDOM_H_
