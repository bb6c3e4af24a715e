// Many growing lists in one array.

#ifndef CUBICUT_CORE_GRAPH_LIST_POOL_H_
#define CUBICUT_CORE_GRAPH_LIST_POOL_H_

#include <algorithm>
#include <cstdint>
#include <new>
#include <span>
#include <vector>

#include "core/graph/budget.h"
#include "core/graph/bulk.h"

namespace cubicut {

template <typename Item>
class ListPool {
 public:
  ListPool() = default;

  // Empty lists with room for room[k] items in list k.
  ListPool(std::span<const uint32_t> room, Budget& budget) {
    Reserve(lists_, room.size());
    uint32_t total = 0;
    for (uint32_t items : room) {
      budget.Spend(1);
      lists_.push_back({total, 0, items});
      total += items;
    }
    Reserve(items_, total + size_t{total} / 2);  // Untouched until lists outgrow their room.
    Grow(items_, total, Item{}, budget);
  }

  // Views last until the next Append to any list.
  std::span<Item> operator[](size_t k) { return {items_.data() + lists_[k].begin, lists_[k].size}; }
  std::span<const Item> operator[](size_t k) const {
    return {items_.data() + lists_[k].begin, lists_[k].size};
  }

  void Append(size_t k, Item item) {
    List& list = lists_[k];
    if (list.size == list.room) [[unlikely]] {
      Relocate(list);
    }
    items_[list.begin + list.size++] = item;
  }
  void Truncate(size_t k, size_t size) { lists_[k].size = size; }

 private:
  struct List {
    uint32_t begin;
    uint32_t size;
    uint32_t room;
  };

  void Relocate(List& list) {
    const size_t begin = items_.size();
    list.room = list.room + list.room / 2 + 2;
    if (begin + list.room > UINT32_MAX) throw std::bad_alloc();
    items_.resize(begin + list.room);
    std::copy_n(items_.begin() + list.begin, list.size, items_.begin() + begin);
    list.begin = begin;
  }

  std::vector<List> lists_;
  std::vector<Item> items_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_GRAPH_LIST_POOL_H_
