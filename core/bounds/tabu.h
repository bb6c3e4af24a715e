// Tabu search over node moves, for problems whose optimum simple descent does not find.

#ifndef CUBICUT_CORE_BOUNDS_TABU_H_
#define CUBICUT_CORE_BOUNDS_TABU_H_

#include <cstdint>

#include "core/model/problem.h"

namespace cubicut {

// Its table has an entry for each node and cluster.
inline constexpr uint32_t kMostTabuNodes = 2048;

// Spends about `work` from `start` on, and returns the best clustering that it met.
Labels TabuSearch(const Problem& problem, const Labels& start, uint64_t work, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_BOUNDS_TABU_H_
