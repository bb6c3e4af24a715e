// Splits the formats that consist of numbers and keywords into lines and fields.

#ifndef CUBICUT_CLIENT_TEXT_SCANNER_H_
#define CUBICUT_CLIENT_TEXT_SCANNER_H_

#include <array>
#include <charconv>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "client/text/numbers.h"
#include "client/text/source.h"

namespace cubicut::cli {

// Blanks, semicolons and quotes separate fields, and so do commas that cannot be decimal.
// A comment starts with #, % or //, or is a line that starts with the word c.
class Scanner {
 public:
  // Two or three nodes and a number.
  struct Term {
    size_t arity = 0;
    std::array<uint64_t, 3> nodes = {};
    double value = 0;
  };

  // Enough of a line to tell the format by.
  static constexpr size_t kGlance = 4096;

  // What a line has beyond `longest_line` is ignored.
  explicit Scanner(const Source& source, size_t longest_line = SIZE_MAX)
      : source_(source),
        longest_line_(longest_line),
        numbers_(source),
        at_(source.text.data()),
        end_(at_ + source.text.size()) {}

  // Moves to the next line that has fields, if any.
  bool NextLine();

  // The fast path: takes the next line if it is a term in the plainest spelling. Leaves fields()
  // as it was.
  bool NextPlainTerm(Term& term);

  // The line's fields as a term.
  absl::StatusOr<Term> AsTerm();
  absl::StatusOr<uint64_t> Whole(size_t field, std::string_view what) const;
  absl::StatusOr<double> Number(size_t field);
  // Call at the end of the text.
  absl::Status Finish() const { return numbers_.Finish(); }

  // Has NextLine() report each line that is only a comment, as its words after the #.
  void OnComment(std::function<void(std::span<const std::string_view>)> handler) {
    on_comment_ = std::move(handler);
  }

  std::span<const std::string_view> fields() const { return fields_; }
  std::string_view text() const { return text_; }
  size_t line() const { return line_; }
  // Whether the line is the last and has no line end.
  bool is_unterminated() const { return at_ == end_ && !source_.text.ends_with('\n'); }

  template <typename... Words>
  absl::Status Error(const Words&... words) const {
    return source_.Error(std::max<size_t>(line_, 1), words...);
  }

 private:
  void Split(std::string_view text);

  const Source& source_;
  size_t longest_line_;
  NumberReader numbers_;
  const char* at_;
  const char* end_;  // Points to the string's NUL, which ends every scan.
  size_t line_ = 0;
  std::string_view text_;
  std::vector<std::string_view> fields_;
  bool semicolons_ = false;
  std::function<void(std::span<const std::string_view>)> on_comment_;
};

[[gnu::always_inline]] inline bool Scanner::NextPlainTerm(Term& term) {
  constexpr ptrdiff_t kMostDigits = 18;
  const auto separates = [](char c) { return c == ' ' || c == '\t'; };
  const char* at = at_;
  // Leaves `at` where it is if no node stands there.
  const auto take_node = [&](uint64_t & node) __attribute__((always_inline)) {
    uint64_t number = 0;
    const char* const end = ReadDigits(at, end_, number);
    if (!separates(*end) || end == at || end - at > kMostDigits) return false;
    node = number;
    at = end + 1;
    return true;
  };
  if (!take_node(term.nodes[0]) || !take_node(term.nodes[1])) return false;
  term.arity = take_node(term.nodes[2]) ? 3 : 2;
  if (!IsDigit(at[*at == '-' ? 1 : 0])) return false;
  auto [next, error] = ReadDouble(at, end_, term.value);
  if (*next == '\r') ++next;
  if (error != std::errc() || *next != '\n') return false;
  at_ = next + 1;
  ++line_;
  return true;
}

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_TEXT_SCANNER_H_
