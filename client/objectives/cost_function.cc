#include "client/objectives/cost_function.h"

#include <algorithm>
#include <cmath>

#include "core/model/exact_sum.h"

namespace cubicut::cli {
namespace {

// Certainty stays finite, since a classifier's 0 and 1 may well contradict each other.
double LogOdds(double probability) {
  constexpr double kMargin = 1e-9;
  return std::log(std::clamp(probability, kMargin, 1 - kMargin) /
                  std::clamp(1 - probability, kMargin, 1 - kMargin));
}

}  // namespace

CostFunction::CostFunction(Weights weights, std::optional<double> threshold)
    : weights_(weights),
      neutral_(weights == Weights::kProbability ? LogOdds(threshold.value_or(0.5))
                                                : threshold.value_or(0)) {}

double CostFunction::operator()(double value) const {
  if (weights_ == Weights::kCost || weights_ == Weights::kDistance) return value - neutral_;
  if (weights_ == Weights::kSimilarity || std::isinf(value)) return -(value - neutral_);
  return IsProbability(value) ? neutral_ - LogOdds(value) : NAN;
}

double CostFunction::ErrorAt(double value) const {
  return is_linear() && neutral_ != 0 ? ExactSum{value, -neutral_}.Error() : 0;
}

}  // namespace cubicut::cli
