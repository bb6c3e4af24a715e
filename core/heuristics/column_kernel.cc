#include "core/heuristics/column_kernel.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/heuristics/column_kernel.cc"
#include "hwy/foreach_target.h"  // Must come before highway.h.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace cubicut::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void MoveRowForTarget(const int32_t* row, int32_t* gaining, int32_t* losing, size_t count) {
  const hn::CappedTag<int32_t, kColumnPadding> d;
  for (size_t k = 0; k < count; k += hn::Lanes(d)) {
    const auto costs = hn::LoadU(d, row + k);
    if (gaining != nullptr) hn::StoreU(hn::Add(hn::LoadU(d, gaining + k), costs), d, gaining + k);
    if (losing != nullptr) hn::StoreU(hn::Sub(hn::LoadU(d, losing + k), costs), d, losing + k);
  }
}

}  // namespace cubicut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cubicut {

HWY_EXPORT(MoveRowForTarget);

void MoveRow(const int32_t* row, int32_t* gaining, int32_t* losing, size_t count) {
  HWY_DYNAMIC_DISPATCH(MoveRowForTarget)(row, gaining, losing, count);
}

}  // namespace cubicut
#endif  // HWY_ONCE
