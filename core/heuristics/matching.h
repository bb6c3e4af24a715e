// The linear assignment problem on a sparse graph, by shortest augmenting paths with potentials.

#ifndef CUBICUT_CORE_HEURISTICS_MATCHING_H_
#define CUBICUT_CORE_HEURISTICS_MATCHING_H_

#include <span>
#include <vector>

#include "core/graph/budget.h"
#include "core/graph/marks.h"
#include "core/graph/node_heap.h"

namespace cubicut {

// Rows come one by one. After each, every row has a column of its own, at the least total cost.
class Matching {
 public:
  struct Offer {
    NodeId column;
    double cost;
  };

  Matching(size_t columns, Budget& budget)
      : budget_(budget), columns_(columns), seen_(columns), done_(columns), heap_(columns) {}

  // One of the offers must be for a column that no other row can take.
  void AddRow(std::span<const Offer> offers);
  // The place, among the row's offers, of the one that it takes.
  size_t Choice(size_t row) const { return choice_[row] - begin_[row]; }
  void Clear();

 private:
  struct Column {
    uint32_t row = kNone;
    double price = 0;  // Each row has the offer whose cost plus price is least.
    // Of the search at hand: the distance, and the row and offer that lead here.
    double distance = 0;
    uint32_t from = 0;
    size_t offer = 0;
  };

  void Relax(uint32_t row, double start);

  Budget& budget_;
  std::vector<Offer> offers_;
  std::vector<size_t> begin_ = {0};
  std::vector<size_t> choice_;
  std::vector<Column> columns_;
  Marks seen_;
  Marks done_;
  NodeHeap<double> heap_;
  std::vector<NodeId> passed_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_MATCHING_H_
