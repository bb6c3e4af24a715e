// A result of an instance with repulsion, seen as if every pair had been listed. That is what the
// JSON of PACE files and unweighted lists means. It takes time in n², but no such memory.

#ifndef CUBICUT_CLIENT_REPORT_ALL_PAIRS_H_
#define CUBICUT_CLIENT_REPORT_ALL_PAIRS_H_

#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "client/model/packed_result.h"

namespace cubicut::cli {

// `result` must outlive it. Every pair must repel, and no triple be listed.
class AllPairs {
 public:
  using Visit = absl::FunctionRef<void(uint32_t u, uint32_t v)>;

  explicit AllPairs(const PackedResult& result);

  // With `edges`, `open_edges` and the rules' counts over all pairs.
  const Summary& summary() const { return summary_; }
  void ForEachJoined(Visit visit) const;
  void ForEachCut(Visit visit) const;

 private:
  void CountUnlisted(const PackedResult& result);

  Summary summary_;
  // A group is a settled cluster or a node of a subproblem; a part is a settled cluster or a
  // subproblem.
  std::vector<std::span<const uint32_t>> groups_;
  std::vector<uint32_t> group_of_;
  std::vector<uint32_t> part_of_group_;
  std::vector<std::vector<uint32_t>> cut_from_;  // For each group, those that a hint cuts it from.
};

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_ALL_PAIRS_H_
