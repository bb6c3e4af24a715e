#include "core/heuristics/table_gains.h"

#include <algorithm>
#include <cmath>

#include "core/graph/bulk.h"
#include "core/heuristics/column_kernel.h"

namespace cubicut {
namespace {

constexpr size_t kEntriesPerTriple = 24;  // A complete problem has 6.

template <typename Visit>
void ForEachCostAt(const Incidence& incidence, NodeId v, Visit visit) {
  for (const auto& edge : incidence.edges[v]) visit(edge.cost);
  for (const auto& triple : incidence.triples[v]) visit(triple.cost);
}

// No node gains as much as this in any cluster, so a larger cost may be cut down to it.
float Prohibitive(const Incidence& incidence, uint32_t node_count) {
  float most = 0;
  for (NodeId v : Ids<NodeId>(node_count)) {
    float attraction = 0;
    ForEachCostAt(incidence, v, [&](float cost) { attraction -= std::min(cost, 0.0F); });
    most = std::max(most, attraction);
  }
  return 2 * most;
}

}  // namespace

double TableGains::Unit(const Problem& problem, const Incidence& incidence, Budget& budget) {
  constexpr uint32_t kMostNodes = 4096;      // The matrix and the table take 64 MB each.
  constexpr uint32_t kNodesPerTerm = 8;      // A move costs as much as a scan of n / 8 terms.
  constexpr double kLeastTypicalEntry = 64;  // Below it, rounding would blur ordinary costs.
  const size_t n = problem.node_count;
  const size_t terms = incidence.edges.size() + incidence.triples.size();
  if (n > kMostNodes || terms < std::max<size_t>(16, n / kNodesPerTerm) * n) return 0;
  budget.Spend(3 * terms);
  const float prohibitive = Prohibitive(incidence, problem.node_count);
  double largest = 0;
  double attraction = 0;
  double attractive = 0;
  for (NodeId v : problem.node_ids()) {
    double sum = 0;
    ForEachCostAt(incidence, v, [&](float cost) {
      sum += std::min(std::abs(cost), prohibitive);
      attraction -= std::min(cost, 0.0F);
      attractive += cost < 0 ? 1 : 0;
    });
    largest = std::max(largest, sum);
  }
  if (attractive == 0) return 0;
  const double unit = std::ldexp(1.0, std::ilogb(largest) - 29);
  return attraction / attractive >= kLeastTypicalEntry * unit ? unit : 0;
}

TableGains::TableGains(const Incidence& incidence, const Clusters& clusters, double unit,
                       Budget& budget)
    : clusters_(clusters),
      budget_(budget),
      n_(clusters.labels().size()),
      stride_((n_ + kColumnPadding - 1) / kColumnPadding * kColumnPadding),
      unit_(unit),
      most_offered_(incidence.triples.size() > 0 ? 0 : -1),
      matrix_(n_ * stride_),
      first_(n_, kNone) {
  const float prohibitive = Prohibitive(incidence, n_);
  const auto whole = [&, scale = static_cast<float>(1 / unit)](float cost) {
    return static_cast<int32_t>(std::min(cost, prohibitive) * scale);
  };
  const size_t n = n_;
  if (n * n * n <= kEntriesPerTriple * incidence.triples.size() / 3) {
    tensor_ = Filled(n * n * stride_, 0, budget);
  }
  triples_ = Buckets<Pair>(n_, budget, [&](auto add) {
    for (NodeId v : Ids<NodeId>(tensor_.empty() ? n_ : 0)) {
      for (const auto [first, second, cost] : incidence.triples[v]) {
        add(v, {static_cast<uint16_t>(first), static_cast<uint16_t>(second), whole(cost)});
      }
    }
  });
  for (NodeId v : Ids<NodeId>(n_)) ColumnOf(clusters[v]);
  for (NodeId v : Ids<NodeId>(n_)) {
    budget.Spend(3 * incidence.edges[v].size() + 3 * incidence.triples[v].size());
    int32_t* const column = ColumnOf(clusters[v]);
    for (const auto [node, cost] : incidence.edges[v]) {
      column[node] += matrix_[v * stride_ + node] = whole(cost);
    }
    for (const auto [first, second, rough] : incidence.triples[v]) {
      const int32_t cost = whole(rough);
      table_[first_[clusters[first]] + v] += clusters[first] == clusters[second] ? cost : 0;
      if (tensor_.empty()) continue;
      tensor_[(v * n + first) * stride_ + second] = tensor_[(v * n + second) * stride_ + first] =
          cost;
    }
  }
}

int32_t* TableGains::ColumnOf(NodeId label) {
  if (first_[label] == kNone) {
    if (spare_.empty()) {
      spare_.push_back(table_.size());
      table_.resize(table_.size() + stride_);
    }
    in_use_.push_back({label, first_[label] = spare_.back()});
    spare_.pop_back();
  }
  return &table_[first_[label]];
}

void TableGains::Moving(NodeId v, NodeId to) {
  const NodeId from = clusters_[v];
  budget_.Spend(20 + stride_ / 12 + triples_[v].size());
  int32_t* const gaining = ColumnOf(to);
  int32_t* const losing = ColumnOf(from);
  MoveRow(&matrix_[v * stride_], gaining, losing, stride_);
  const NodeId* const label = clusters_.labels().data();
  for (size_t other = 0; other < (tensor_.empty() ? 0 : n_); ++other) {
    if (label[other] != from && label[other] != to) continue;
    budget_.Spend(8 + stride_ / 12);
    MoveRow(&tensor_[(size_t{v} * n_ + other) * stride_], label[other] == to ? gaining : nullptr,
            label[other] == from ? losing : nullptr, stride_);
  }
  for (const auto [first, second, cost] : triples_[v]) {
    if (label[first] == from) losing[second] -= cost;
    if (label[first] == to) gaining[second] += cost;
    losing[first] -= label[second] == from ? cost : 0;
    gaining[first] += label[second] == to ? cost : 0;
  }
  if (clusters_.size(from) > 1) return;
  spare_.push_back(std::exchange(first_[from], kNone));
  *std::ranges::find(in_use_, from, &Column::label) = in_use_.back();
  in_use_.pop_back();
}

}  // namespace cubicut
