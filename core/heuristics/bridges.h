// Two clusters that attract each other by lifted edges gain only once a path connects them, and
// each step of that path alone is a loss. So the cheapest path and the merger are tried as one
// move. So is pulling a node out of a bridge, with another bridge for what falls off.

#ifndef CUBICUT_CORE_HEURISTICS_BRIDGES_H_
#define CUBICUT_CORE_HEURISTICS_BRIDGES_H_

#include "core/graph/random.h"
#include "core/heuristics/incidence.h"
#include "core/model/technique.h"

namespace cubicut {

inline constexpr Technique kBridges = {"bridges", kEverything};

// Gives each cluster and node one try, and then moves nodes if any gained. The clusters are
// connected, before and after. Does nothing unless they need links.
void Bridge(const Incidence& incidence, Labels& labels, Random& random, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_BRIDGES_H_
