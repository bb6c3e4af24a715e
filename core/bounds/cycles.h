// Finds violated cycle inequalities: if all edges of a path are joined, so are its ends.

#ifndef CUBICUT_CORE_BOUNDS_CYCLES_H_
#define CUBICUT_CORE_BOUNDS_CYCLES_H_

#include <cstddef>

#include "core/bounds/relaxation.h"

namespace cubicut {

// Adds up to one row for each variable, and returns how many. Triangles come first; longer cycles
// are looked for only where the graph is not complete.
size_t AddCycles(Relaxation& relaxation, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_BOUNDS_CYCLES_H_
