// Fixing in regions that are clear, against a gap of their own.
//
// An optimum could swap its part on a region for that of the best clustering, and cut the region
// off. That loses at most the attraction across its border. So on the region it costs at most that
// much more than the best clustering, however wide the gap is elsewhere.

#ifndef CUBICUT_CORE_SEARCH_REGIONS_H_
#define CUBICUT_CORE_SEARCH_REGIONS_H_

#include "core/model/quotient.h"
#include "core/model/technique.h"
#include "core/relaxation/relaxation.h"

namespace cubicut {

// With lifted edges, half a cluster may be unconnected.
inline constexpr Technique kRegions = {"regions", kTriples | kRepulsion | kLimits};

// What `best` and every optimum obey. The problem needs no links. A cut may stand twice.
Fixings FixInRegions(const Relaxation& relaxation, const Labels& best, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_REGIONS_H_
