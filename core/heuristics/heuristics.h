// The heuristics that get past a local optimum. They prove nothing: what they return is evaluated
// exactly before it counts.

#ifndef CUBICUT_CORE_HEURISTICS_HEURISTICS_H_
#define CUBICUT_CORE_HEURISTICS_HEURISTICS_H_

#include <array>
#include <cstdint>

#include "core/graph/random.h"
#include "core/heuristics/extraction.h"
#include "core/heuristics/incidence.h"
#include "core/model/technique.h"

namespace cubicut {

// Each spends about `work` from `start` on. `heat` is the share of the nodes that move uphill in
// one of the first sweeps.
using HeuristicRun = Labels(const Incidence& incidence, const Labels& start, double heat,
                            uint64_t work, Random& random, Budget& budget);
HeuristicRun Anneal;
HeuristicRun Regroup;
HeuristicRun Fuse;
HeuristicRun Extract;

// A good clustering from nothing, for the price of a few dozen passes over the costs. Each call
// gives another.
Labels Agglomerate(const Incidence& incidence, Random& random, Budget& budget);

struct Heuristic : Technique {
  HeuristicRun* run;
  double heat;
  bool (*suits)(const Problem&) = nullptr;  // It gets no turn where this is false.
};

inline constexpr auto kHeuristics = std::to_array<Heuristic>({
    {{"fuse", kEverything}, Fuse, 0.08},
    {{"regroup", kEverything}, Regroup, 0.04},
    {{"anneal-cool", kEverything}, Anneal, 0.02},
    {{"anneal-warm", kEverything}, Anneal, 0.12},
    {{"extract", kEverything}, Extract, kExtractionHeat, SuitsExtraction},
});

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_HEURISTICS_H_
