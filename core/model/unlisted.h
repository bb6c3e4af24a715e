// The repulsion between the pairs that a problem does not list: factor · weight(u) · weight(v).
// Contraction adds weights, so it stays exact.

#ifndef CUBICUT_CORE_MODEL_UNLISTED_H_
#define CUBICUT_CORE_MODEL_UNLISTED_H_

#include <cstdint>
#include <vector>

#include "core/graph/ids.h"
#include "core/model/cost.h"

namespace cubicut {

using Weight = int64_t;  // Those of a problem add up to at most 2^61.
using Mass = WideCost;   // A sum of products of two weights.

struct Unlisted {
  bool empty() const { return factor == 0; }
  Mass MassOf(const Edge& pair) const { return Mass{weight[pair.u]} * weight[pair.v]; }
  Cost Price(Mass mass) const {
    return static_cast<Cost>(
        std::min<WideCost>(kForbidden, std::min<Mass>(mass, kForbidden) * factor));
  }
  Cost CostOf(const Edge& pair) const { return empty() ? 0 : Price(MassOf(pair)); }

  Cost factor = 0;
  std::vector<Weight> weight;  // For each node, unless the factor is 0.
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_MODEL_UNLISTED_H_
