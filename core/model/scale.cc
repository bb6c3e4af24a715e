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

constexpr double kMostWhole = 0x1p46;
constexpr double kMostWeight = 0x1p32;
constexpr double kMostTen = 1e22;  // The last exact power of ten.

// The least power of ten, from `ten` on, that makes x whole; 0 if there is none.
double DecimalUnit(double x, double ten) {
  while (x < 0x1p51 && Nearest(x * ten) / ten != x) {
    ten *= 10;
    if (x * ten > kMostWhole || ten > kMostTen) return 0;
  }
  return ten;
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

  decimal_ = reach < kMostWhole;
  ForEachCost(instance, budget, [&](double cost) {
    while (decimal_ && cost <= 2 * reach && Nearest(cost * ten_) / ten_ != cost) {
      ten_ *= 10;
      decimal_ = reach * ten_ < kMostWhole && ten_ <= kMostTen;
    }
  });
  const bool repels = instance.repulsion() > 0;
  if (repels) FindDecimalWeights(instance, reach);
  if (!decimal_) ten_ = 1;

  const int terms = std::bit_width(instance.edges().size() + instance.triples().size());
  const int bits = decimal_ ? 52 : repels ? 58 : std::clamp(34 + terms, 52, 58);
  const int shift = bits - (std::ilogb(reach * ten_) + 1);
  half_ = std::ldexp(1.0, shift / 2);
  half_again_ = std::ldexp(1.0, shift - shift / 2);
  if (repels) RoundRepulsion(instance);
}

void Scale::FindDecimalWeights(const Instance& instance, double reach) {
  double largest = 1;
  weight_unit_ = 1;
  for (double weight : instance.node_weights()) {
    if (weight_unit_ > 0) weight_unit_ = DecimalUnit(weight, weight_unit_);
    largest = std::max(largest, weight);
  }
  if (largest * weight_unit_ > kMostWeight) weight_unit_ = 0;
  const double needed = DecimalUnit(instance.repulsion(), 1) * weight_unit_ * weight_unit_;
  ten_ = std::max(ten_, needed);
  decimal_ = decimal_ && needed > 0 && reach * ten_ < kMostWhole && ten_ <= kMostTen;
}

// Rounds either the factor, if the weights are decimals, or the weights: whichever errs less.
void Scale::RoundRepulsion(const Instance& instance) {
  constexpr auto kMost = static_cast<double>(kForbidden);
  const double repulsion = instance.repulsion();
  const double attraction = attraction_ * half_ * half_again_;
  const auto nodes = Ids<NodeId>(instance.node_count());
  const auto round_weights = [&](double unit) {
    weight_unit_ = unit;
    unlisted_.weight.clear();
    for (NodeId v : nodes) {
      const double least = instance.weight(v) > 0 ? 1 : 0;
      const double whole = std::clamp(std::round(instance.weight(v) * unit), least, kMostWeight);
      unlisted_.weight.push_back(static_cast<Weight>(whole));
    }
  };
  // A clustering that costs at most 0 pays no more repulsion than there is attraction.
  const auto error_of = [&](double relative) {
    return relative < 0.5 ? (2 * relative + 0x1p-48) * attraction : HUGE_VAL;
  };

  repulsion_error_ = HUGE_VAL;
  if (weight_unit_ > 0) {
    round_weights(weight_unit_);
    double factor = repulsion * ten_ / (weight_unit_ * weight_unit_);
    if (decimal_) factor = std::round(factor);
    factor = std::min(kMost, factor * half_ * half_again_);
    const double even = std::max(2.0, 2 * std::round(factor / 2));
    unlisted_.factor = static_cast<Cost>(even);
    repulsion_error_ = decimal_ ? 0 : error_of(std::abs(even - factor) / factor);
    if (!blurs_repulsion()) return;
  }

  const double unit =
      std::min(std::sqrt(repulsion) * std::sqrt(half_ / 2) * std::sqrt(half_again_), 1e300);
  double worst = 0;
  double off = 0;
  double total = 0;
  for (NodeId v : nodes) {
    const double exact = instance.weight(v) * unit;
    if (instance.weight(v) == 0) continue;
    const double error = std::abs(std::clamp(std::round(exact), 1.0, kMostWeight) - exact);
    worst = std::max(worst, exact < HUGE_VAL ? error / exact : HUGE_VAL);
    off += error;
    total += exact + error;
  }
  const double on_all_pairs = 2.001 * off * total + 0x1p-48 * attraction;
  const double error = std::min(error_of(worst * (2 + worst)), on_all_pairs);
  if (error >= repulsion_error_ && !unlisted_.empty()) return;
  round_weights(unit);
  unlisted_.factor = 2;
  repulsion_error_ = error;
}

bool Scale::blurs_repulsion() const {
  return attraction_ > 0 && !(repulsion_error_ <= 0x1p-33 * attraction_ * half_ * half_again_);
}

Problem Scale::ToProblem(const Instance& instance, Budget& budget) {
  double rounding = repulsion_error_;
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
  Reserve(problem.edge_costs, problem.edges.size());
  problem.unlisted = std::move(unlisted_);
  for (EdgeId e : problem.edge_ids()) {
    budget.Spend(3);
    const Cost listed = exact(instance.edge_costs()[e]);
    problem.edge_costs.push_back(AddCosts(listed, problem.unlisted.CostOf(problem.edges[e])));
  }
  Reserve(problem.triples, instance.triples().size());
  Reserve(problem.triple_costs, instance.triples().size());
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
