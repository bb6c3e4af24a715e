// Finds violated 2-partition inequalities (Grötschel and Wakabayashi, 1990): for disjoint node sets
// S and T, the joined pairs between them, less those inside either, are at most min(|S|, |T|).
//
// They cut off the point where every attractive edge is ½, which satisfies all cycles.

#ifndef CUBICUT_CORE_BOUNDS_TWO_PARTITIONS_H_
#define CUBICUT_CORE_BOUNDS_TWO_PARTITIONS_H_

#include <cstddef>

#include "core/bounds/relaxation.h"

namespace cubicut {

// Grows S and T greedily around each node with fractional edges. Returns the number of new rows.
size_t AddTwoPartitions(Relaxation& relaxation, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_BOUNDS_TWO_PARTITIONS_H_
