// Closes the gap of a large sparse problem piece by piece.
//
// The gap is the slack of the best clustering, and it sits in a few spots. Around each, an island
// of nodes takes back the multipliers of all rows and factors inside it, and is solved by search as
// a problem of its own. Its optimum replaces what it added to the bound. Where that optimum differs
// from the best clustering, either the clustering improves or the island grows.

#ifndef CUBICUT_CORE_SEARCH_ISLANDS_H_
#define CUBICUT_CORE_SEARCH_ISLANDS_H_

#include <vector>

#include "core/graph/random.h"
#include "core/relaxation/certificate.h"

namespace cubicut {

// Improves `best`, and raises the certificate, which must be that of the present multipliers. The
// variables inside the islands that raise it lose their slack. Spends about `work` at most.
void CloseIslands(const Relaxation& relaxation, std::vector<NodeId> seeds, Certificate& certificate,
                  Labels& best, uint64_t work, Random random, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_ISLANDS_H_
