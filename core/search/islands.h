// Closes the gap of a large sparse problem piece by piece.
//
// The gap is the slack of the best clustering, and it sits in a few spots. Around each, an island
// of nodes takes back the multipliers of all rows and factors inside it, and is solved by search as
// a problem of its own. Its optimum replaces what it added to the bound. Where that optimum differs
// from the best clustering, either the clustering improves or the island grows.

#ifndef CUBICUT_CORE_SEARCH_ISLANDS_H_
#define CUBICUT_CORE_SEARCH_ISLANDS_H_

#include <optional>

#include "core/relaxation/certificate.h"
#include "core/relaxation/relaxation.h"

namespace cubicut {

// The nodes of the variables, rows and factors on which the clustering has slack to speak of.
std::vector<NodeId> NodesWithSlack(const Relaxation& relaxation, const Certificate& certificate,
                                   const Labels& labels, Budget& budget);

// Improves `best`, and returns a certificate in which the variables inside islands have no slack.
// Returns none if the islands are too large to help. Spends about `work` at most.
std::optional<Certificate> CloseIslands(const Relaxation& relaxation, std::vector<NodeId> seeds,
                                        Labels& best, uint64_t work, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_ISLANDS_H_
