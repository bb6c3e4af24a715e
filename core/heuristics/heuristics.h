// The heuristics that improve on a local optimum. They prove nothing: what they return is evaluated
// exactly before it counts.

#ifndef CUBICUT_CORE_HEURISTICS_HEURISTICS_H_
#define CUBICUT_CORE_HEURISTICS_HEURISTICS_H_

#include <array>
#include <cstdint>
#include <string_view>

#include "core/model/problem.h"

namespace cubicut {

// Each spends about `work` from `start` on, and returns the best clustering that it met.
Labels TabuSearch(const Problem& problem, const Labels& start, uint64_t work, Budget& budget);

struct Heuristic {
  std::string_view name;
  Labels (*run)(const Problem&, const Labels& start, uint64_t work, Budget&);
  uint32_t most_nodes;
};

inline constexpr auto kHeuristics = std::to_array<Heuristic>({
    {"tabu", TabuSearch, 2048},  // Its table has an entry for each node and cluster.
});

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_HEURISTICS_H_
