// Identifier types. Each converts to an array index, but not to another kind of identifier.

#ifndef CUBICUT_CORE_GRAPH_IDS_H_
#define CUBICUT_CORE_GRAPH_IDS_H_

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>

namespace cubicut {

enum NodeId : uint32_t {};
enum EdgeId : uint32_t {};
enum TripleId : uint32_t {};

inline constexpr uint32_t kNone = UINT32_MAX;
inline constexpr NodeId kNoNode{kNone};
inline constexpr EdgeId kNoEdge{kNone};
inline constexpr TripleId kNoTriple{kNone};

// The identifiers from `first`, or from 0, to count - 1, for range-based loops.
template <typename Id>
class Ids {
 public:
  struct Iterator {
    uint32_t index;
    Id operator*() const { return Id{index}; }
    void operator++() { ++index; }
    bool operator==(const Iterator&) const = default;
  };

  explicit Ids(size_t count) : count_(static_cast<uint32_t>(count)) {}
  Ids(uint32_t first, uint32_t count) : first_(first), count_(count) {}
  size_t size() const { return count_ - first_; }
  Iterator begin() const { return {first_}; }
  Iterator end() const { return {count_}; }

 private:
  uint32_t first_ = 0;
  uint32_t count_;
};

struct Edge {
  NodeId u;
  NodeId v;

  static Edge Sorted(NodeId a, NodeId b) { return {std::min(a, b), std::max(a, b)}; }
  NodeId Other(NodeId end) const { return NodeId{u ^ v ^ end}; }
  uint64_t Key() const { return uint64_t{u} << 32 | v; }
  bool operator==(const Edge&) const = default;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_IDS_H_
