#include "client/objectives/repeats.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "core/model/exact_sum.h"

namespace cubicut::cli {
namespace {

// The sum or the mean of `count` values.
RoundedValue Combine(const ExactSum& sum, size_t count, Repeats repeats) {
  const double divisor = repeats == Repeats::kMean ? static_cast<double>(count) : 1;
  const double value = sum.Value() / divisor;
  const double remainder = std::fma(value, divisor, -sum.Value());
  return {value, (sum.Error() + std::abs(remainder)) / divisor};
}

// Leaves the merged value at the first of each term's repeats, and returns which terms stay. Adds
// the merged values that are not exact to `rounded`.
template <size_t kArity>
absl::StatusOr<std::vector<bool>> Merge(std::span<const uint32_t> nodes, std::span<double> values,
                                        std::vector<RoundedValue>& rounded, Repeats repeats,
                                        bool are_probabilities, bool are_arcs = false) {
  struct Group {
    size_t first = 0;
    size_t total = SIZE_MAX;  // Its place in `totals`, once there is something to add.
  };
  struct Total {
    size_t first;
    size_t count;
    ExactSum sum;
  };
  std::vector<bool> stays(nodes.size() / kArity, true);
  absl::flat_hash_map<std::array<uint32_t, kArity>, Group> groups;
  std::vector<Total> totals;
  for (size_t k = 0; k < stays.size(); ++k) {
    const double value = values.empty() ? 1 : values[k];
    if (!std::isfinite(value) || (are_probabilities && !IsProbability(value))) continue;
    std::array<uint32_t, kArity> term = {};
    std::ranges::copy(nodes.subspan(kArity * k, kArity), term.begin());
    if (!are_arcs) std::ranges::sort(term);
    Group& group = groups.try_emplace(term, Group{k}).first->second;
    stays[k] = group.first == k;
    if (stays[k] || values.empty()) continue;
    double& merged = values[group.first];
    if (repeats == Repeats::kMax || repeats == Repeats::kMin) {
      merged = repeats == Repeats::kMax ? std::max(merged, value) : std::min(merged, value);
      continue;
    }
    if (group.total == SIZE_MAX) {
      group.total = totals.size();
      totals.push_back({group.first, 1, {merged}});
    }
    ++totals[group.total].count;
    totals[group.total].sum.Add(value);
  }
  for (const auto& [first, count, sum] : totals) {
    if (!std::isfinite(sum.Value())) {
      return BadInput("repeated values add up to infinity; scale them down");
    }
    const RoundedValue merged = Combine(sum, count, repeats);
    values[first] = merged.value;
    if (merged.error > 0) rounded.push_back(merged);
  }
  return stays;
}

}  // namespace

absl::Status MergeRepeats(Network& network, const Meaning& meaning) {
  if (!meaning.repeats) return absl::OkStatus();
  const Repeats repeats = *meaning.repeats;
  const bool are_probabilities =
      (meaning.weights ? meaning.weights : network.weights) == Weights::kProbability;
  // Probabilities add up as log-odds and edges by their number, as they do unmerged. Modularity has
  // no threshold, but must still see the directions.
  if (repeats == Repeats::kSum &&
      (are_probabilities || network.edge_values.size() < network.edge_count() ||
       IsModularity(meaning.objective))) {
    return absl::OkStatus();
  }
  const bool are_arcs = meaning.objective == Objective::kDirectedModularity;
  CUBICUT_ASSIGN_AT(network.name, const std::vector<bool> edges,
                    Merge<2>(network.edge_nodes, network.edge_values, network.rounded, repeats,
                             are_probabilities, are_arcs));
  KeepEdges(network, [&edges](size_t e) { return edges[e]; });
  if (!are_arcs) network.direction = Direction::kUndirected;
  network.is_arc.clear();

  CUBICUT_ASSIGN_AT(network.name, const std::vector<bool> triples,
                    Merge<3>(network.triple_nodes, network.triple_values, network.rounded, repeats,
                             are_probabilities));
  KeepTerms(3, network.triple_nodes, network.triple_values, network.triple_lines,
            [&triples](size_t t) { return triples[t]; });
  return absl::OkStatus();
}

}  // namespace cubicut::cli
