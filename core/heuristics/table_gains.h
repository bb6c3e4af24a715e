// What each node would pay in each cluster, kept in a table. On a dense problem most proposed moves
// are rejected, and then this is far cheaper than a scan. Entries are whole, so they never drift.

#ifndef CUBICUT_CORE_HEURISTICS_TABLE_GAINS_H_
#define CUBICUT_CORE_HEURISTICS_TABLE_GAINS_H_

#include <cstdint>
#include <vector>

#include "core/heuristics/clusters.h"
#include "core/heuristics/incidence.h"

namespace cubicut {

class TableGains {
 public:
  // The cost that an entry of 1 stands for; 0 if a table does not suit the problem.
  static double Unit(const Problem& problem, const Incidence& incidence, Budget& budget);

  TableGains(const Incidence& incidence, const Clusters& clusters, double unit, Budget& budget);

  // As in ScanGains.
  template <typename Visit>
  double Offers(NodeId v, Visit visit) {
    budget_.Spend(8 + 2 * in_use_.size());
    const NodeId own = clusters_[v];
    for (const auto [label, first] : in_use_) {
      const int32_t entry = table_[first + v];
      if (entry <= most_offered_ && label != own) visit(label, entry * unit_);
    }
    return table_[first_[own] + v] * unit_;
  }
  void Moving(NodeId v, NodeId to);

 private:
  struct Column {
    NodeId label;
    uint32_t first;
  };
  struct Pair {
    uint16_t first;
    uint16_t second;
    int32_t cost;
  };

  int32_t* ColumnOf(NodeId label);

  const Clusters& clusters_;
  Budget& budget_;
  const uint32_t n_;
  const size_t stride_;  // Of all rows and columns.
  const double unit_;
  int32_t most_offered_ = -1;    // 0 where a pair that costs nothing may be the seed of a cluster.
  std::vector<int32_t> matrix_;  // The listed cost of each pair.
  // The triples: as n × n × n costs where they are dense, and otherwise as a list at each node.
  std::vector<int32_t> tensor_;
  Buckets<Pair> triples_;
  std::vector<int32_t> table_;   // A column of n entries for each cluster.
  std::vector<uint32_t> first_;  // Of each label's column, or kNone.
  std::vector<Column> in_use_;
  std::vector<uint32_t> spare_;  // Columns of zeros.
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_HEURISTICS_TABLE_GAINS_H_
