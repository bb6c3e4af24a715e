// One run of the engine: takes each part of the instance through the paper's rules, the bounds and
// the search, and starts again on whatever a fixing leaves.

#ifndef CUBICUT_CORE_ENGINE_RUN_H_
#define CUBICUT_CORE_ENGINE_RUN_H_

#include <cstdint>

#include "core/graph/budget.h"
#include "core/model/instance.h"
#include "core/model/options.h"
#include "core/model/result.h"

namespace cubicut {

// In steps of a Budget. They keep `reduce` short and repeatable.
struct WorkLimits {
  uint64_t bounds = 2'000'000'000;  // For one run, which ends sooner when the bound stalls.
  uint64_t search = 1'000'000'000;  // For one part; all parts together get three times as much.
  uint64_t per_term = 5'000;        // What each node, edge and triple adds to both totals.
  size_t search_bytes = SIZE_MAX;   // As SearchOptions::bytes.
  uint64_t room = UINT64_MAX;       // Caps the room of the Allowance.
  // A part that repels lists all its pairs if they are at most this many for each that it is known
  // to need.
  uint64_t pairs_per_edge = 12;
};

// Takes its time limit from `budget`, not from `options`. Throws Cancelled, and what
// ExactForm does.
Summary RunEngine(const Instance& instance, const Options& options, Observer& observer,
                  Budget& budget, const WorkLimits& limits = {});

}  // namespace cubicut

#endif  // CUBICUT_CORE_ENGINE_RUN_H_
