#include "client/handover/second_opinion.h"

#include <algorithm>

#include "absl/time/clock.h"
#include "client/formats/labels.h"
#include "core/engine/engine.h"

namespace cubicut::cli {

bool Improve(std::span<const HandedPart> parts, std::span<std::vector<uint32_t>> labels,
             absl::Duration time) {
  // With very many parts, an even share would be too short for any of them.
  constexpr int64_t kMostShares = 20;
  const absl::Time end = absl::Now() + time;
  bool improved = false;
  for (size_t k = 0; k < parts.size() && absl::Now() < end; ++k) {
    const Instance& instance = parts[k].instance;
    const int64_t shares = std::min<int64_t>(parts.size() - k, kMostShares);
    Collector events;
    const absl::StatusOr<Summary> summary =
        Reduce(instance, {.time_limit = (end - absl::Now()) / shares, .start = labels[k]}, events,
               Interrupts());
    if (!summary.ok() || !summary->bounds) continue;
    std::vector<uint32_t> found = LabelsOf(summary->clusters);
    if (instance.Evaluate(found) >= instance.Evaluate(labels[k]) - summary->tolerance) continue;
    labels[k] = std::move(found);
    improved = true;
  }
  return improved;
}

}  // namespace cubicut::cli
