#include "client/model/name_table.h"

#include "absl/hash/hash.h"
#include "client/text/numbers.h"

namespace cubicut::cli {

uint32_t NameTable::AddNew(std::string_view spelling, size_t last_part, uint32_t& slot) {
  std::string name(spelling);
  const std::string_view id = spelling.substr(last_part);
  const std::optional<uint64_t> whole = ParseWhole(id);
  const bool is_float = whole && IsSpelledAsFloat(id);
  words_ += whole ? 0 : 1;
  any_float_ |= is_float;
  any_hashtag_ |= id.starts_with('#');
  if (numeric_ && is_float) name = Cat(spelling.substr(0, last_part), *whole);
  // Most names have one spelling. Looking up another may move the slot of this one.
  const bool is_own_key = name == spelling && IsAscii(name);
  uint32_t& keyed = is_own_key ? slot : Slot(ComposedForm(name));
  if (keyed == kNone) {
    keyed = names_.size();
    names_.push_back(std::move(name));
  }
  const uint32_t node = keyed;
  if (rounded_ == kNone && MayBeRoundedId(id)) rounded_ = node;
  if (!is_own_key) Slot(spelling) = node;
  return node;
}

uint32_t& NameTable::SlotOfText(std::string_view text) {
  const uint32_t number = spellings_.Add(absl::HashOf(text), [&](uint32_t known) {
    return text == std::string_view(&letters_[ends_[known]], ends_[known + 1] - ends_[known]);
  });
  if (number == by_spelling_.size()) {
    ends_.push_back((letters_ += text).size());
    by_spelling_.push_back(kNone);
  }
  return by_spelling_[number];
}

std::optional<NodeNames> DistinctNames(std::span<const std::string> texts) {
  NameTable table;
  for (size_t node = 0; node < texts.size(); ++node) {
    if (texts[node].empty() || table.Add(texts[node]) != node) return std::nullopt;
  }
  return table.Take();
}

}  // namespace cubicut::cli
