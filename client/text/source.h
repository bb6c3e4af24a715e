// The text of a file, decoded in one place for every reader.

#ifndef CUBICUT_CLIENT_TEXT_SOURCE_H_
#define CUBICUT_CLIENT_TEXT_SOURCE_H_

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/text/status.h"

namespace cubicut::cli {

struct Source {
  std::string name;
  std::string text;  // UTF-8 with no byte-order mark; lines end in LF or CR LF.
  std::vector<std::string> warnings;

  // How many edges to reserve room for. Room that stays unused costs nothing, whereas growing
  // would copy each array several times.
  size_t LikelyRows() const;

  // Data in memory has a name but no text, and its line is 0.
  std::string Place(size_t line) const { return line == 0 ? name : Cat(name, ':', line); }
  template <typename... Words>
  absl::Status Error(size_t line, const Words&... words) const {
    return BadInput(Place(line), ": ", words...);
  }
  template <typename... Words>
  void Warn(size_t line, const Words&... words) {
    warnings.push_back(Cat(Place(line), ": ", words...));
  }
};

// Takes UTF-8, UTF-16 and UTF-32 in either byte order, and Windows-1252 with a warning.
absl::StatusOr<Source> Decode(std::string name, std::string bytes);

// Reads and decodes a file.
absl::StatusOr<Source> ReadSource(const std::string& path);

// Appends the character as UTF-8. False if there is none of that number.
bool AppendCodePoint(uint32_t code, std::string& text);

// `text` as UTF-8, with each byte that is not taken as Windows-1252.
std::string ToUtf8(std::string_view text);

bool IsAscii(std::string_view text);

// The same for every Unicode spelling of one text, such as "é" as one character or two.
std::string ComposedForm(std::string_view text);

// A warning about two of `texts` that differ only in letter case, in the width of their characters
// or in a final full stop, and so are probably meant to be one. `what` they are, in the plural.
std::optional<std::string> WarnOfTwins(std::span<const std::string> texts, std::string_view what);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_TEXT_SOURCE_H_
