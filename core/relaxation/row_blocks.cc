#include "core/relaxation/row_blocks.h"

#include <algorithm>
#include <numeric>

#include "core/graph/buckets.h"
#include "core/graph/bulk.h"

namespace cubicut {

void RowBlocks::Pack(const Rows& rows, PerVariable<uint8_t>& scratch, Budget& budget) {
  constexpr size_t kLongRow = 255;
  // Rows that were found one after the other share variables, so a block takes them from far apart
  // in a window. The window keeps the levels that it needs in the cache.
  constexpr size_t kWindow = 256 * kBlockLanes;
  const size_t terms = rows.terms.size();
  const Buckets<uint32_t> by_length(kLongRow + 1, budget, [&](auto add) {
    for (uint32_t r = 0; r < rows.size(); ++r) add(std::min(rows.TermsOf(r).size(), kLongRow), r);
  });
  blocks_.clear();
  length_.clear();
  columns_.clear();
  row_.clear();
  Reserve(blocks_, rows.size() / kBlockLanes + 1);
  Reserve(columns_, terms / kBlockLanes + terms / 256 + kLongRow);
  std::vector<uint32_t> lanes;
  for (size_t length = 0; length <= kLongRow; ++length) {
    for (size_t first = 0; first < by_length[length].size(); first += kWindow) {
      const auto window =
          by_length[length].subspan(first, std::min(kWindow, by_length[length].size() - first));
      const size_t stride = (window.size() + kBlockLanes - 1) / kBlockLanes;
      budget.Spend(window.size() * (3 + 2 * length));
      for (size_t start = 0; start < stride; ++start) {
        for (size_t k = start; k < window.size(); k += stride) {
          lanes.push_back(window[k]);
          if (lanes.size() < kBlockLanes) continue;
          AddBlock(rows, lanes, scratch);
          lanes.clear();
        }
      }
    }
  }
  if (!lanes.empty()) AddBlock(rows, lanes, scratch);
}

void RowBlocks::AddBlock(const Rows& rows, std::span<const uint32_t> lanes,
                         PerVariable<uint8_t>& uses) {
  size_t length = 0;
  uint8_t* __restrict const count = uses.zero();
  for (uint32_t r : lanes) {
    length = std::max(length, rows.TermsOf(r).size());
    for (const Term& term : rows.TermsOf(r)) ++count[term.variable];
  }
  columns_.resize(columns_.size() + length);
  TermColumn* __restrict const columns = &columns_[columns_.size() - length];
  length_.push_back(length);
  RowBlock& block = blocks_.emplace_back();
  for (size_t lane = 0; lane < lanes.size(); ++lane) {
    float norm = 0;
    TermColumn* column = columns;
    for (const auto [variable, factor] : rows.TermsOf(lanes[lane])) {
      norm += factor * factor * static_cast<float>(count[variable]);
      column->variable[lane] = variable;
      column++->factor[lane] = static_cast<int8_t>(factor);
    }
    // The filling names variables of the row itself, or all lanes would queue for one address.
    for (const TermColumn* own = columns; column != columns + length; ++own) {
      column++->variable[lane] = own->variable[lane];
    }
    block.limit[lane] = rows.rows[lanes[lane]].limit;
    block.step[lane] = 1 / norm;
    block.multiplier[lane] = rows.rows[lanes[lane]].multiplier;
  }
  for (const TermColumn& column : std::span(columns, length)) {
    for (Variable variable : column.variable) count[variable] = 0;
  }
  row_.insert(row_.end(), lanes.begin(), lanes.end());
}

void RowBlocks::Sweep(float* levels, Budget& budget, Kernel kernel) {
  constexpr size_t kSlice = 1024;
  const TermColumn* columns = columns_.data();
  for (size_t first = 0; first < blocks_.size(); first += kSlice) {
    const size_t count = std::min(kSlice, blocks_.size() - first);
    const size_t used = std::reduce(&length_[first], &length_[first] + count, size_t{0});
    budget.Spend((count + used) * kBlockLanes * 2 / 3);
    kernel({{&blocks_[first], count}, &length_[first], columns, levels});
    columns += used;
  }
}

void RowBlocks::Unpack(Rows& rows) const {
  for (size_t k = 0; k < row_.size(); ++k) {
    rows.rows[row_[k]].multiplier = blocks_[k / kBlockLanes].multiplier[k % kBlockLanes];
  }
}

}  // namespace cubicut
