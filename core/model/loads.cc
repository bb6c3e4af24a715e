#include "core/model/loads.h"

#include <array>
#include <functional>
#include <numeric>
#include <optional>

#include "core/graph/bulk.h"

namespace cubicut {
namespace {

// Sorts items in linear time by their list, which is the first thing that they compare. Those of
// one list must be in order already.
template <typename Item, typename ListOf>
void SortByList(std::span<Item> items, ListOf list_of) {
  constexpr int kBits = 11;
  constexpr uint32_t kDigits = 1 << kBits;
  if (items.size() < kDigits / 4) return std::sort(items.begin(), items.end());
  const uint32_t highest = list_of(std::ranges::max(items));
  std::vector<Item> unsorted;
  Reserve(unsorted, items.size());
  for (int shift = 0; shift < 32 && highest >> shift != 0; shift += kBits) {
    const auto digit = [&](const Item& item) { return (list_of(item) >> shift) % kDigits; };
    unsorted.assign(items.begin(), items.end());
    std::array<uint32_t, kDigits> place = {};
    for (const Item& item : unsorted) ++place[digit(item)];
    std::exclusive_scan(place.begin(), place.end(), place.begin(), 0U);
    for (const Item& item : unsorted) items[place[digit(item)]++] = item;
  }
}

// Gives the empty `entries` each list with each of its nodes, in ascending order.
template <typename Entries>
void FillEntries(const Loads& loads, Entries& entries) {
  entries.reserve(loads.ListCount());
  AdviseHugePages(entries.data(), entries.capacity() * sizeof(entries[0]));
  for (NodeId v : Ids<NodeId>(loads.lists.size())) {
    for (uint32_t list : loads.lists[v]) entries.emplace_back(list, v);
  }
  SortByList(std::span(entries), [](const auto& entry) { return entry.first; });
}

// Tells which nodes share a list with the node at hand, by walking through its lists.
class Rivals {
 public:
  Rivals(const Loads& loads, Budget& budget)
      : loads_(loads),
        budget_(budget),
        entries_(loads.ListEntries()),
        rival_of_(loads.lists.size(), kNoNode) {
    budget.Spend(8 * entries_.size());
  }

  // Marks the rivals of u. Gives up, and returns false, if it finds more than `most`.
  bool Mark(NodeId u, size_t most) {
    for (uint32_t list : loads_.lists[u]) {
      auto entry = std::ranges::lower_bound(entries_, std::pair(list, NodeId{0}));
      budget_.Spend(20);
      for (; entry != entries_.end() && entry->first == list; ++entry) {
        if (most-- == 0) return false;
        budget_.Spend(1);
        rival_of_[entry->second] = u;
      }
    }
    return true;
  }
  bool AreRivals(const Edge& edge) const { return rival_of_[edge.v] == edge.u; }

 private:
  const Loads& loads_;
  Budget& budget_;
  const std::vector<std::pair<uint32_t, NodeId>> entries_;
  std::vector<NodeId> rival_of_;
};

}  // namespace

bool Loads::Meet(const Lists& one, const Lists& other) {
  const Lists& more = one.size() < other.size() ? other : one;
  return std::ranges::any_of(&more == &one ? other : one,
                             [&](uint32_t list) { return std::ranges::binary_search(more, list); });
}

void Loads::Merge(NodeId into, NodeId v) {
  AddNumbers(into, *this, v, 1);
  if (lists.empty()) return;
  Lists& sum = lists[into];
  const auto added = sum.insert(sum.end(), lists[v].begin(), lists[v].end());
  std::inplace_merge(sum.begin(), added, sum.end());
}

std::vector<bool> Loads::Clashes(std::span<const Edge> edges, Budget& budget) const {
  constexpr size_t kLookUpsPerWalk = 8;  // About what it takes to find the nodes of a list.
  std::vector<bool> clashes(edges.size());
  std::optional<Rivals> rivals;
  for (size_t first = 0, end = 0; first < edges.size(); first = end) {
    // For the edges of each node, either compare the lists at their ends or walk through its own.
    const NodeId u = edges[first].u;
    size_t look_ups = 0;
    for (; end < edges.size() && edges[end].u == u; ++end) {
      look_ups += std::min(ListCount(u), ListCount(edges[end].v));
    }
    bool marked = false;
    if (look_ups > kLookUpsPerWalk * (ListCount(u) + end - first)) {
      if (!rivals) rivals.emplace(*this, budget);
      marked = rivals->Mark(u, look_ups);
    }
    budget.Spend(3 * (end - first) + (marked ? 0 : look_ups));
    for (size_t e = first; e < end; ++e) {
      clashes[e] = marked ? rivals->AreRivals(edges[e]) || !HasRoom(u, *this, edges[e].v, false)
                          : Clash(edges[e]);
    }
  }
  return clashes;
}

bool Loads::Overloaded(NodeId at) const {
  return (!size.empty() && size[at] > max_size) ||
         (!lists.empty() && std::ranges::adjacent_find(lists[at]) != lists[at].end());
}

Loads Loads::ZeroNumbers(size_t count) const {
  const auto zeros = [count](const std::vector<Weight>& like) {
    return std::vector<Weight>(like.empty() ? 0 : count);
  };
  Loads sums;
  sums.factor = factor;
  sums.weight = zeros(weight);
  sums.in_weight = zeros(in_weight);
  sums.max_size = max_size;
  sums.size = zeros(size);
  return sums;
}

Loads Loads::GatheredNumbers(std::span<const NodeId> group, size_t count) const {
  if (empty()) return {};
  Loads sums = ZeroNumbers(count);
  for (const auto numbers : {&Loads::weight, &Loads::in_weight, &Loads::size}) {
    const std::vector<Weight>& own = this->*numbers;
    for (NodeId v : Ids<NodeId>(own.size())) (sums.*numbers)[group[v]] += own[v];
  }
  return sums;
}

Loads Loads::Gathered(std::span<const NodeId> group, size_t count) const {
  Loads sums = GatheredNumbers(group, count);
  if (lists.empty()) return sums;
  Reserve(sums.lists, count);
  sums.lists.resize(count);
  for (NodeId v : Ids<NodeId>(lists.size())) {
    for (uint32_t list : lists[v]) sums.lists[group[v]].push_back(list);
  }
  for (Lists& sum : sums.lists) {
    if (!std::ranges::is_sorted(sum)) SortByList(std::span(sum), std::identity());
  }
  return sums;
}

Loads Loads::SumOf(std::span<const NodeId> nodes) const {
  Loads sum = ZeroNumbers(1);
  for (NodeId v : nodes) sum.AddNumbers(NodeId{0}, *this, v, 1);
  if (lists.empty()) return sum;
  Lists& all = sum.lists.emplace_back();
  for (NodeId v : nodes) all.insert(all.end(), lists[v].begin(), lists[v].end());
  SortByList(std::span(all), std::identity());
  return sum;
}

Loads Loads::Of(std::span<const NodeId> nodes) const {
  if (empty()) return {};
  Loads some = ZeroNumbers(nodes.size());
  if (!lists.empty()) Reserve(some.lists, nodes.size());
  for (NodeId k : Ids<NodeId>(nodes.size())) {
    some.AddNumbers(k, *this, nodes[k], 1);
    if (!lists.empty()) some.lists.push_back(lists[nodes[k]]);
  }
  some.DropIdleLimits();
  return some;
}

size_t Loads::ListCount() const {
  size_t count = 0;
  for (const Lists& own : lists) count += own.size();
  return count;
}

std::vector<std::pair<uint32_t, NodeId>> Loads::ListEntries() const {
  std::vector<std::pair<uint32_t, NodeId>> entries;
  FillEntries(*this, entries);
  return entries;
}

void Loads::DropIdleLimits() {
  if (std::reduce(size.begin(), size.end()) <= max_size) size = std::vector<Weight>();
  if (lists.empty()) return;
  // Most parts are tiny, and there may be millions.
  absl::InlinedVector<std::pair<uint32_t, NodeId>, 64> entries;
  FillEntries(*this, entries);
  const auto is_shared = [&entries](size_t k) {
    return (k > 0 && entries[k - 1].first == entries[k].first) ||
           (k + 1 < entries.size() && entries[k + 1].first == entries[k].first);
  };
  size_t kept = 0;
  for (size_t k = 0; k < entries.size(); ++k) kept += is_shared(k) ? 1 : 0;
  if (kept == 0) lists = std::vector<Lists>();
  if (kept == 0 || kept == entries.size()) return;
  for (Lists& own : lists) own.resize(0);
  for (size_t k = 0; k < entries.size(); ++k) {
    if (is_shared(k)) lists[entries[k].second].push_back(entries[k].first);
  }
}

void Loads::DropRepulsion() {
  factor = 0;
  weight.clear();
  in_weight.clear();
}

size_t Loads::LimitBytes() const {
  size_t bytes = sizeof(Weight) * size.size();
  for (const Lists& own : lists) bytes += sizeof(Lists) + sizeof(uint32_t) * own.size();
  return bytes;
}

}  // namespace cubicut
