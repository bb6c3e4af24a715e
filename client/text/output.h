// Fast text output that does not depend on the locale.

#ifndef CUBICUT_CLIENT_TEXT_OUTPUT_H_
#define CUBICUT_CLIENT_TEXT_OUTPUT_H_

#include <charconv>
#include <concepts>
#include <cstring>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "client/text/digits.h"

namespace cubicut::cli {

class Output {
 public:
  using Sink = std::function<void(std::string_view)>;

  // Collects the text for Take().
  Output() = default;
  // Hands the text to `sink` in blocks; the last one goes on Flush().
  explicit Output(Sink sink) : sink_(std::move(sink)) {}

  Output& operator<<(std::string_view text) {
    if (!text.empty()) std::memcpy(Room(text.size()), text.data(), text.size());
    size_ += text.size();
    return *this;
  }
  Output& operator<<(char letter) {
    *Room(1) = letter;
    ++size_;
    return *this;
  }
  template <std::integral Integer>
  Output& operator<<(Integer number) {
    char* begin = Room(kLongestNumber);
    const bool is_short = static_cast<uint64_t>(number) < uint64_t{kPowersOfTen[8]};
    const char* end = is_short ? WriteDigits(begin, static_cast<uint32_t>(number))
                               : std::to_chars(begin, begin + kLongestNumber, number).ptr;
    size_ += end - begin;
    return *this;
  }
  // The shortest text that reads back as the same number.
  Output& operator<<(double number);

  void Flush();
  std::string Take();

 private:
  static constexpr size_t kLongestNumber = 32;

  char* Room(size_t bytes) {
    if (buffer_.size() - size_ < bytes) [[unlikely]]
      MakeRoom(bytes);
    return buffer_.data() + size_;
  }
  void MakeRoom(size_t bytes);

  Sink sink_;
  std::string buffer_;
  size_t size_ = 0;
};

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_TEXT_OUTPUT_H_
