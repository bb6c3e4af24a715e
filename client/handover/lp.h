// An integer program in the LP format that CBC, HiGHS and Gurobi read. For part P:
//
//   xP_i_j     1 if the nodes i < j share a cluster
//   yP_i_j_k   1 if all three do
//   oneP_F     fixed to 1. It carries the constant, and by the fingerprint F in its name it tells
//              which instance a solution belongs to.
//
// Node names never enter the file, so none can be taken for syntax.

#ifndef CUBICUT_CLIENT_HANDOVER_LP_H_
#define CUBICUT_CLIENT_HANDOVER_LP_H_

#include <cstdint>
#include <span>

#include "absl/status/status.h"
#include "client/handover/handover.h"
#include "client/text/output.h"

namespace cubicut::cli {

inline constexpr uint32_t kDefaultMaxLpRows = 100'000'000;

// One model for all of `parts`, which must not be empty, with `offset` added to its objective.
// Writes nothing and fails if it takes over `max_rows` triangle inequalities.
absl::Status WriteLp(std::span<const Part> parts, double offset, uint64_t max_rows, Output& out);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_HANDOVER_LP_H_
