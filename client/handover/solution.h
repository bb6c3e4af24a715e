// The solution files that CBC, GLPK, HiGHS, Gurobi and others write for the models of lp.h.

#ifndef CUBICUT_CLIENT_HANDOVER_SOLUTION_H_
#define CUBICUT_CLIENT_HANDOVER_SOLUTION_H_

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "client/handover/handover.h"
#include "client/text/source.h"

namespace cubicut::cli {

// Whether the file is a solver's rather than a list of labels.
bool IsSolverSolution(const Source& source);

// The labels of each part that the file solves, by the part's index. Refuses a solution of another
// model, and one that is infeasible, fractional or cut off. Warns if it is not proven optimal.
absl::StatusOr<std::map<size_t, std::vector<uint32_t>>> ReadSolverSolution(
    Source& source, std::span<const HandedPart> parts);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_HANDOVER_SOLUTION_H_
