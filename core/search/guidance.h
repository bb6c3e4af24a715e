// What the values of a relaxation suggest. None of it needs to be right.

#ifndef CUBICUT_CORE_SEARCH_GUIDANCE_H_
#define CUBICUT_CORE_SEARCH_GUIDANCE_H_

#include "core/graph/random.h"
#include "core/model/quotient.h"
#include "core/relaxation/relaxation.h"

namespace cubicut {

// Whether the clustering is what the values round to.
bool AgreesWith(const Relaxation& relaxation, const Labels& labels, Budget& budget);

// Whether few values are far from 0 and 1.
bool IsNearlyWhole(const Relaxation& relaxation, Budget& budget);

// A clustering that is near the values.
Labels RoundValues(const Relaxation& relaxation, Random& random, Budget& budget);

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_GUIDANCE_H_
