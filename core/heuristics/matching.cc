#include "core/heuristics/matching.h"

#include <utility>

namespace cubicut {

void Matching::AddRow(std::span<const Offer> offers) {
  const auto row = static_cast<uint32_t>(choice_.size());
  offers_.insert(offers_.end(), offers.begin(), offers.end());
  begin_.push_back(offers_.size());
  choice_.push_back(0);
  seen_.Clear();
  done_.Clear();
  heap_.Clear();
  passed_.clear();
  Relax(row, 0);
  NodeId end = heap_.Pop();
  for (; columns_[end].row != kNone; end = heap_.Pop()) {
    const Column& column = columns_[end];
    done_.Add(end);
    passed_.push_back(end);
    Relax(column.row, column.distance - column.price - offers_[choice_[column.row]].cost);
  }
  for (NodeId k : passed_) columns_[k].price += columns_[end].distance - columns_[k].distance;
  for (Column* column = &columns_[end];;) {
    column->row = column->from;
    const size_t old = std::exchange(choice_[column->row], column->offer);
    if (column->row == row) return;
    column = &columns_[offers_[old].column];
  }
}

void Matching::Relax(uint32_t row, double start) {
  budget_.Spend(12 + 4 * (begin_[row + 1] - begin_[row]));
  for (size_t offer = begin_[row]; offer < begin_[row + 1]; ++offer) {
    const auto [k, cost] = offers_[offer];
    Column& column = columns_[k];
    const double distance = start + cost + column.price;
    if (!seen_.Add(k) && (distance >= column.distance || done_.Has(k))) continue;
    column.distance = distance;
    column.from = row;
    column.offer = offer;
    heap_.Raise(k, -distance);
  }
}

void Matching::Clear() {
  for (size_t offer : choice_) columns_[offers_[offer].column] = {};
  offers_.clear();
  begin_.resize(1);
  choice_.clear();
}

}  // namespace cubicut
