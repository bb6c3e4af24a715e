#include "core/engine/engine.h"

#include <algorithm>
#include <utility>

#include "core/engine/run.h"

namespace cubicut {

absl::StatusOr<Summary> Reduce(const Instance& instance, const Options& options, Observer& observer,
                               const Interrupts& interrupts) {
  Budget::Clock::time_point deadline = Budget::Clock::time_point::max();
  if (options.time_limit < absl::Hours(24 * 365 * 100)) {  // Beyond it the clock could overflow.
    deadline = Budget::Clock::now() +
               absl::ToChronoNanoseconds(std::max(options.time_limit, absl::ZeroDuration()));
  }
  Budget budget(&interrupts.cancel, &interrupts.stop, deadline);
  try {
    budget.Spend(1);
    return RunEngine(instance, options, observer, budget);
  } catch (const Cancelled&) {
    return absl::CancelledError("cancelled");
  }
}

Result Reduce(const Instance& instance, const Options& options) {
  Collector collector;
  return std::move(collector).Finish(*Reduce(instance, options, collector, Interrupts()));
}

uint64_t EstimateMemory(uint64_t nodes, uint64_t edges, uint64_t triples, const Options& options) {
  const uint64_t problem = 200 * nodes + 230 * edges + 160 * triples;
  const bool bounds = options.solve || options.rules.Meets({Rule::kBounds, Rule::kExact});
  // Small problems gain the most chords and inequalities, and are searched the deepest.
  const uint64_t search = std::min<uint64_t>(options.solve ? 512 << 20 : 64 << 20, 64 * problem);
  return (64 << 10) + problem + (bounds ? search + 60 * edges : 0);
}

}  // namespace cubicut
