#include "client/checker/problem.h"

namespace cubicut::checker {
namespace {

int64_t Capped(Int cost) {
  Require(cost > -kForbidden, "the attraction reaches 2^59");
  return static_cast<int64_t>(Min(cost, kForbidden).value);
}

bool IsBarred(const Problem& problem, const Nodes& nodes) {
  return problem.loads.BreakLimit(nodes) || (nodes.size() == 3 && problem.HasForbiddenPair(nodes));
}

uint32_t MaskOf(const Nodes& nodes) {
  uint32_t mask = 0;
  for (Node v : nodes) mask |= 1U << v;
  return mask;
}

}  // namespace

Int Loads::Repulsion(Node u, Node v) const {
  if (factor == 0) return 0;
  constexpr Int kMost = __int128{1} << 90;
  const Int weights = in.empty() ? Int(out[u]) * out[v] : Int(out[u]) * in[v] + Int(in[u]) * out[v];
  Int product;
  return __builtin_mul_overflow(weights.value, factor, &product.value) ? kMost
                                                                       : Min(product, kMost);
}

bool Loads::BreakLimit(std::span<const Node> cluster) const {
  if (!size.empty()) {
    uint64_t total = 0;
    for (Node v : cluster) total += size[v];
    if (total > max_size) return true;
  }
  return !lists.empty() && RepeatList(cluster, [](uint32_t /*list*/) { return true; });
}

int64_t Loads::CopiesOfList(Node v, uint32_t list) const {
  return std::ranges::upper_bound(lists[v], list) - std::ranges::lower_bound(lists[v], list);
}

// A hub is a node in many lists. Those are only searched, so a hub's many terms and rows stay
// cheap.
bool Loads::RepeatList(std::span<const Node> cluster,
                       const std::function<bool(uint32_t)>& test) const {
  constexpr size_t kManyLists = 64;
  std::array<Node, 8> places = {};
  std::span<Node> hubs;
  thread_local std::vector<uint32_t> rest;
  rest.clear();
  for (Node v : cluster) {
    if (lists[v].size() > kManyLists && hubs.size() < places.size()) {
      hubs = std::span(places).first(hubs.size() + 1);
      hubs.back() = v;
    } else {
      rest.insert(rest.end(), lists[v].begin(), lists[v].end());
    }
  }
  std::ranges::sort(rest);
  for (size_t k = 0; k < rest.size(); ++k) {
    if (k > 0 && rest[k] == rest[k - 1]) continue;
    const auto has_it = [&](Node hub) { return std::ranges::binary_search(lists[hub], rest[k]); };
    const bool repeats = k + 1 < rest.size() && rest[k + 1] == rest[k];
    if ((repeats || std::ranges::any_of(hubs, has_it)) && test(rest[k])) return true;
  }
  for (size_t i = 0; i < hubs.size(); ++i) {
    for (size_t j = i; j < hubs.size(); ++j) {
      if (std::ranges::any_of(Shared(hubs[i], hubs[j]), std::cref(test))) return true;
    }
  }
  return false;
}

const std::vector<uint32_t>& Loads::Shared(Node u, Node v) const {
  const auto [entry, is_new] = shared_.try_emplace({u, v});
  if (lists[u].size() > lists[v].size()) std::swap(u, v);
  for (size_t k = 0; is_new && k < lists[u].size(); ++k) {
    if (CopiesOfList(v, lists[u][k]) > (u == v ? 1 : 0)) entry->second.push_back(lists[u][k]);
  }
  return entry->second;
}

Loads Loads::Blank(Node n) const {
  Loads blank;
  blank.factor = factor;
  blank.max_size = max_size;
  blank.out.resize(out.empty() ? 0 : n);
  blank.in.resize(in.empty() ? 0 : n);
  blank.size.resize(size.empty() ? 0 : n);
  blank.lists.resize(lists.empty() ? 0 : n);
  return blank;
}

void Loads::Add(Node to, const Loads& other, Node from) {
  if (!out.empty()) out[to] += other.out[from];
  if (!in.empty()) in[to] += other.in[from];
  if (!size.empty()) size[to] += other.size[from];
  if (lists.empty()) return;
  lists[to].insert(lists[to].end(), other.lists[from].begin(), other.lists[from].end());
  shared_.clear();
}

void Loads::SortLists() {
  for (std::vector<uint32_t>& own : lists) std::ranges::sort(own);
  shared_.clear();
}

void Problem::List(const Nodes& nodes, Int cost, bool link) {
  costs.push_back(IsBarred(*this, nodes) ? kForbidden : Capped(cost));
  Require(terms.Add(nodes) == costs.size() - 1, "a pair or triple is listed twice");
  is_link.push_back(link);
  pair_count += nodes.size() == 2 ? 1 : 0;
  attraction -= Min(0, costs.back());
  if (!link || costs.back() == kForbidden) return;
  neighbours.resize(n);
  neighbours[nodes[0]].push_back(nodes[1]);
  neighbours[nodes[1]].push_back(nodes[0]);
}

int64_t Problem::Cost(const Nodes& nodes) const {
  if (const uint32_t id = terms.Find(nodes); id != kNone) return costs[id];
  if (IsBarred(*this, nodes)) return kForbidden;
  return nodes.size() == 2 ? Capped(loads.Repulsion(nodes[0], nodes[1])) : 0;
}

bool Problem::HasForbiddenPair(const Nodes& triple) const {
  return std::ranges::any_of(triple.Pairs(), [&](const Nodes& e) { return Cost(e) == kForbidden; });
}

Int Enumerate(const Problem& problem, const Assumptions& assumed) {
  const Node n = problem.n;
  Require(n <= 12, "the case has over 12 nodes");
  // By a mask of nodes: first what just that set adds, then what it costs as a cluster.
  std::vector<Int> cost(size_t{1} << n);
  const auto price = [&](const Nodes& nodes) {
    const int64_t own = problem.Cost(nodes);
    cost[MaskOf(nodes)] = own == kForbidden ? kInfinite : own;
  };
  for (Node v = 0; v < n; ++v) {
    for (Node u = 0; u < v; ++u) price({u, v});
  }
  std::array<uint32_t, 12> linked = {};
  for (uint32_t id = 0; id < problem.terms.size(); ++id) {
    price(problem.terms[id]);
    for (Node v : problem.terms[id])
      linked[v] |= problem.is_link[id] ? MaskOf(problem.terms[id]) : 0;
  }
  std::array<uint32_t, 12> joined = {};
  for (const Nodes& pair : assumed.joined) {
    for (Node v : pair) joined[v] |= MaskOf(pair);
  }
  for (const Nodes& nodes : assumed.cut) cost[MaskOf(nodes)] = kInfinite;
  for (uint32_t bit = 1; bit < cost.size(); bit *= 2) {
    for (uint32_t set = bit; set < cost.size(); set = (set + 1) | bit) cost[set] += cost[set ^ bit];
  }

  std::vector<Int> best(cost.size());
  std::vector<Node> members;
  for (uint32_t set = 1; set < cost.size(); ++set) {
    const uint32_t first = set & -set;
    members.clear();
    for (uint32_t rest = set; rest != 0; rest &= rest - 1)
      members.push_back(std::countr_zero(rest));
    uint32_t reached = assumed.connected ? first : set;
    for (uint32_t before = 0; reached != before && reached != set;) {
      before = reached;
      for (Node v : members) reached |= (reached >> v & 1) != 0 ? linked[v] & set : 0;
    }
    if (reached != set || problem.loads.BreakLimit(members) ||
        std::ranges::any_of(members, [&](Node v) { return (joined[v] & ~set) != 0; })) {
      cost[set] = kInfinite;
    }
    // The cluster of the first node leaves out the rest.
    Int least = cost[set];
    for (uint32_t rest = set ^ first; rest != 0; rest = (rest - 1) & (set ^ first)) {
      least = Min(least, cost[set ^ rest] + best[rest]);
    }
    best[set] = least;
  }
  return best.back();
}

}  // namespace cubicut::checker
