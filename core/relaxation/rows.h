// Linear inequalities on the variables x(e), which are 1 where the ends of e are together.

#ifndef CUBICUT_CORE_RELAXATION_ROWS_H_
#define CUBICUT_CORE_RELAXATION_ROWS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "core/graph/ids.h"

namespace cubicut {

struct Term {
  EdgeId edge;
  float factor;  // A small whole number.
};

// Σ factor · x(edge) ≤ limit holds for every clustering.
struct Row {
  uint32_t end = 0;  // Of its terms, which start at the end of the row before.
  float limit = 0;   // A whole number.
  float step = 0;    // 1 / Σ factor².
  float multiplier = 0;
  uint32_t idle = 0;  // Rounds since the multiplier was last positive.
};

struct Rows {
  std::vector<Row> rows;
  std::vector<Term> terms;

  size_t size() const { return rows.size(); }
  std::span<const Term> TermsOf(size_t r) const {
    return {terms.data() + (r == 0 ? 0 : rows[r - 1].end), terms.data() + rows[r].end};
  }

  void Add(std::span<const Term> more, float limit, float multiplier) {
    float norm = 0;
    for (const Term& term : more) norm += term.factor * term.factor;
    terms.insert(terms.end(), more.begin(), more.end());
    rows.push_back({static_cast<uint32_t>(terms.size()), limit, 1 / norm, multiplier});
  }
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_RELAXATION_ROWS_H_
