#include "core/heuristics/table_gains.h"

#include <algorithm>
#include <cmath>

#include "core/graph/bulk.h"

namespace cubicut {
namespace {

constexpr size_t kEntriesPerTriple = 24;  // A complete problem has 6.
constexpr size_t kMostEntries = 1 << 24;  // Of the matrix, and of a table that grows: 64 MB each.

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

// Whether pairs that are no edges pay something.
bool NeedsMatrix(const Incidence& incidence) {
  return incidence.loads.repels() || !incidence.loads.lists.empty();
}

bool SuitsMatrix(size_t n, size_t terms) {
  constexpr size_t kNodesPerTerm = 8;  // A row of it costs as much as a scan of n / 8 terms.
  return n * n <= kMostEntries && terms >= n / kNodesPerTerm * n;
}

// Whether each node has more triples than there are clusters, so that a table is small beside them.
bool HasFewColumns(const Incidence& incidence, const Labels& labels) {
  std::vector<bool> used(labels.size());
  for (NodeId label : labels) used[label] = true;
  return std::ranges::count(used, true) * labels.size() <= incidence.triples.size();
}

}  // namespace

double TableGains::Unit(const Incidence& incidence, const Labels& labels, Budget& budget) {
  constexpr size_t kLeastTermsPerNode = 16;
  constexpr double kLeastTypicalEntry = 64;  // Below it, rounding would blur ordinary costs.
  const size_t n = incidence.node_count;
  const size_t terms = incidence.edges.size() + incidence.triples.size();
  if (incidence.needs_links()) return 0;  // A table offers every cluster to every node.
  if (terms < kLeastTermsPerNode * n) return 0;
  if (!SuitsMatrix(n, terms) && (NeedsMatrix(incidence) || !HasFewColumns(incidence, labels))) {
    return 0;
  }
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
    for (NodeId w : Ids<NodeId>(NeedsMatrix(incidence) ? n : 0)) {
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
    : incidence_(incidence),
      budget_(budget),
      n_(incidence.node_count),
      stride_((n_ + kColumnPadding - 1) / kColumnPadding * kColumnPadding),
      unit_(unit),
      most_(Prohibitive(incidence, n_)),
      home_(stride_),
      loads_(incidence.loads) {
  const size_t n = n_;
  if (NeedsMatrix(incidence) || SuitsMatrix(n, incidence.edges.size())) matrix_.resize(n * stride_);
  if (n * n * n <= kEntriesPerTriple * incidence.triples.size() / 3) {
    tensor_.reserve(n * n * stride_);
    for (size_t v = 1; v <= n; ++v) {
      budget.Spend(n * stride_ / 2);
      tensor_.resize(v * n * stride_);
    }
  }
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
  for (NodeId v : incidence.node_ids()) {
    if (budget.expired()) return;
    Fill(v);
  }
  if (loads_.size.empty()) return;
  largest_size_ = std::ranges::max(loads_.size);
  prohibitive_ = Whole(most_);
  for (const Column& column : columns_) Bar(static_cast<int32_t>(column.first), prohibitive_);
}

void TableGains::Fill(NodeId v) {
  const size_t n = n_;
  const size_t loaded = NeedsMatrix(incidence_) ? n : 0;
  budget_.Spend(loaded + incidence_.edges[v].size() + 3 * incidence_.triples[v].size());
  if (matrix_.empty()) {
    for (const auto [node, cost] : incidence_.edges[v]) table_[home_[v] + node] += Whole(cost);
  } else {
    int32_t* const row = &matrix_[size_t{v} * stride_];
    for (NodeId w : Ids<NodeId>(loaded)) {
      row[w] = w == v ? 0 : Whole(incidence_.Between(v, w, budget_));
    }
    for (const auto [node, cost] : incidence_.edges[v]) {
      row[node] = Whole(cost + incidence_.Between(v, node, budget_));
    }
    MoveRow(row, &table_[home_[v]], nullptr, stride_);
  }
  for (const auto [first, second, rough] : incidence_.triples[v]) {
    if (home_[first] == home_[second]) table_[home_[first] + v] += Whole(rough);
    if (tensor_.empty()) continue;
    tensor_[(v * n + first) * stride_ + second] = tensor_[(v * n + second) * stride_ + first] =
        Whole(rough);
  }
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
    const bool full = spare_.empty() && table_.size() > kMostEntries;
    if (to == columns_.back().first && (full || size_[home_[v] / kColumnPadding] == 1)) continue;
    moves.Add((table_[to + v] - table_[home_[v] + v]) * unit_);
    Move(NodeId{v}, static_cast<int32_t>(to));
  }
}

void TableGains::Move(NodeId v, int32_t to) {
  const int32_t from = home_[v];
  const auto edges = incidence_.edges[v].first(matrix_.empty() ? incidence_.edges[v].size() : 0);
  const auto triples =
      incidence_.triples[v].first(tensor_.empty() ? incidence_.triples[v].size() : 0);
  budget_.Spend(4 + (matrix_.empty() ? edges.size() : stride_ / 32) + 2 * triples.size());
  int32_t* const gaining = &table_[to];
  int32_t* const losing = &table_[from];
  if (!matrix_.empty()) MoveRow(&matrix_[size_t{v} * stride_], gaining, losing, stride_);
  for (const auto [node, cost] : edges) {
    if (cost == 0) continue;
    gaining[node] += Whole(cost);
    losing[node] -= Whole(cost);
  }
  const int32_t* const home = home_.data();
  for (size_t other = 0; other < (tensor_.empty() ? 0 : n_); ++other) {
    if (home[other] != from && home[other] != to) continue;
    budget_.Spend(6 + stride_ / 32);
    MoveRow(&tensor_[(size_t{v} * n_ + other) * stride_], home[other] == to ? gaining : nullptr,
            home[other] == from ? losing : nullptr, stride_);
  }
  // Most triples have no node in either cluster. They are sifted out without a branch.
  if (touched_.size() <= triples.size()) touched_.resize(triples.size() + 1);
  const Incidence::Pair** next = touched_.data();
  for (const Incidence::Pair& pair : triples) {
    const int32_t one = home[pair.first];
    const int32_t other = home[pair.second];
    *next = &pair;
    next += static_cast<int>(one == from) | static_cast<int>(one == to) |
            static_cast<int>(other == from) | static_cast<int>(other == to);
  }
  for (const Incidence::Pair* pair : std::span(touched_.data(), next)) {
    const auto [first, second, rough] = *pair;
    const int32_t cost = Whole(rough);
    const int32_t one = home[first];
    const int32_t other = home[second];
    losing[second] -= cost & -static_cast<int32_t>(one == from);
    gaining[second] += cost & -static_cast<int32_t>(one == to);
    losing[first] -= cost & -static_cast<int32_t>(other == from);
    gaining[first] += cost & -static_cast<int32_t>(other == to);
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
