#include "client/report/cluster_search.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace cubicut::cli {
namespace {

// Passing the clusters of a list up to this length is cheaper than removing them.
constexpr size_t kShortList = 4;

// Whether a · b > c · d, also where the products are beyond the range of a double.
bool HasLargerProduct(long double a, long double b, long double c, long double d) {
  return a * b > c * d;
}

}  // namespace

ClusterSearch::ClusterSearch(const ClusterLoads& loads)
    : loads_(loads),
      leaves_(std::bit_ceil(loads.cluster_count())),
      by_size_(loads.cluster_count()),
      leaf_of_(loads.cluster_count()),
      hulls_(2 * leaves_) {
  std::iota(by_size_.begin(), by_size_.end(), 0);
  const auto size_of = [&loads](uint32_t cluster) { return loads[cluster].size; };
  if (!std::ranges::is_sorted(by_size_, {}, size_of)) std::ranges::sort(by_size_, {}, size_of);
  corners_ = by_size_;
  for (size_t k = 0; k < by_size_.size(); ++k) {
    leaf_of_[by_size_[k]] = leaves_ + k;
    hulls_[leaves_ + k] = {k, k + 1};
  }
  for (size_t at = leaves_ - 1; at > 0; --at) MergeChildren(at);
}

// Andrew's monotone chain, on the corners of both children.
void ClusterSearch::MergeChildren(size_t at) {
  Hull a = hulls_[2 * at];
  Hull b = hulls_[2 * at + 1];
  const size_t begin = corners_.size();
  const auto last = [this](size_t back) { return loads_[corners_[corners_.size() - back]]; };
  while (a.begin < a.end || b.begin < b.end) {
    ++steps_;
    const bool takes_a = b.begin == b.end || (a.begin < a.end && WeightOf(corners_[a.begin]) <
                                                                     WeightOf(corners_[b.begin]));
    const uint32_t cluster = corners_[takes_a ? a.begin++ : b.begin++];
    const ClusterLoads::Load& next = loads_[cluster];
    if (corners_.size() > begin && next.in >= last(1).in) continue;
    while (corners_.size() > begin + 1 &&
           !HasLargerProduct(last(2).in - last(1).in, next.out - last(1).out, last(1).in - next.in,
                             last(1).out - last(2).out)) {
      corners_.pop_back();
    }
    corners_.push_back(cluster);
  }
  hulls_[at] = {begin, corners_.size()};
}

std::span<const uint32_t> ClusterSearch::LongListsOf(uint32_t v) const {
  const std::span<const uint32_t> lists = loads_.ListsOf(v);
  const auto is_long = [this](uint32_t list) {
    return loads_.ClustersOf(list).size() > kShortList;
  };
  return {lists.begin(), std::ranges::partition_point(lists, is_long)};
}

std::vector<uint32_t> ClusterSearch::Order(uint32_t node_count) const {
  std::vector<uint32_t> order;
  std::vector<std::pair<std::span<const uint32_t>, uint32_t>> listed;
  for (uint32_t v = 0; v < node_count; ++v) {
    if (const std::span<const uint32_t> lists = LongListsOf(v); lists.empty()) {
      order.push_back(v);
    } else {
      listed.emplace_back(lists, v);
    }
  }
  std::ranges::stable_sort(listed, [](const auto& a, const auto& b) {
    return std::ranges::lexicographical_compare(a.first, b.first);
  });
  for (const auto& [lists, v] : listed) order.push_back(v);
  return order;
}

bool ClusterSearch::IsBetter(const Offer& a, const Offer& b) const {
  if (a.cluster == kNone || b.cluster == kNone) return a.cluster != kNone;
  return a.cost != b.cost ? a.cost < b.cost : WeightOf(a.cluster) < WeightOf(b.cluster);
}

ClusterSearch::Offer ClusterSearch::BestCorner(uint32_t v, size_t at) {
  ++steps_;
  auto [low, high] = hulls_[at];
  if (low == high) return {INFINITY, kNone};
  const Repulsion& repulsion = loads_.repulsion();
  for (high = repulsion.Reaches(v) ? high - 1 : low; low < high;) {
    const size_t middle = std::midpoint(low, high);
    const ClusterLoads::Load& here = loads_[corners_[middle]];
    const ClusterLoads::Load& next = loads_[corners_[middle + 1]];
    if (HasLargerProduct(repulsion.out(v), here.in - next.in, repulsion.in(v),
                         next.out - here.out)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return {loads_.Away(v, corners_[low]), corners_[low]};
}

void ClusterSearch::Search(size_t at, Offer corner, Query& query) {
  const size_t first_leaf = (at << (std::countl_zero(at) - std::countl_zero(leaves_))) - leaves_;
  if (first_leaf >= query.leaves_with_room || !IsBetter(corner, query.best) ||
      !query.tempts(corner.cost)) {
    return;
  }
  if (!query.is_excluded(corner.cluster) && loads_.HasRoom(query.node, corner.cluster)) {
    const uint32_t place = loads_.FirstListMet(query.node, corner.cluster);
    if (place == kNone) {
      query.best = corner;
      return;
    }
    if (place < open_.size()) ++open_[place].wasted_steps;
  }
  if (at >= leaves_) return;
  const Offer children[] = {BestCorner(query.node, 2 * at), BestCorner(query.node, 2 * at + 1)};
  const size_t first = IsBetter(children[1], children[0]) ? 1 : 0;
  for (const size_t k : {first, 1 - first}) Search(2 * at + k, children[k], query);
}

uint32_t ClusterSearch::Find(uint32_t v, absl::FunctionRef<bool(double)> tempts,
                             absl::FunctionRef<bool(uint32_t cluster)> is_excluded) {
  if (!tempts(0)) return kNone;
  OpenListsOf(v);
  const auto has_room = [&](uint32_t cluster) { return loads_.HasRoom(v, cluster); };
  const size_t with_room =
      has_room(by_size_.back())
          ? by_size_.size()
          : std::ranges::partition_point(by_size_, has_room) - by_size_.begin();
  Query query = {v, with_room, tempts, is_excluded, {INFINITY, kNone}};
  Search(1, BestCorner(v, 1), query);
  return query.best.cluster;
}

// Keeps what was learnt of the lists with which v and the last node both begin.
void ClusterSearch::OpenListsOf(uint32_t v) {
  const std::span<const uint32_t> lists = LongListsOf(v);
  size_t place = 0;
  while (place < std::min(lists.size(), open_.size()) && open_[place].list == lists[place]) {
    OpenList& open = open_[place++];
    const size_t effort = loads_.ClustersOf(open.list).size() + hulls_[1].end - hulls_[1].begin;
    if (open.is_removed || open.wasted_steps < effort) continue;
    CloseListsFrom(place);
    Remove(open);
  }
  CloseListsFrom(place);
  for (uint32_t list : lists.subspan(place)) open_.push_back({.list = list});
}

void ClusterSearch::Remove(OpenList& open) {
  open.is_removed = true;
  open.replaced = replaced_.size();
  open.corners = corners_.size();
  std::vector<size_t> changed;
  for (uint32_t cluster : loads_.ClustersOf(open.list)) changed.push_back(leaf_of_[cluster]);
  std::ranges::sort(changed);
  while (changed.front() > 0) {
    for (size_t& at : changed) {
      replaced_.emplace_back(at, std::exchange(hulls_[at], {}));
      if (at < leaves_) MergeChildren(at);
      at /= 2;
    }
    changed.erase(std::unique(changed.begin(), changed.end()), changed.end());
  }
}

// Puts their clusters back into the tree.
void ClusterSearch::CloseListsFrom(size_t place) {
  for (; open_.size() > place; open_.pop_back()) {
    if (!open_.back().is_removed) continue;
    for (; replaced_.size() > open_.back().replaced; replaced_.pop_back()) {
      hulls_[replaced_.back().first] = replaced_.back().second;
    }
    corners_.resize(open_.back().corners);
  }
}

}  // namespace cubicut::cli
