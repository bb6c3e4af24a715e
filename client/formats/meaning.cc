#include "client/formats/meaning.h"

#include <algorithm>
#include <cmath>

#include "client/text/status.h"

namespace cubicut::cli {
namespace {

// Certainty stays finite, since a classifier's 0 and 1 may well contradict each other.
double LogOdds(double probability) {
  constexpr double kMargin = 1e-9;
  return std::log(std::clamp(probability, kMargin, 1 - kMargin) /
                  std::clamp(1 - probability, kMargin, 1 - kMargin));
}

}  // namespace

absl::Status CheckMeaning(const Meaning& meaning) {
  const auto& [weights, threshold, objective, resolution, unlisted, undirected] = meaning;
  if (threshold && !std::isfinite(*threshold)) return BadInput("--threshold must be finite");
  if (weights == Weights::kDistance && !threshold) {
    return BadInput(
        "--weights distance needs --threshold, the distance below which a pair attracts");
  }
  if (weights == Weights::kProbability && threshold && !(*threshold > 0 && *threshold < 1)) {
    return BadInput("the --threshold of a probability must lie between 0 and 1, not at ",
                    *threshold);
  }
  if (unlisted && !std::isfinite(*unlisted)) {
    return BadInput("--unlisted must be finite; list the pairs that must never be together");
  }
  if (unlisted && objective != Objective::kCorrelation) {
    return BadInput("--objective sets the cost of the unlisted pairs, so it excludes --unlisted");
  }
  if (objective != Objective::kModularity) {
    return resolution ? BadInput("--resolution needs --objective modularity") : absl::OkStatus();
  }
  if (resolution && !(*resolution >= 0 && std::isfinite(*resolution))) {
    return BadInput("--resolution must be finite and not negative");
  }
  if (threshold || weights.value_or(Weights::kSimilarity) != Weights::kSimilarity) {
    return BadInput("modularity takes the values as they are, as the strengths of the edges, so ",
                    threshold ? "it has no --threshold" : "--weights can only be similarity");
  }
  return absl::OkStatus();
}

CostFunction::CostFunction(Weights weights, std::optional<double> threshold)
    : weights_(weights),
      neutral_(weights == Weights::kProbability ? LogOdds(threshold.value_or(0.5))
                                                : threshold.value_or(0)) {}

double CostFunction::operator()(double value) const {
  if (weights_ == Weights::kCost || weights_ == Weights::kDistance) return value - neutral_;
  if (weights_ == Weights::kSimilarity || std::isinf(value)) return -(value - neutral_);
  return value >= 0 && value <= 1 ? neutral_ - LogOdds(value) : NAN;
}

}  // namespace cubicut::cli
