#include "client/handover/objective.h"

#include <algorithm>
#include <cmath>

#include "client/text/status.h"

namespace cubicut::cli {
namespace {

// Solvers prune a branch, or stop, when they cannot gain more than about this.
constexpr double kInvisible = 1e-5;
// A part is scaled up if over a tenth of its costs are below this.
constexpr double kSmall = 1e-4;
// Above this, CBC calls a model infeasible. Scaled costs keep well below it.
constexpr double kLargest = 1e15;
constexpr double kLargestScaled = 1e12;
// Beside a cost that is so many times larger, a double keeps too few digits of another.
constexpr double kWidestRange = 1e13;
// A term that is so many times all other attraction makes a relative gap meaningless.
constexpr double kDwarfing = 10;
// The relative gap at which HiGHS and Gurobi stop by default.
constexpr double kUsualGap = 1e-4;

struct Sizes {
  explicit Sizes(std::span<const std::vector<double>> costs) {
    for (std::vector<double> part : costs) {
      if (part.empty()) continue;
      for (double& cost : part) {
        attraction += std::max(-cost, 0.0);
        strongest = std::max(strongest, -cost);
        cost = std::abs(cost);
      }
      std::sort(part.begin(), part.end());
      small = std::min(small, part[part.size() / 10]);
      typical = std::min(typical, part[(part.size() - 1) / 2]);
      largest = std::max(largest, part.back());
    }
  }

  // The least first decile and the least median of any part.
  double small = HUGE_VAL;
  double typical = HUGE_VAL;
  double largest = 0;
  double attraction = 0;
  double strongest = 0;  // Of the attractions.
};

int ChooseExponent(const Sizes& sizes) {
  if (sizes.small >= kSmall && sizes.largest <= kLargest) return 0;
  return std::min(-std::ilogb(sizes.small),
                  std::ilogb(kLargestScaled) - 1 - std::ilogb(sizes.largest));
}

// The total size of the costs that stay too small to be seen.
double InvisibleTotal(std::span<const std::vector<double>> costs, int exponent) {
  double total = 0;
  for (const std::vector<double>& part : costs) {
    for (double cost : part) {
      if (std::ldexp(std::abs(cost), exponent) < kInvisible) total += std::abs(cost);
    }
  }
  return total;
}

}  // namespace

absl::StatusOr<ObjectiveForm> FitObjective(std::span<const std::vector<double>> costs,
                                           double offset, bool with_offset) {
  const Sizes sizes(costs);
  if (sizes.largest / kWidestRange > sizes.typical) {
    return BadInput("the costs range from about ", Rounded(sizes.typical, 3), " to ",
                    Rounded(sizes.largest, 3),
                    " in size, and no solver can weigh both at once; "
                    "write -inf for nodes that must be together",
                    costs.size() > 1 ? ", or export each subproblem to a file of its own" : "");
  }
  ObjectiveForm form = {.exponent = ChooseExponent(sizes)};
  const bool offset_fits = std::ldexp(std::abs(offset), form.exponent) <= kLargest;
  form.has_offset = offset == 0 || (with_offset && offset_fits);
  if (form.exponent != 0 || !form.has_offset) {
    form.relation = Cat("cost = objective", form.exponent == 0 ? "" : Cat(" * 2^", -form.exponent),
                        form.has_offset ? "" : Cat(offset < 0 ? " - " : " + ", std::abs(offset)));
  }

  const auto warn = [&form](const auto&... words) { form.warnings.push_back(Cat(words...)); };
  if (form.exponent != 0)
    warn("the costs were scaled into the range that solvers handle: ", form.relation);
  if (with_offset && !form.has_offset)
    warn("the offset is too large for solvers, and was left out: ", form.relation);
  const double others = sizes.attraction - sizes.strongest;
  if (form.has_offset && sizes.attraction > 0 && std::abs(offset) > kDwarfing * sizes.attraction) {
    warn("the offset of ", Rounded(offset), " dwarfs the ", Rounded(sizes.attraction),
         " that is left to gain, so a solver that stops at a relative gap can call a poor solution "
         "optimal; set its gap to 0, or export with --no-offset");
  } else if (sizes.strongest > std::max(kDwarfing * others, sizes.typical / kUsualGap)) {
    warn("the cost of ", Rounded(-sizes.strongest),
         " dwarfs all others, so a solver that stops at a "
         "relative gap can call a poor solution optimal; set its gap to 0");
  }
  // Cubicut's own tolerance is at most this share.
  if (const double total = InvisibleTotal(costs, form.exponent); total > sizes.attraction / 1e9) {
    warn(
        "some costs are too small for solvers to tell from 0, so their optimum may be off by up "
        "to ",
        Rounded(total, 3));
  }
  return form;
}

}  // namespace cubicut::cli
