// The plan of the paper's experiments: which instances make up each plot.

#ifndef CUBICUT_CLIENT_EXPERIMENT_STUDIES_H_
#define CUBICUT_CLIENT_EXPERIMENT_STUDIES_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/generate/families.h"

namespace cubicut::cli {

// One place on a plot's x axis. Its instances differ in their seed.
struct Setting {
  size_t panel = 0;
  double x = 0;
  Family family;

  Family WithSeed(uint32_t seed) const;
};

struct Study {
  std::string name;
  std::string title;
  std::string variable;  // What x is: alpha, sigma, density or nodes.
  std::vector<std::string> panels = {};
  std::vector<Setting> settings = {};
};

// The studies with these names or with these first words of a name; all for an empty list.
absl::StatusOr<std::vector<Study>> SelectStudies(std::span<const std::string> names);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_EXPERIMENT_STUDIES_H_
