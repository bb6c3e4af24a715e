#include "client/text/scanner.h"

#include <algorithm>

namespace cubicut::cli {
namespace {

std::string_view WithoutComment(std::string_view line) {
  // A search for " %" would stop at every blank.
  const size_t percent = line.find('%') == std::string_view::npos ? line.size() : line.find(" %");
  return line.substr(0, std::min({line.find('#'), line.find("//"), percent}));
}

}  // namespace

void Scanner::Split(std::string_view text) {
  const auto split = [&](bool at_commas) {
    const auto separates = [at_commas](char c) {
      return !IsDigit(c) && (IsBlank(c) || c == ';' || c == '"' || (at_commas && c == ','));
    };
    fields_.clear();
    for (const char* at = text.begin(); at != text.end();) {
      while (at != text.end() && separates(*at)) ++at;
      const char* const begin = at;
      while (at != text.end() && !separates(*at)) ++at;
      std::string_view field(begin, at);
      while (field.ends_with(',')) field.remove_suffix(1);
      while (field.starts_with(',')) field.remove_prefix(1);
      if (!field.empty()) fields_.emplace_back(field.data(), field.size());
    }
  };
  split(false);
  if (fields_.size() == 1) split(true);
  semicolons_ = text.find(';') != std::string_view::npos;
}

bool Scanner::NextLine() {
  while (at_ != end_) {
    const std::string_view rest(at_, end_);
    const size_t length = std::min(rest.find('\n'), rest.size());
    at_ += std::min(length + 1, rest.size());
    ++line_;
    const std::string_view whole = Trim(rest.substr(0, length)).substr(0, longest_line_);
    text_ = WithoutComment(whole);
    if (whole.starts_with('#') && on_comment_) {
      Split(whole.substr(1));
      on_comment_(fields_);
    }
    if (whole.starts_with('%') || whole.starts_with("```")) continue;
    Split(text_);
    if (!fields_.empty() && fields_[0] != "c" && fields_[0] != "C") return true;
  }
  return false;
}

absl::StatusOr<uint64_t> Scanner::Whole(size_t field, std::string_view what) const {
  if (const std::optional<uint64_t> whole = ParseWhole(fields_[field])) return *whole;
  return Error(what, ' ', Quoted(fields_[field]), " is not a whole number from 0 on");
}

absl::StatusOr<double> Scanner::Number(size_t field) {
  return numbers_.Read(fields_[field], line_, semicolons_);
}

absl::StatusOr<Scanner::Term> Scanner::AsTerm() {
  if (fields_.size() != 3 && fields_.size() != 4) {
    return Error("expected nodes and a number, but found ", Quoted(Trim(text_)),
                 at_ == end_ && fields_.size() < 3 ? "; the file may be cut off" : "");
  }
  Term term{.arity = fields_.size() - 1};
  for (size_t k = 0; k < term.arity; ++k) {
    CUBICUT_ASSIGN(term.nodes[k], Whole(k, "the node"));
  }
  CUBICUT_ASSIGN(term.value, Number(term.arity));
  return term;
}

}  // namespace cubicut::cli
