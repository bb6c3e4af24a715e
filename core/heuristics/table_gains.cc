#include "core/heuristics/table_gains.h"

#include <algorithm>
#include <cmath>

#include "core/graph/bulk.h"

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

double TableGains::Unit(const Incidence& incidence, Budget& budget) {
  constexpr uint32_t kMostNodes = kNoiseSize;  // The matrix and the table take 64 MB each.
  constexpr uint32_t kNodesPerTerm = 8;        // A move costs as much as a scan of n / 8 terms.
  constexpr double kLeastTypicalEntry = 64;    // Below it, rounding would blur ordinary costs.
  const size_t n = incidence.node_count;
  const size_t terms = incidence.edges.size() + incidence.triples.size();
  if (incidence.needs_links()) return 0;  // A table offers every cluster to every node.
  if (n > kMostNodes || terms < std::max<size_t>(16, n / kNodesPerTerm) * n) return 0;
  budget.Spend(3 * terms);
  const float prohibitive = Prohibitive(incidence, incidence.node_count);
  double largest = 0;
  double attraction = 0;
  double attractive = 0;
  for (NodeId v : incidence.node_ids()) {
    if (budget.expired()) return 0;
    double sum = 0;
    ForEachCostAt(incidence, v, [&](float cost) {
      sum += std::min(std::abs(cost), prohibitive);
      attraction -= std::min(cost, 0.0F);
      attractive += cost < 0 ? 1 : 0;
    });
    for (NodeId w : Ids<NodeId>(incidence.loads.empty() ? 0 : n)) {
      sum += std::min<double>(incidence.Between(v, w, budget), prohibitive);
    }
    if (!incidence.loads.size.empty()) sum += prohibitive;
    largest = std::max(largest, sum);
  }
  if (attractive == 0) return 0;
  const double unit = std::ldexp(1.0, std::ilogb(largest) - 29);
  return attraction / attractive >= kLeastTypicalEntry * unit ? unit : 0;
}

TableGains::TableGains(const Incidence& incidence, const Labels& labels, double unit,
                       Budget& budget)
    : budget_(budget),
      n_(incidence.node_count),
      stride_((n_ + kColumnPadding - 1) / kColumnPadding * kColumnPadding),
      unit_(unit),
      matrix_(size_t{n_} * stride_),
      home_(stride_),
      loads_(incidence.loads) {
  const double prohibitive = Prohibitive(incidence, n_);
  const auto whole = [&, scale = 1 / unit](double cost) {
    return static_cast<int32_t>(std::min(cost, prohibitive) * scale);
  };
  const size_t n = n_;
  if (n * n * n <= kEntriesPerTriple * incidence.triples.size() / 3) {
    tensor_.reserve(n * n * stride_);
    for (size_t v = 1; v <= n; ++v) {
      budget.Spend(n * stride_ / 2);
      tensor_.resize(v * n * stride_);
    }
  }
  triples_ = Buckets<Pair>(n_, budget, [&](auto add) {
    for (NodeId v : Ids<NodeId>(tensor_.empty() ? n_ : 0)) {
      for (const auto [first, second, cost] : incidence.triples[v]) {
        add(v, {static_cast<uint16_t>(first), static_cast<uint16_t>(second), whole(cost)});
      }
    }
  });
  std::vector<uint32_t> column_of(n_, kNone);
  AddEmptyColumn();
  for (NodeId v : incidence.node_ids()) {
    uint32_t& first = column_of[labels[v]];
    if (first == kNone) {
      first = columns_.back().first;
      AddEmptyColumn();
    }
    home_[v] = static_cast<int32_t>(first);
    ++size_[first / kColumnPadding];
    if (!loads_.size.empty()) load_[first / kColumnPadding] += loads_.size[v];
  }
  const size_t loaded = incidence.loads.empty() ? 0 : n;
  for (NodeId v : incidence.node_ids()) {
    if (budget.expired()) return;
    budget.Spend(loaded + incidence.edges[v].size() + 3 * incidence.triples[v].size());
    int32_t* const row = &matrix_[size_t{v} * stride_];
    for (NodeId w : Ids<NodeId>(loaded)) {
      row[w] = w == v ? 0 : whole(incidence.Between(v, w, budget));
    }
    for (const auto [node, cost] : incidence.edges[v]) {
      row[node] = whole(cost + incidence.Between(v, node, budget));
    }
    MoveRow(row, &table_[home_[v]], nullptr, stride_);
    for (const auto [first, second, rough] : incidence.triples[v]) {
      const int32_t cost = whole(rough);
      table_[home_[first] + v] += home_[first] == home_[second] ? cost : 0;
      if (tensor_.empty()) continue;
      tensor_[(v * n + first) * stride_ + second] = tensor_[(v * n + second) * stride_ + first] =
          cost;
    }
  }
  if (loads_.size.empty()) return;
  largest_size_ = std::ranges::max(loads_.size);
  prohibitive_ = whole(prohibitive);
  for (const Column& column : columns_) Bar(static_cast<int32_t>(column.first), prohibitive_);
}

void TableGains::Bar(int32_t column, int32_t amount) {
  const Weight room = loads_.max_size - load_[column / kColumnPadding];
  if (room >= largest_size_) return;
  budget_.Spend(n_ / 2);
  for (uint32_t v = 0; v < n_; ++v) {
    table_[column + v] += (home_[v] == column ? 0 : loads_.size[v]) > room ? amount : 0;
  }
}

Labels TableGains::labels() const {
  Labels labels(n_);
  std::vector<NodeId> name(size_.size(), kNoNode);
  for (NodeId v : Ids<NodeId>(n_)) {
    NodeId& first = name[home_[v] / kColumnPadding];
    labels[v] = first = std::min(first, v);
  }
  return labels;
}

void TableGains::AddEmptyColumn() {
  if (spare_.empty()) {
    spare_.push_back(table_.size());
    table_.resize(table_.size() + stride_);
    size_.resize(table_.size() / kColumnPadding);
    if (!loads_.size.empty()) load_.resize(size_.size());
  }
  // Until the next sweep draws it, the column's noise follows from that of the one before.
  Random random(columns_.empty() ? 0 : columns_.back().noise);
  columns_.push_back({spare_.back(), random.Below(kNoiseSize)});
  spare_.pop_back();
}

Moves TableGains::Sweep(double temperature, Random& random) {
  for (Column& column : columns_) column.noise = random.Below(kNoiseSize);
  budget_.Spend(10 + (2 + columns_.size()) * (2 + stride_ / 24));
  const float* const noise = Noise::Get().gumbel.data();
  const auto scaled = static_cast<float>(temperature / unit_);
  Moves moves;
  for (uint32_t begin = 0;;) {
    const auto [v, to] =
        NextProposal({table_.data(), columns_, noise, scaled, home_.data(), n_}, begin);
    if (v >= n_ || budget_.expired()) return moves;
    begin = v + 1;
    budget_.Spend(6 + columns_.size() / 2);
    if (to == columns_.back().first && size_[home_[v] / kColumnPadding] == 1) continue;
    moves.Add((table_[to + v] - table_[home_[v] + v]) * unit_);
    Move(NodeId{v}, static_cast<int32_t>(to));
  }
}

void TableGains::Move(NodeId v, int32_t to) {
  const int32_t from = home_[v];
  budget_.Spend(4 + stride_ / 32 + triples_[v].size());
  int32_t* const gaining = &table_[to];
  int32_t* const losing = &table_[from];
  MoveRow(&matrix_[size_t{v} * stride_], gaining, losing, stride_);
  const int32_t* const home = home_.data();
  for (size_t other = 0; other < (tensor_.empty() ? 0 : n_); ++other) {
    if (home[other] != from && home[other] != to) continue;
    budget_.Spend(6 + stride_ / 32);
    MoveRow(&tensor_[(size_t{v} * n_ + other) * stride_], home[other] == to ? gaining : nullptr,
            home[other] == from ? losing : nullptr, stride_);
  }
  for (const auto [first, second, cost] : triples_[v]) {
    if (home[first] == from) losing[second] -= cost;
    if (home[first] == to) gaining[second] += cost;
    losing[first] -= home[second] == from ? cost : 0;
    gaining[first] += home[second] == to ? cost : 0;
  }
  if (!loads_.size.empty()) {
    for (const int32_t column : {from, to}) Bar(column, -prohibitive_);
    home_[v] = to;
    load_[from / kColumnPadding] -= loads_.size[v];
    load_[to / kColumnPadding] += loads_.size[v];
    for (const int32_t column : {from, to}) Bar(column, prohibitive_);
  }
  home_[v] = to;
  if (size_[to / kColumnPadding]++ == 0) AddEmptyColumn();
  if (--size_[from / kColumnPadding] > 0) return;
  spare_.push_back(from);
  columns_.erase(std::ranges::find(columns_, spare_.back(), &Column::first));
}

}  // namespace cubicut
