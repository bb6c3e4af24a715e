// For tests that work on problems in exact costs.

#ifndef CUBICUT_TESTS_CORE_SUPPORT_PROBLEMS_H_
#define CUBICUT_TESTS_CORE_SUPPORT_PROBLEMS_H_

#include <algorithm>
#include <functional>

#include "core/relaxation/families.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/solvers.h"

namespace cubicut::testing {

inline void ForEachClustering(Labels& labels, size_t placed, uint32_t clusters,
                              const std::function<void()>& visit) {
  if (placed == labels.size()) return visit();
  for (NodeId label : Ids<NodeId>(clusters + 1)) {
    labels[placed] = label;
    ForEachClustering(labels, placed + 1, std::max(clusters, label + 1), visit);
  }
}

inline bool Obeys(const Problem& problem, const Labels& labels, Fixings& fixings) {
  const auto joined = [&](EdgeId e) {
    return labels[problem.edges[e].u] == labels[problem.edges[e].v];
  };
  const auto together = [&](TripleId t) {
    return joined(problem.triples[t].ij) && joined(problem.triples[t].ik);
  };
  for (NodeId v : problem.node_ids()) {
    if (labels[v] != labels[fixings.joined.Find(v)]) return false;
  }
  return std::ranges::none_of(fixings.cut, joined) &&
         std::ranges::none_of(fixings.cut_triples, together);
}

// Runs a step to its end, and then `stops` times more with a budget that expires ever later within
// it. The budget goes on afterwards, as it does in a run whose turn has ended.
inline void ForEachStop(uint64_t stops, Budget& budget, const std::function<void()>& step) {
  const uint64_t start = budget.work();
  step();
  const uint64_t work = budget.work() - start;
  for (uint64_t stop = 0; stop < stops; ++stop) {
    const WorkCap cap(budget, work * stop / stops);
    step();
  }
}

// The cheapest clusterings of all.
inline std::vector<Labels> OptimaOf(const Problem& problem) {
  Budget budget;
  std::vector<Labels> optima;
  Cost optimum = kForbidden;
  Labels labels(problem.node_count);
  ForEachClustering(labels, 0, 0, [&] {
    const Cost cost = problem.Evaluate(labels, budget);
    if (cost < optimum) optima.clear();
    if (cost <= optimum) optima.push_back(labels);
    optimum = std::min(optimum, cost);
  });
  return optima;
}

inline Cost ExactOptimum(const InstanceData& data, const Problem& problem) {
  Labels labels;
  for (uint32_t label : SolveExhaustively(data)) labels.push_back(NodeId{label});
  Budget budget;
  return problem.Evaluate(labels, budget);
}

inline InstanceData DrawFrustrated(uint32_t nodes, Dice& dice) {
  InstanceData data =
      Draw({nodes, 3, dice.OneOf({0.5, 1.0}), dice.OneOf({0.0, 0.0, 0.4}), 0, dice.OneOf({1, 20})},
           dice);
  for (double& cost : data.edge_costs) cost = dice.Chance(0.03) ? kInf : cost;
  return data;
}

// Pairs only, triples too, or repulsion; small enough to try every clustering.
inline Problem DrawAnyKind(uint32_t nodes, Dice& dice) {
  InstanceData data =
      Draw({nodes, 3, dice.OneOf({0.5, 0.9, 1.0}), dice.OneOf({0.0, 0.6, 1.0}), 0, 9}, dice);
  if (dice.Chance(0.3)) std::ranges::fill(data.edge_costs, data.triple_costs.empty() ? -2 : 0);
  for (double& cost : data.edge_costs) cost = dice.Chance(0.03) ? kInf : cost;
  data.repulsion = dice.OneOf({0, 0, 1});
  return ExactProblem(data);
}

// The same with some mix of limits and directed repulsion, and costs that lean towards joining.
inline Problem DrawWithLoads(uint32_t nodes, Dice& dice) {
  InstanceData data =
      Draw({nodes, 2, dice.OneOf({0.4, 0.9, 1.0}), dice.OneOf({0.0, 0.0, 0.6}), 0, 9}, dice);
  for (double& cost : data.edge_costs) cost -= 5;
  return ExactProblem(With(dice.Between(1, 7), data, dice));
}

inline void Ascend(Relaxation& relaxation, int rounds, int sweeps, Budget& budget) {
  Random random(relaxation.rows().size());
  for (int round = 0; round < rounds; ++round) {
    AddRows(relaxation, Strength::kStrong, random, budget);
    relaxation.Sweep(sweeps);
  }
}

}  // namespace cubicut::testing

#endif  // CUBICUT_TESTS_CORE_SUPPORT_PROBLEMS_H_
