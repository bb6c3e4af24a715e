// Holds a result against the promises of the interface.

#ifndef CUBICUT_TESTS_CORE_SUPPORT_PROMISES_H_
#define CUBICUT_TESTS_CORE_SUPPORT_PROMISES_H_

#include <functional>

#include "core/model/options.h"
#include "core/model/result.h"
#include "tests/core/support/solvers.h"

namespace cubicut::testing {

using Solver = std::function<Clustering(const InstanceData&)>;

// Solves the subproblems with `solver`, ignoring their hints, and lifts the solutions.
void ExpectPromises(const InstanceData& data, double optimum, const Result& result,
                    const Solver& solver = SolveExhaustively);

Result ReduceWith(const InstanceData& data, RuleSet rules);

// Treats a small instance as a large one: it never lists all pairs, and never backtracks. Stops
// after `stop` steps.
Result ReduceSparsely(const InstanceData& data, const Options& options, uint64_t stop = UINT64_MAX);

}  // namespace cubicut::testing

#endif  // CUBICUT_TESTS_CORE_SUPPORT_PROMISES_H_
