// Numbers distinct keys from 0 on, in the order in which they appear. The caller keeps the keys, so
// an entry takes eight bytes, and the table grows without reading any key again.

#ifndef CUBICUT_CLIENT_MODEL_NUMBERING_H_
#define CUBICUT_CLIENT_MODEL_NUMBERING_H_

#include <cstddef>
#include <cstdint>

#include "absl/container/flat_hash_set.h"
#include "absl/hash/hash.h"

namespace cubicut::cli {

class Numbering {
 public:
  // The number of the key with this hash, which is size() if the key is new. `is_key(number)` tells
  // whether an earlier key is the same.
  template <typename IsKey>
  uint32_t Add(size_t hash, const IsKey& is_key) {
    const Entry next = {static_cast<uint32_t>(hash), static_cast<uint32_t>(size())};
    return entries_
        .lazy_emplace(Query<IsKey>{next.hash, is_key}, [&](const auto& make) { make(next); })
        ->number;
  }
  // Starts to fetch the memory that Add will need for this hash.
  void Prefetch(size_t hash) const { entries_.prefetch(Entry{static_cast<uint32_t>(hash), 0}); }
  size_t size() const { return entries_.size(); }

 private:
  struct Entry {
    uint32_t hash;
    uint32_t number;
  };
  template <typename IsKey>
  struct Query {
    uint32_t hash;
    const IsKey& is_key;
  };
  struct Hash {
    using is_transparent = void;  // NOLINT(readability-identifier-naming)
    size_t operator()(const auto& entry) const { return absl::HashOf(entry.hash); }
  };
  struct Same {
    using is_transparent = void;  // NOLINT(readability-identifier-naming)
    bool operator()(const Entry& one, const Entry& other) const {
      return one.number == other.number;
    }
    template <typename IsKey>
    bool operator()(const Entry& entry, const Query<IsKey>& query) const {
      return entry.hash == query.hash && query.is_key(entry.number);
    }
  };

  absl::flat_hash_set<Entry, Hash, Same> entries_;
};

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_MODEL_NUMBERING_H_
