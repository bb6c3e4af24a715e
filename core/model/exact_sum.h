// A sum of doubles that loses nothing until it is read.

#ifndef CUBICUT_CORE_MODEL_EXACT_SUM_H_
#define CUBICUT_CORE_MODEL_EXACT_SUM_H_

#include <cmath>
#include <utility>
#include <vector>

namespace cubicut {

// Holds the sum as parts of increasing size whose bits do not overlap (Shewchuk, 1997).
class ExactSum {
 public:
  void Add(double term) {
    size_t kept = 0;
    for (double part : parts_) {
      if (std::abs(term) < std::abs(part)) std::swap(term, part);
      const double sum = term + part;
      const double lost = part - (sum - term);
      if (lost != 0 && std::isfinite(sum)) parts_[kept++] = lost;
      term = sum;
    }
    parts_.resize(kept);
    parts_.push_back(term);
  }

  // The sum to within one unit in the last place; infinite if a term or a partial sum was.
  double Value() const {
    double sum = 0;
    for (double part : parts_) sum += part;
    return sum;
  }

 private:
  std::vector<double> parts_;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_MODEL_EXACT_SUM_H_
