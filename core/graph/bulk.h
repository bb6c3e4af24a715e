// Filling and copying large arrays in slices, between which a cancelled run can end.

#ifndef CUBICUT_CORE_GRAPH_BULK_H_
#define CUBICUT_CORE_GRAPH_BULK_H_

#include <algorithm>
#include <cstddef>
#include <type_traits>
#include <vector>

#include "core/graph/budget.h"

namespace cubicut {

inline constexpr size_t kBulkSlice = 1 << 16;

template <typename Item>
void Grow(std::vector<Item>& items, size_t size, const std::type_identity_t<Item>& value,
          Budget& budget) {
  items.reserve(size);
  while (items.size() < size) {
    const size_t more = std::min(kBulkSlice, size - items.size());
    budget.Spend(more / 2);
    items.resize(items.size() + more, value);
  }
}

template <typename Item>
std::vector<Item> Filled(size_t size, const Item& value, Budget& budget) {
  std::vector<Item> items;
  Grow(items, size, value, budget);
  return items;
}

template <typename Range>
auto Copied(const Range& from, Budget& budget) {
  std::vector<typename Range::value_type> items;
  items.reserve(from.size());
  while (items.size() < from.size()) {
    const size_t more = std::min(kBulkSlice, from.size() - items.size());
    budget.Spend(more / 2);
    items.insert(items.end(), from.begin() + items.size(), from.begin() + items.size() + more);
  }
  return items;
}

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_BULK_H_
