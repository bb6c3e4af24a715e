// The lines of a text, blank ones too.

#ifndef CUBICUT_CLIENT_TEXT_LINES_H_
#define CUBICUT_CLIENT_TEXT_LINES_H_

#include <algorithm>
#include <string_view>

#include "client/text/source.h"

namespace cubicut::cli {

class LineReader {
 public:
  explicit LineReader(const Source& source) : rest_(source.text) {}

  bool Next() {
    if (rest_.empty()) return false;
    const size_t length = std::min(rest_.find('\n'), rest_.size());
    text_ = Trim(rest_.substr(0, length));
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
    ++line_;
    return true;
  }

  std::string_view text() const { return text_; }  // Trimmed.
  size_t line() const { return line_; }
  bool is_comment() const {
    return text_.starts_with('#') || text_.starts_with('%') || text_.starts_with("//") ||
           text_.starts_with("```");
  }

 private:
  std::string_view rest_;
  std::string_view text_;
  size_t line_ = 0;
};

// Takes the first word off `text`. Empty if there is none.
inline std::string_view TakeWord(std::string_view& text) {
  const char* begin = std::find_if_not(text.begin(), text.end(), IsBlank);
  const char* end = std::find_if(begin, text.end(), IsBlank);
  text = {end, text.end()};
  return {begin, end};
}

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_TEXT_LINES_H_
