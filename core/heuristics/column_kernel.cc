#include "core/heuristics/column_kernel.h"

#include <algorithm>
#include <cmath>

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

Proposal NextProposalForTarget(const Bath& bath, size_t begin) {
  const hn::CappedTag<int32_t, kColumnPadding> whole;
  const hn::RebindToFloat<decltype(whole)> real;
  const size_t lanes = hn::Lanes(whole);
  // Among the other clusters, noise does little more than break ties. With its full share, a warm
  // dense problem scatters into many small clusters, and freezes as such.
  constexpr float kNoiseElsewhere = 0.1F;
  const auto at_home = hn::Set(real, bath.temperature);
  const auto elsewhere = hn::Set(real, -kNoiseElsewhere * bath.temperature);
  for (size_t block = begin / lanes * lanes; block < bath.count; block += lanes) {
    auto least = hn::Set(real, HUGE_VALF);
    auto chosen = hn::Zero(whole);
    const auto home = hn::LoadU(whole, bath.home + block);
    const float* const noises = bath.noise + block % kNoiseSize;
    for (const auto [first, noise] : bath.columns) {
      const auto column = hn::Set(whole, static_cast<int32_t>(first));
      const auto scale =
          hn::IfThenElse(hn::RebindMask(real, hn::Eq(home, column)), at_home, elsewhere);
      const auto drawn = hn::Add(hn::ConvertTo(real, hn::LoadU(whole, bath.table + first + block)),
                                 hn::Mul(scale, hn::LoadU(real, noises + noise)));
      chosen = hn::IfThenElse(hn::RebindMask(whole, hn::Lt(drawn, least)), column, chosen);
      least = hn::Min(least, drawn);
    }
    const auto passed = hn::FirstN(whole, std::max(begin, block) - block);
    const auto stays = hn::Eq(chosen, home);
    const intptr_t lane = hn::FindFirstTrue(whole, hn::Not(hn::Or(passed, stays)));
    if (lane < 0) continue;
    HWY_ALIGN int32_t firsts[kColumnPadding];
    hn::Store(chosen, whole, firsts);
    return {static_cast<uint32_t>(block + lane), static_cast<uint32_t>(firsts[lane])};
  }
  return {static_cast<uint32_t>(bath.count), 0};
}

}  // namespace cubicut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cubicut {

HWY_EXPORT(MoveRowForTarget);
HWY_EXPORT(NextProposalForTarget);

void MoveRow(const int32_t* row, int32_t* gaining, int32_t* losing, size_t count) {
  HWY_DYNAMIC_DISPATCH(MoveRowForTarget)(row, gaining, losing, count);
}

Proposal NextProposal(const Bath& bath, size_t begin) {
  return HWY_DYNAMIC_DISPATCH(NextProposalForTarget)(bath, begin);
}

}  // namespace cubicut
#endif  // HWY_ONCE
