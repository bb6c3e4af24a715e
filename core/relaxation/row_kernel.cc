#include "core/relaxation/row_kernel.h"

#include <algorithm>

#include "core/relaxation/clamp.h"

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/relaxation/row_kernel.cc"
#include "hwy/foreach_target.h"  // Must come before highway.h.
#include "hwy/highway.h"

HWY_BEFORE_NAMESPACE();
namespace cubicut::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void SweepRowsForTarget(const RowTask& task) {
  const hn::CappedTag<float, kBlockLanes> d;
  const hn::RebindToSigned<decltype(d)> whole;
  const hn::Rebind<int8_t, decltype(d)> small;
  const auto factors = [&](const TermColumn& column, size_t lane) HWY_ATTR {
    return hn::ConvertTo(d, hn::PromoteTo(whole, hn::LoadU(small, &column.factor[lane])));
  };
  float* const levels = task.levels;
  const TermColumn* first = task.columns;
  const uint32_t* length = task.length;
  HWY_ALIGN float change[kBlockLanes];
  HWY_ALIGN float push[kBlockLanes];
  for (RowBlock& block : task.blocks) {
    const std::span<const TermColumn> columns(first, *length);
    first += *length++;
    for (size_t lane = 0; lane < kBlockLanes; lane += hn::Lanes(d)) {
      auto violation = hn::Neg(hn::Load(d, &block.limit[lane]));
      for (const TermColumn& column : columns) {
        const auto level = hn::GatherIndex(d, levels, hn::LoadU(whole, &column.variable[lane]));
        const auto value = hn::Min(hn::Max(level, hn::Zero(d)), hn::Set(d, 1.0F));
        violation = hn::Add(violation, hn::Mul(factors(column, lane), value));
      }
      const auto old = hn::Load(d, &block.multiplier[lane]);
      const auto step = hn::Max(hn::Mul(violation, hn::Load(d, &block.step[lane])), hn::Neg(old));
      hn::Store(hn::Add(old, step), d, &block.multiplier[lane]);
      hn::Store(step, d, change + lane);
    }
    // Lanes may share a variable, so a scatter would lose updates.
    for (const TermColumn& column : columns) {
      for (size_t lane = 0; lane < kBlockLanes; lane += hn::Lanes(d)) {
        hn::Store(hn::Mul(factors(column, lane), hn::Load(d, change + lane)), d, push + lane);
      }
      HWY_FENCE;
      for (size_t lane = 0; lane < kBlockLanes; ++lane) levels[column.variable[lane]] -= push[lane];
    }
  }
}

template <typename Tag>
HWY_INLINE void RecentreSome(Tag d, float* levels, float* centres) {
  const auto level = hn::LoadU(d, levels);
  const auto value = hn::Min(hn::Max(level, hn::Zero(d)), hn::Set(d, 1.0F));
  hn::StoreU(hn::Add(level, hn::Sub(value, hn::LoadU(d, centres))), d, levels);
  hn::StoreU(value, d, centres);
}

void RecentreForTarget(float* levels, float* centres, size_t count) {
  const hn::ScalableTag<float> d;
  size_t k = 0;
  for (; k + hn::Lanes(d) <= count; k += hn::Lanes(d)) RecentreSome(d, levels + k, centres + k);
  for (; k < count; ++k) RecentreSome(hn::CappedTag<float, 1>(), levels + k, centres + k);
}

}  // namespace cubicut::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cubicut {

HWY_EXPORT(SweepRowsForTarget);
HWY_EXPORT(RecentreForTarget);

void SweepRows(const RowTask& task) { HWY_DYNAMIC_DISPATCH(SweepRowsForTarget)(task); }

void Recentre(std::span<float> levels, float* centres) {
  HWY_DYNAMIC_DISPATCH(RecentreForTarget)(levels.data(), centres, levels.size());
}

void SweepRowsScalar(const RowTask& task) {
  const TermColumn* first = task.columns;
  const uint32_t* length = task.length;
  for (RowBlock& block : task.blocks) {
    const std::span<const TermColumn> columns(first, *length);
    first += *length++;
    std::array<float, kBlockLanes> change;
    for (size_t lane = 0; lane < kBlockLanes; ++lane) {
      float violation = -block.limit[lane];
      for (const auto& [variable, factor] : columns) {
        violation += static_cast<float>(factor[lane]) * Clamped(task.levels[variable[lane]]);
      }
      change[lane] = std::max(violation * block.step[lane], -block.multiplier[lane]);
      block.multiplier[lane] += change[lane];
    }
    for (const auto& [variable, factor] : columns) {
      for (size_t lane = 0; lane < kBlockLanes; ++lane) {
        task.levels[variable[lane]] -= static_cast<float>(factor[lane]) * change[lane];
      }
    }
  }
}

}  // namespace cubicut
#endif  // HWY_ONCE
