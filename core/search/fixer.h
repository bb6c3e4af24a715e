// The task that fixes variables by what a dual bound proves. Every optimum of interest obeys its
// fixings. The bound must have a certificate.

#ifndef CUBICUT_CORE_SEARCH_FIXER_H_
#define CUBICUT_CORE_SEARCH_FIXER_H_

#include <optional>

#include "core/search/dual_bound.h"

namespace cubicut {

class Fixer {
 public:
  Fixer(DualBound& bound, Budget& budget) : bound_(bound), part_(bound.part()), budget_(budget) {}

  // Reduced-cost fixing.
  Fixings Fix();
  // The same, if that joins so many nodes that going on with the contracted problem pays at once.
  std::optional<Fixings> FixIfWorthwhile();
  // Adds regions and followers, which hold only if all that beats the incumbent is of interest.
  Fixings FixThoroughly();
  bool GapHasNarrowed() const { return bound_.Gap() < thorough_gap_; }  // Since that.

 private:
  // That many repay a restart at once.
  double EnoughJoins() const { return part_.problem.node_count / 4.0; }
  Fixings FixBy(const Certificate& certificate, const Labels& known);

  DualBound& bound_;
  Part& part_;
  Budget& budget_;
  // The gaps at the last calls of FixThoroughly and of FixIfWorthwhile.
  Cost thorough_gap_ = kForbidden;
  Cost tried_gap_ = 4 * kForbidden;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_SEARCH_FIXER_H_
