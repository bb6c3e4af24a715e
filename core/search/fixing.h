// Fixing by reduced cost.
//
// A clustering that is good enough has less slack than the gap. To part two nodes it must cut a
// whole cut between them, so they are joined if the minimum cut under the attractive reduced costs
// reaches the gap. To put two such groups together it pays all repulsion between them, and for each
// third group that one attracts and the other repels, the lesser of the two. To put a triple
// together it pays the slack of its factor and the repulsion of its edges.

#ifndef CUBICUT_CORE_SEARCH_FIXING_H_
#define CUBICUT_CORE_SEARCH_FIXING_H_

#include <vector>

#include "core/graph/graph.h"
#include "core/model/quotient.h"
#include "core/proof/case.h"
#include "core/relaxation/certificate.h"

namespace cubicut {

// What every clustering with slack below `gap` obeys. If `keep` is not empty, only fixings that
// it obeys too are returned. `variables` is the graph of the relaxation. If it must give
// `reasons`, it runs no flows. `known` has groups that all those clusterings keep together; no
// reasons can be given with it.
Fixings FixByReducedCost(const Problem& problem, const Graph& variables,
                         const Certificate& certificate, Cost gap, const Labels& keep,
                         Budget& budget, FixingReasons* reasons = nullptr,
                         const Labels& known = {});

// How many nodes have attraction enough to be joined by that.
size_t CountJoinable(const Graph& variables, const Certificate& certificate, Cost gap,
                     Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_FIXING_H_
