// A sum of doubles that loses nothing until it is read, and that knows how far it may be from the
// sum of the numbers that a user wrote for them.

#ifndef CUBICUT_CORE_MODEL_EXACT_SUM_H_
#define CUBICUT_CORE_MODEL_EXACT_SUM_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <utility>

#include "absl/container/inlined_vector.h"

namespace cubicut {

// The most by which a double differs from the number that was rounded to it. A whole number below
// 2^53 is taken to be exact, and so is an infinity.
inline double ReadingError(double value) {
  const double size = std::abs(value);
  if (size < 0x1p53 && static_cast<double>(static_cast<int64_t>(size)) == size) return 0;
  return std::isfinite(size) ? size * 0x1p-53 : 0;
}

// Holds the sum as parts of increasing size whose bits do not overlap (Shewchuk, 1997).
class ExactSum {
 public:
  ExactSum() = default;
  ExactSum(std::initializer_list<double> terms) {
    for (double term : terms) Add(term);
  }

  void Add(double term) {
    reading_error_ += ReadingError(term);
    AddPart(term);
  }
  // `other` must be another object.
  void Add(const ExactSum& other) {
    reading_error_ += other.reading_error_;
    for (double part : other.parts_) AddPart(part);
  }

  // The sum to within one unit in the last place; infinite if a term or a partial sum was.
  double Value() const {
    double sum = 0;
    for (double part : parts_) sum += part;
    return sum;
  }

  // The most by which a finite Value() differs from the sum of the terms as they were written.
  double Error() const {
    const double size = std::abs(Value());
    if (!std::isfinite(size)) return 0;
    const bool is_exact = parts_.size() <= 1 || (reading_error_ == 0 && size < 0x1p53);
    return reading_error_ + (is_exact ? 0 : size * 0x1p-52);
  }

  // The part of Error() beyond the last digits of Value(). Only terms that cancel cause any.
  double CancellationError() const { return std::max(0.0, Error() - std::abs(Value()) * 0x1p-51); }

 private:
  void AddPart(double term) {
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

  absl::InlinedVector<double, 2> parts_;
  double reading_error_ = 0;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_MODEL_EXACT_SUM_H_
