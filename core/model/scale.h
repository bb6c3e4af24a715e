// The passage from an instance's doubles to exact costs and back. docs/exactness.md proves the
// tolerance.

#ifndef CUBICUT_CORE_MODEL_SCALE_H_
#define CUBICUT_CORE_MODEL_SCALE_H_

#include "core/graph/budget.h"
#include "core/model/cost.h"
#include "core/model/instance.h"
#include "core/model/problem.h"

namespace cubicut {

// Multiplies costs by a power of ten that makes them whole, if there is one, and by a power of two
// that makes the negative ones fill most of a Cost.
class Scale {
 public:
  Scale(const Instance& instance, Budget& budget);

  // Call it once. It also sets the tolerance. Triples with a forbidden edge are left out.
  Problem ToProblem(const Instance& instance, Budget& budget);

  double ToDouble(Cost cost) const {
    return static_cast<double>(cost) / half_ / half_again_ / ten_;
  }
  double tolerance() const { return tolerance_; }
  // The total size of the negative costs.
  double attraction() const { return attraction_; }
  // Whether rounding the repulsion costs more precision than rounding each pair would.
  bool blurs_repulsion() const;

  // A repulsion and weights that give the same costs as the unlisted pairs have.
  double ToRepulsion(Cost factor) const { return ToDouble(factor) * weight_unit_ * weight_unit_; }
  double ToWeight(Weight weight) const { return static_cast<double>(weight) / weight_unit_; }

 private:
  void FindDecimalWeights(const Instance& instance, double reach);
  void RoundRepulsion(const Instance& instance);

  double attraction_ = 0;
  bool decimal_ = true;  // Every cost that can be paid is a whole multiple of 1 / ten_.
  double ten_ = 1;
  // The power of two, in two factors because it may be too large for one double.
  double half_ = 1;
  double half_again_ = 1;
  double tolerance_ = 0;
  Unlisted unlisted_;
  double weight_unit_ = 0;      // The whole weight that stands for 1.
  double repulsion_error_ = 0;  // In exact costs, for any clustering that costs at most 0.
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_MODEL_SCALE_H_
