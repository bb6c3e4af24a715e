// Decimal digits, read and written eight at a time. A large file is little else, and a loop over
// single digits ends where the processor cannot predict it.

#ifndef CUBICUT_CLIENT_TEXT_DIGITS_H_
#define CUBICUT_CLIENT_TEXT_DIGITS_H_

#include <array>
#include <bit>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace cubicut::cli {

static_assert(std::endian::native == std::endian::little, "the first digit is the lowest byte");

inline constexpr uint64_t kEightZeros = 0x3030303030303030;
// A double holds each of these exactly, and every whole number below the last.
inline constexpr auto kPowersOfTen = [] {
  std::array<int64_t, 16> powers = {1};
  for (size_t k = 1; k < powers.size(); ++k) powers[k] = 10 * powers[k - 1];
  return powers;
}();

constexpr bool IsDigit(char c) { return c >= '0' && c <= '9'; }

// Appends the digits from `at` on to those of `number`, which wraps around if they are too many.
// Returns where they end.
inline const char* ReadFewDigits(const char* at, const char* end, uint64_t& number) {
  for (; at != end && IsDigit(*at); ++at) number = 10 * number + (*at - '0');
  return at;
}

// The same, and faster where there are more than two or three.
[[gnu::always_inline]] inline const char* ReadDigits(const char* at, const char* end,
                                                     uint64_t& number) {
  if (uint64_t word = 0; end - at >= 8) {
    std::memcpy(&word, at, 8);
    word ^= kEightZeros;
    const uint64_t above_nine = ((word + 0x7676767676767676) | word) & 0x8080808080808080;
    const int count = std::countr_zero(above_nine) / 8;
    word = word << (32 - 4 * count) << (32 - 4 * count);  // One shift cannot be by 64.
    // Neighbours combine to numbers of two digits, of four, and of eight.
    word = (10 * word + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (100 * word + (word >> 16)) & 0x0000FFFF0000FFFF;
    word = (10'000 * word + (word >> 32)) & 0xFFFFFFFF;
    number = number * kPowersOfTen[count] + word;
    at += count;
    if (count < 8) return at;
  }
  return ReadFewDigits(at, end, number);
}

// The same as std::from_chars. A short decimal is the quotient of two numbers that doubles hold
// exactly, so one division rounds it correctly (Clinger, 1990).
[[gnu::always_inline]] inline std::from_chars_result ReadDouble(const char* begin, const char* end,
                                                                double& number) {
  const bool is_negative = begin != end && *begin == '-';
  const char* const first = begin + (is_negative ? 1 : 0);
  uint64_t digits = 0;
  const char* const point = ReadFewDigits(first, end, digits);
  const char* const decimals = point != end && *point == '.' ? point + 1 : point;
  const char* const last = decimals == point ? point : ReadDigits(decimals, end, digits);
  const size_t count = (point - first) + (last - decimals);
  if (count == 0 || count >= kPowersOfTen.size() || (last != end && (*last | 0x20) == 'e')) {
    return std::from_chars(begin, end, number);
  }
  const double size = static_cast<double>(static_cast<int64_t>(digits)) /
                      static_cast<double>(kPowersOfTen[last - decimals]);
  number = std::bit_cast<double>(std::bit_cast<uint64_t>(size) | uint64_t{is_negative} << 63);
  return {last, std::errc()};
}

// Writes a number below 10^8, and returns its end. There must be room for eight digits.
inline char* WriteDigits(char* at, uint32_t number) {
  // It splits into numbers of four digits, of two, and of one. The products stand for divisions.
  const uint64_t fours = number / 10'000 | uint64_t{number % 10'000} << 32;
  const uint64_t hundreds = (fours * 10'486 >> 20) & 0x0000007F0000007F;
  const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
  const uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
  const uint64_t ones = tens | (twos - 10 * tens) << 8;
  const int zeros = std::countr_zero(ones | uint64_t{1} << 56) / 8;
  const uint64_t word = (ones | kEightZeros) >> 8 * zeros;
  std::memcpy(at, &word, 8);
  return at + 8 - zeros;
}

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_TEXT_DIGITS_H_
