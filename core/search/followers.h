// Joins the nodes that must follow their neighbours.
//
// In an optimum no node gains by moving. So a node stays away from the core of its cluster only if
// enough of its neighbours stray too. If their slack together reaches the gap, the node is joined,
// although its own slack is far less. It is then one more neighbour that cannot stray, so the next
// ones follow more easily, and those deep in a clear region whatever the gap.

#ifndef CUBICUT_CORE_SEARCH_FOLLOWERS_H_
#define CUBICUT_CORE_SEARCH_FOLLOWERS_H_

#include <vector>

#include "core/graph/graph.h"
#include "core/graph/union_find.h"
#include "core/model/problem.h"
#include "core/model/technique.h"

namespace cubicut {

// The price of a move must show in the edges and triples.
inline constexpr Technique kFollowers = {"followers", kTriples};
inline constexpr Technique kGerms = {"germs", kTriples};

// `best` obeys `joined`, before and after. So does, afterwards, every clustering that did before,
// in which no node gains by moving, and whose slack is below `gap` on each set of nodes that
// clusters of `best` and reduced costs other than 0 connect.
void JoinFollowers(const Problem& problem, const Graph& variables, const std::vector<Cost>& reduced,
                   Cost gap, const Labels& best, UnionFind& joined, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_FOLLOWERS_H_
