// Numbers the names of nodes in the order in which they appear.

#ifndef CUBICUT_CLIENT_MODEL_NAME_TABLE_H_
#define CUBICUT_CLIENT_MODEL_NAME_TABLE_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "client/model/node_names.h"
#include "client/model/numbering.h"
#include "client/text/digits.h"
#include "core/graph/ids.h"

namespace cubicut::cli {

class NameTable {
 public:
  // With `numeric`, 3.0 and 3.000e+00 are the name 3.
  // Ids below `direct_limit` are looked up in an array, which is several times faster than hashing.
  explicit NameTable(bool numeric = false, size_t direct_limit = 0)
      : numeric_(numeric), direct_limit_(direct_limit) {}

  // The last part of the name starts at `last_part`.
  uint32_t Add(std::string_view spelling, size_t last_part = 0) {
    uint32_t& slot = Slot(spelling);
    return slot != kNone ? slot : AddNew(spelling, last_part, slot);
  }

  std::span<const std::string> names() const { return names_; }
  size_t size() const { return names_.size(); }
  // How many spellings do not end in a whole number.
  size_t words() const { return words_; }
  bool are_ids_as_floats() const { return words_ == 0 && any_float_; }
  bool any_hashtag() const { return any_hashtag_; }
  // The first node whose id may have been rounded, or kNone.
  uint32_t rounded() const { return rounded_; }
  NodeNames Take(std::vector<std::string> columns = {}) {
    return NodeNames::FromTexts(std::move(names_), std::move(columns));
  }

 private:
  uint32_t AddNew(std::string_view spelling, size_t last_part, uint32_t& slot);

  // Holds kNone if the text is new. Valid until the next call.
  uint32_t& Slot(std::string_view text) {
    uint64_t id = 0;
    const bool is_id = !text.empty() && text.size() < kPowersOfTen.size() && text[0] != '0' &&
                       ReadDigits(text.begin(), text.end(), id) == text.end();
    if (!is_id || id >= direct_limit_) return SlotOfText(text);
    if (id >= by_id_.size()) by_id_.resize(std::min(2 * id, direct_limit_), kNone);
    return by_id_[id];
  }
  uint32_t& SlotOfText(std::string_view text);

  bool numeric_;
  uint64_t direct_limit_;
  std::vector<uint32_t> by_id_;
  // The other spellings: their numbers, their letters in a row, where each ends, and its node.
  Numbering spellings_;
  std::string letters_;
  std::vector<size_t> ends_ = {0};
  std::vector<uint32_t> by_spelling_;
  std::vector<std::string> names_;
  size_t words_ = 0;
  uint32_t rounded_ = kNone;
  bool any_float_ = false;
  bool any_hashtag_ = false;
};

// The texts as names, unless one is empty or two are the same.
std::optional<NodeNames> DistinctNames(std::span<const std::string> texts);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_MODEL_NAME_TABLE_H_
