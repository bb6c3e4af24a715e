// Tables of text: CSV, TSV and their relatives.

#ifndef CUBICUT_CLIENT_TEXT_TABLE_H_
#define CUBICUT_CLIENT_TEXT_TABLE_H_

#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/text/source.h"

namespace cubicut::cli {

// Reads rows as RFC 4180 has them, with any separator; ' ' stands for any run of blanks. Skips rows
// with no content. Fields are trimmed unless they are quoted.
class TableReader {
 public:
  static constexpr size_t kMostFields = 1 << 20;

  TableReader(const Source& source, char separator, size_t most_fields = kMostFields)
      : source_(source), separator_(separator), most_fields_(most_fields), rest_(source.text) {}

  // Moves to the next row. False at the end and on an error, which status() then holds.
  bool Next();
  const absl::Status& status() const { return status_; }

  std::span<const std::string_view> fields() const { return fields_; }
  // The number of fields, without the empty ones at the end.
  size_t width() const { return width_; }
  // Known for the first 64 fields.
  bool is_quoted(size_t field) const { return field < 64 && (quoted_ >> field & 1) != 0; }
  size_t line() const { return line_; }
  // The row starts with #, % or //, which stays in its first field.
  bool is_comment() const { return is_comment_; }

 private:
  void SplitRow();
  void SkipPadding();
  bool TakeQuoted();
  bool AtFieldEnd() const;

  const Source& source_;
  char separator_;
  size_t most_fields_;
  std::string_view rest_;
  size_t line_ = 0;
  size_t next_line_ = 1;
  std::vector<std::string_view> fields_;
  size_t width_ = 0;
  uint64_t quoted_ = 0;
  std::deque<std::string> unquoted_;
  bool is_comment_ = false;
  absl::Status status_;
};

// The separator that gives rows of two fields or more. With `values`, one that gives two fields and
// a number comes first. Obeys a first line such as "sep=;".
char DetectSeparator(const Source& source, bool values);

// Writes one CSV field. What a spreadsheet would run as a formula gets an apostrophe before it.
void WriteCsvField(std::string_view text, Output& out);
// Takes that apostrophe off again.
std::string_view WithoutFormulaGuard(std::string_view field);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_TEXT_TABLE_H_
