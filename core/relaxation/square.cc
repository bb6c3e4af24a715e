#include "core/relaxation/square.h"

#include <bit>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/relaxation/square.cc"
#include "hwy/foreach_target.h"  // Must come before highway.h.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace cubicut::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, Square::kPadding>;
using Bits = hn::RebindToUnsigned<Floats>;
constexpr uint32_t kIndexBits = 0xfff;

// The sums at k and after, with their salted indices in their last bits.
HWY_INLINE hn::Vec<Floats> Tagged(hn::Vec<Floats> sum, size_t k, uint32_t salt) {
  const Bits bits;
  // Keeps sums away from 0, whose neighbours are slow to compute with and have two signs.
  const auto raised = hn::BitCast(bits, hn::Add(sum, hn::Set(Floats(), 0x1p-10F)));
  const auto index = hn::Xor(hn::Iota(bits, 0), hn::Set(bits, (k ^ salt) & kIndexBits));
  return hn::BitCast(Floats(), hn::Or(hn::AndNot(hn::Set(bits, kIndexBits), raised), index));
}

HWY_INLINE uint32_t IndexOfHighest(hn::Vec<Floats> tagged, uint32_t salt) {
  return (std::bit_cast<uint32_t>(hn::GetLane(hn::MaxOfLanes(Floats(), tagged))) ^ salt) &
         kIndexBits;
}

Peak HighestSumForTarget(const float* a, float sign, const float* b, size_t count, uint32_t salt) {
  const Floats d;
  auto best = hn::Set(d, -1e30F);
  for (size_t k = 0; k < count; k += hn::Lanes(d)) {
    const auto sum = hn::Add(hn::LoadU(d, a + k), hn::Mul(hn::Set(d, sign), hn::LoadU(d, b + k)));
    best = hn::Max(best, Tagged(sum, k, salt));
  }
  const uint32_t at = IndexOfHighest(best, salt);
  return {a[at] + sign * b[at], at};
}

std::array<Peak, 2> StepAndPeaksForTarget(float* lean, float times, const float* row,
                                          const float* up, const float* down, size_t count,
                                          uint32_t salt) {
  const Floats d;
  auto best_up = hn::Set(d, -1e30F);
  auto best_down = best_up;
  for (size_t k = 0; k < count; k += hn::Lanes(d)) {
    const auto now =
        hn::Add(hn::LoadU(d, lean + k), hn::Mul(hn::Set(d, times), hn::LoadU(d, row + k)));
    hn::StoreU(now, d, lean + k);
    best_up = hn::Max(best_up, Tagged(hn::Sub(hn::LoadU(d, up + k), now), k, salt));
    best_down = hn::Max(best_down, Tagged(hn::Add(hn::LoadU(d, down + k), now), k, salt));
  }
  const uint32_t u = IndexOfHighest(best_up, salt);
  const uint32_t v = IndexOfHighest(best_down, salt);
  return {{{up[u] - lean[u], u}, {down[v] + lean[v], v}}};
}

void AddMultipleForTarget(float* a, float times, const float* b, size_t count) {
  const hn::CappedTag<float, Square::kPadding> d;
  for (size_t k = 0; k < count; k += hn::Lanes(d)) {
    const auto more = hn::Mul(hn::Set(d, times), hn::LoadU(d, b + k));
    hn::StoreU(hn::Add(hn::LoadU(d, a + k), more), d, a + k);
  }
}

}  // namespace cubicut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cubicut {

HWY_EXPORT(HighestSumForTarget);
HWY_EXPORT(StepAndPeaksForTarget);
HWY_EXPORT(AddMultipleForTarget);

std::array<Peak, 2> StepAndPeaks(float* lean, float times, const float* row, const float* up,
                                 const float* down, size_t count, uint32_t salt) {
  return HWY_DYNAMIC_DISPATCH(StepAndPeaksForTarget)(lean, times, row, up, down, count, salt);
}

Peak HighestSum(const float* a, float sign, const float* b, size_t count, uint32_t salt) {
  return HWY_DYNAMIC_DISPATCH(HighestSumForTarget)(a, sign, b, count, salt);
}

void AddMultiple(float* a, float times, const float* b, size_t count) {
  HWY_DYNAMIC_DISPATCH(AddMultipleForTarget)(a, times, b, count);
}

}  // namespace cubicut
#endif  // HWY_ONCE
