#include "core/model/scale.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/graph/bulk.h"

namespace cubicut {
namespace {

// Rounds to the nearest whole number, for |x| < 2^51.
double Nearest(double x) {
  constexpr double kShift = 0x1.8p52;
  return (x + kShift) - kShift;
}

template <typename Visit>
void ForEachCost(const Instance& instance, Budget& budget, Visit visit) {
  for (const std::span<const double> costs : {instance.edge_costs(), instance.triple_costs()}) {
    for (size_t begin = 0; begin < costs.size(); begin += kBulkSlice) {
      const size_t count = std::min(kBulkSlice, costs.size() - begin);
      budget.Spend(count);
      for (double cost : costs.subspan(begin, count)) visit(cost);
    }
  }
}

}  // namespace

Scale::Scale(const Instance& instance, Budget& budget) {
  double twice = 0;
  ForEachCost(instance, budget, [&](double cost) {
    const double finite = std::min(cost, 1.0);
    twice += std::abs(finite) - finite;
  });
  attraction_ = twice / 2;
  // The margin covers the rounding of that sum. Without attraction any scale will do.
  const double reach = attraction_ > 0 ? attraction_ * (1 + 0x1p-20) : 0x1p20;

  constexpr double kMostWhole = 0x1p46;
  decimal_ = reach < kMostWhole;
  ForEachCost(instance, budget, [&](double cost) {
    while (decimal_ && cost <= 2 * reach && Nearest(cost * ten_) / ten_ != cost) {
      ten_ *= 10;
      decimal_ = reach * ten_ < kMostWhole && ten_ <= 1e22;  // The last exact power of ten.
    }
  });
  if (!decimal_) ten_ = 1;

  const int terms = std::bit_width(instance.edges().size() + instance.triples().size());
  const int bits = decimal_ ? 52 : std::clamp(34 + terms, 52, 58);
  const int shift = bits - (std::ilogb(reach * ten_) + 1);
  half_ = std::ldexp(1.0, shift / 2);
  half_again_ = std::ldexp(1.0, shift - shift / 2);
}

Problem Scale::ToProblem(const Instance& instance, Budget& budget) {
  double rounding = 0;
  const auto exact = [&](double cost) -> Cost {
    double scaled = cost * ten_;
    if (decimal_ && scaled < 0x1p50) scaled = Nearest(scaled);
    scaled = scaled * half_ * half_again_;
    if (scaled >= static_cast<double>(kForbidden)) return kForbidden;
    auto whole = static_cast<Cost>(scaled);
    if (decimal_ && whole != 0) return whole;
    if ((whole & 1) != 0) whole += cost < 0 ? -1 : 1;        // The nearest even number.
    if (whole == 0 && cost != 0) whole = cost < 0 ? -2 : 2;  // Signs decide what rules apply.
    if (!decimal_) rounding += std::abs(static_cast<double>(whole) - scaled);
    return whole;
  };

  Problem problem{instance.node_count(), Copied(instance.edges(), budget), {}, {}, {}};
  problem.edge_costs.reserve(problem.edges.size());
  for (double cost : instance.edge_costs()) {
    budget.Spend(3);
    problem.edge_costs.push_back(exact(cost));
  }
  problem.triples.reserve(instance.triples().size());
  problem.triple_costs.reserve(instance.triples().size());
  const std::vector<Cost>& costs = problem.edge_costs;
  for (TripleId t : Ids<TripleId>(instance.triples().size())) {
    budget.Spend(4);
    const Triple& triple = instance.triples()[t];
    if (std::max({costs[triple.ij], costs[triple.ik], costs[triple.jk]}) == kForbidden) continue;
    problem.triples.push_back(triple);
    problem.triple_costs.push_back(exact(instance.triple_costs()[t]));
  }

  if ((!decimal_ || ten_ > 1) && attraction_ > 0) {
    tolerance_ = 2.001 * rounding / half_ / half_again_ + attraction_ * 0x1p-48 +
                 std::min(std::abs(instance.constant()) * 0x1p-51, attraction_ * 0x1p-34);
  }
  return problem;
}

}  // namespace cubicut
