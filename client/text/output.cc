#include "client/text/output.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace cubicut::cli {

Output& Output::operator<<(double number) {
  // Whole numbers stay whole: 100000 rather than the shorter 1e+05, and 0 rather than -0.
  if (std::abs(number) < 1e15 && number == std::trunc(number)) {
    return *this << static_cast<int64_t>(number);
  }
  char* begin = Room(kLongestNumber);
  size_ += std::to_chars(begin, begin + kLongestNumber, number).ptr - begin;
  return *this;
}

void Output::Flush() {
  if (sink_ && size_ > 0) sink_({buffer_.data(), std::exchange(size_, 0)});
}

std::string Output::Take() {
  buffer_.resize(std::exchange(size_, 0));
  return std::exchange(buffer_, {});
}

void Output::MakeRoom(size_t bytes) {
  constexpr size_t kBlock = 1 << 18;
  if (buffer_.size() >= kBlock) Flush();
  if (buffer_.size() - size_ < bytes) buffer_.resize(std::max(2 * buffer_.size(), size_ + bytes));
}

}  // namespace cubicut::cli
