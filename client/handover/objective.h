// Brings the objective of an integer program into the range that solvers handle. Their tolerances
// are absolute, so they take tiny costs for 0, and they abort on huge ones or take them for
// infinite.

#ifndef CUBICUT_CLIENT_HANDOVER_OBJECTIVE_H_
#define CUBICUT_CLIENT_HANDOVER_OBJECTIVE_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace cubicut::cli {

struct ObjectiveForm {
  int exponent = 0;  // Each cost is multiplied by 2^exponent, which changes none of its digits.
  bool has_offset = true;
  std::string relation = {};  // How the true cost follows from the objective, if they differ.
  std::vector<std::string> warnings = {};
};

// `costs` holds those of each part, without zeros; `offset` is all that is constant. Leaves an
// objective as it is wherever solvers can take it. Fails if no factor can make it fit.
absl::StatusOr<ObjectiveForm> FitObjective(std::span<const std::vector<double>> costs,
                                           double offset, bool with_offset);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_HANDOVER_OBJECTIVE_H_
