// One run of the engine: takes each part of the instance through the paper's rules, the bounds and
// the search, and starts again on whatever a fixing leaves.

#ifndef CUBICUT_CORE_ENGINE_RUN_H_
#define CUBICUT_CORE_ENGINE_RUN_H_

#include "core/graph/budget.h"
#include "core/model/instance.h"
#include "core/model/options.h"
#include "core/model/result.h"

namespace cubicut {

// Takes its time limit from `budget`, not from `options`. Throws Cancelled.
Summary RunEngine(const Instance& instance, const Options& options, Observer& observer,
                  Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_ENGINE_RUN_H_
