#include "core/search/pace.h"

#include <algorithm>
#include <utility>

namespace cubicut {
namespace {

constexpr int kMostFreshStarts = 16;  // The step could otherwise swing back and forth for ever.
constexpr size_t kMostRounds = 4000;  // Likewise for a gap that falls for ever without closing.

}  // namespace

Pace::Pace(Effort effort, const Relaxation& relaxation, Cost bound, Cost upper)
    : effort_(effort),
      searchable_(relaxation.problem().node_count <= kMostSearchableNodes),
      sparse_(relaxation.loose()),
      // Where unlisted pairs undo most of the attraction, triangles prove half of that at best.
      strength_(relaxation.extended() || effort != Effort::kQuick ||
                        (relaxation.problem().repels() && bound < 2 * upper)
                    ? Strength::kStrong
                    : Strength::kBasic),
      history_{bound} {}

Pace::Slow Pace::Threshold() const {
  // Strong rows cost more, but waiting for them costs most.
  if (strength_ == Strength::kBasic) return sparse_ ? Slow{2, 0.1} : Slow{1, 0.15};
  // Two branches double the work, so a node goes on only while it is faster than that.
  if (effort_ == Effort::kBranch) return {3, 0.25};
  // At this rate the gap would take another hundred rounds and more, and the rate only falls.
  if (effort_ == Effort::kQuick) return {8, 0.05};
  // What the root gains, every node of the search inherits.
  return {std::max<size_t>(8, history_.size() / 3), searchable_ ? 0.03 : 0.002};
}

bool Pace::GoOn(WideCost bound, Cost gap, bool new_step_size) {
  if (new_step_size && ++fresh_starts_ <= kMostFreshStarts) history_.clear();
  history_.push_back(bound);
  const auto [rounds, share] = Threshold();
  const bool slow = history_.size() > rounds &&
                    static_cast<double>(history_.back() - history_[history_.size() - 1 - rounds]) <=
                        share * static_cast<double>(gap);
  if (!slow && history_.size() < kMostRounds) return true;
  history_ = {bound};
  return std::exchange(strength_, Strength::kStrong) == Strength::kBasic;
}

}  // namespace cubicut
