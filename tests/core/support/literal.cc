#include "tests/core/support/literal.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <set>

// GCC 12 sees uninitialised iterators inside Boost.Graph where there are none.
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/push_relabel_max_flow.hpp>

#include "tests/core/support/instances.h"

namespace cubicut::testing {
namespace {

int64_t Minus(int64_t cost) { return std::max<int64_t>(0, -cost); }
int64_t Plus(int64_t cost) { return std::max<int64_t>(0, cost); }
int64_t Size(int64_t cost) { return std::abs(cost); }

size_t Shared(const Nodes& term, const Nodes& set) {
  return std::ranges::count_if(term, [&](uint32_t v) { return std::ranges::count(set, v) > 0; });
}
bool Crosses(const Nodes& term, const Nodes& set) { return Shared(term, set) % term.size() != 0; }
bool IsTripleOn(const Nodes& term, const Nodes& edge) {
  return term.size() == 3 && Shared(term, edge) == 2;
}

Nodes Ascending(Nodes nodes) {
  std::ranges::sort(nodes);
  return nodes;
}

// Half of a triple goes on each of its edges.
void Spread(const Nodes& v, int64_t amount, std::map<Nodes, int64_t>& capacities) {
  if (v.size() == 2) {
    capacities[v] += amount;
    return;
  }
  for (const Nodes& edge : {Nodes{v[0], v[1]}, Nodes{v[0], v[2]}, Nodes{v[1], v[2]}}) {
    capacities[edge] += amount / 2;
  }
}

}  // namespace

int64_t BoostMinCut(uint32_t node_count, const std::map<Nodes, int64_t>& capacities,
                    uint32_t source, const Nodes& sinks) {
  using Traits = boost::adjacency_list_traits<boost::vecS, boost::vecS, boost::directedS>;
  using Reverse = boost::property<boost::edge_reverse_t, Traits::edge_descriptor>;
  using Residual = boost::property<boost::edge_residual_capacity_t, int64_t, Reverse>;
  boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property,
                        boost::property<boost::edge_capacity_t, int64_t, Residual>>
      network(node_count + 1);
  const auto add = [&](uint32_t from, uint32_t to, int64_t capacity) {
    const auto there = boost::add_edge(from, to, capacity, network).first;
    const auto back = boost::add_edge(to, from, int64_t{0}, network).first;
    boost::put(boost::edge_reverse, network, there, back);
    boost::put(boost::edge_reverse, network, back, there);
  };
  int64_t total = 1;
  for (const auto& [edge, capacity] : capacities) {
    add(edge[0], edge[1], capacity);
    add(edge[1], edge[0], capacity);
    total += capacity;
  }
  for (uint32_t sink : sinks) add(sink, node_count, total);
  return boost::push_relabel_max_flow(network, source, node_count);
}

Literal::Literal(const InstanceData& data) : node_count_(data.node_count) {
  for (const auto& [nodes, cost] : TermsOf(Checked(data).ToData())) {
    costs_[nodes] = 2 * std::llround(cost * 1e6);
  }
}

int64_t Literal::Cost(Nodes nodes) const {
  const auto found = costs_.find(Ascending(std::move(nodes)));
  return found == costs_.end() ? 0 : found->second;
}

template <typename Choose>
int64_t Literal::Sum(Capacity capacity, Choose choose) const {
  int64_t sum = 0;
  for (const auto& [term, cost] : costs_)
    sum += capacity(cost) > 0 && choose(term) ? capacity(cost) : 0;
  return sum;
}

int64_t Literal::MinCut(Capacity capacity, uint32_t source, const Nodes& sinks) const {
  std::vector<int64_t> matrix(size_t{node_count_} * node_count_);
  for (const auto& [v, cost] : costs_) {
    const int64_t share = capacity(cost) / static_cast<int64_t>(v.size() - 1);
    for (size_t a = 0; a < v.size(); ++a) {
      for (size_t b = 0; b < a; ++b) matrix[v[b] * node_count_ + v[a]] += share;
    }
  }
  std::map<Nodes, int64_t> capacities;
  for (uint32_t pair = 0; pair < matrix.size(); ++pair) {
    if (matrix[pair] > 0) capacities[{pair / node_count_, pair % node_count_}] = matrix[pair];
  }
  return BoostMinCut(node_count_, capacities, source, sinks);
}

int64_t Literal::InnerMinCut(const Nodes& set) const {
  std::map<Nodes, int64_t> capacities;
  for (const auto& [term, cost] : costs_) {
    if (Shared(term, set) == term.size()) Spread(term, Minus(cost), capacities);
  }
  int64_t least = INT64_MAX;
  for (size_t k = 1; k < set.size(); ++k) {
    least = std::min(least, BoostMinCut(node_count_, capacities, set[0], {set[k]}));
  }
  return least;
}

std::optional<Nodes> Literal::GrowSubset(Nodes set) const {
  if (Cost(set) > 0) return std::nullopt;
  for (uint32_t v = 0; v < node_count_; ++v) {
    bool adjacent = false;
    bool fits = Shared({v}, set) == 0;
    for (size_t a = 0; a < set.size() && fits; ++a) {
      adjacent |= costs_.contains(Ascending({set[a], v}));
      fits = Cost({set[a], v}) <= 0;
      for (size_t b = 0; b < a && fits; ++b) fits = Cost({set[a], set[b], v}) <= 0;
    }
    if (adjacent && fits) set.push_back(v);
  }
  const int64_t around = Sum(Minus, [&](const Nodes& term) { return Crosses(term, set); });
  if (InnerMinCut(set) < around) return std::nullopt;
  return Ascending(set);
}

std::optional<Nodes> Literal::AtEdge(Rule rule, uint32_t i, uint32_t j) const {
  const Nodes ij = {i, j};
  const int64_t c = Cost(ij);
  bool holds = false;
  if (rule == Rule::kSubsetJoin) return GrowSubset(ij);
  if (rule == Rule::kSeparation) holds = MinCut(Minus, i, {j}) == 0;
  if (rule == Rule::kEdgeCut) holds = Plus(c) >= MinCut(Minus, i, {j});
  if (rule == Rule::kPairSubgraph) {
    holds = -c >= Sum(Minus, [&](const Nodes& term) { return Crosses(term, ij); });
  }
  if (rule == Rule::kEdgeJoin) {
    holds = 2 * Minus(c) + Sum(Minus, [&](const Nodes& term) { return IsTripleOn(term, ij); }) >=
            MinCut(Size, i, {j});
  }
  return holds ? std::optional(ij) : std::nullopt;
}

std::optional<Nodes> Literal::AtTriple(Rule rule, uint32_t i, uint32_t j, uint32_t k) const {
  const Nodes all = Ascending({i, j, k});
  const int64_t c = Cost(all);
  const int64_t ij = Cost({i, j});
  const int64_t ik = Cost({i, k});
  const int64_t jk = Cost({j, k});
  if (rule == Rule::kTripleCut && j < k &&
      Plus(c) + Plus(ij) + Plus(ik) >= MinCut(Minus, i, {j, k})) {
    return all;
  }
  if (rule == Rule::kTripleJoin && j < k) {
    const int64_t gain = 2 * (Minus(c) + Minus(ij) + Minus(ik)) + Minus(jk) +
                         std::min<int64_t>({0, ij, ik, jk}) -
                         Sum(Plus, [](const Nodes& /*term*/) { return true; });
    if (gain >= 0 && gain >= MinCut(Minus, i, {j, k})) return all;
  }
  const auto follows = [&](uint32_t a, uint32_t x, uint32_t y) {
    const int64_t triples = Sum(Minus, [&](const Nodes& term) {
      return IsTripleOn(term, {a, x}) || IsTripleOn(term, {a, y});
    });
    return Minus(c) + 2 * (Minus(Cost({a, x})) + Minus(Cost({a, y}))) + triples >=
           MinCut(Size, a, {x, y});
  };
  if (rule == Rule::kTriangleJoin && i < k && c + ij + ik + jk <= 0 &&
      c + ij + ik + jk <= -Sum(Minus, [&](const Nodes& term) { return Shared(term, all) == 1; }) &&
      follows(i, j, k) && follows(k, i, j)) {
    return Nodes{i, k};
  }
  if (rule == Rule::kTripleSubgraph && i < k &&
      std::max({ij + ik, ij + jk, ik + jk, ij + ik + jk, ij + ik + jk + c / 2}) <= 0 &&
      std::max(ij, jk) + ik + c <=
          -Sum(Minus, [&](const Nodes& term) { return Crosses(term, all); })) {
    return Nodes{i, k};
  }
  return std::nullopt;
}

std::vector<Nodes> Literal::Certified(Rule rule, size_t most) const {
  std::vector<Nodes> found;
  for (const auto& [term, cost] : costs_) {
    std::optional<Nodes> set;
    if (Nodes v = term; v.size() == 2) {
      set = AtEdge(rule, v[0], v[1]);
    } else {
      do {
        set = AtTriple(rule, v[0], v[1], v[2]);
      } while (!set && std::next_permutation(v.begin(), v.end()));
    }
    if (set) found.push_back(*set);
    if (found.size() == most) break;
  }
  return found;
}

std::vector<Nodes> Literal::CutToTheEnd(Rule rule) {
  std::set<Nodes> cut;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Nodes& set : Certified(rule)) {
      cut.insert(set);
      for (auto& [term, cost] : costs_) {
        if (cost >= 0 || Shared(term, set) < set.size()) continue;
        cost = 0;
        changed = true;
      }
    }
  }
  return {cut.begin(), cut.end()};
}

void Literal::Join(const Nodes& set) {
  std::map<Nodes, int64_t> merged;
  for (const auto& [term, cost] : costs_) {
    std::set<uint32_t> image;
    for (uint32_t v : term) image.insert(Shared({v}, set) > 0 ? set[0] : v);
    if (image.size() > 1) merged[{image.begin(), image.end()}] += cost;
  }
  costs_ = std::move(merged);
}

std::vector<Literal> Literal::Separate() const {
  Nodes part(node_count_);
  std::iota(part.begin(), part.end(), 0);
  for (const auto& [term, cost] : costs_) {
    for (size_t k = 1; k < term.size() && cost < 0; ++k) {
      const auto [from, to] = std::pair(part[term[k]], part[term[0]]);
      if (from != to) std::ranges::replace(part, from, to);
    }
  }
  std::map<uint32_t, Literal> parts;
  for (const auto& [term, cost] : costs_) {
    if (part[term[0]] != part[term[1]] || part[term[0]] != part[term.back()]) continue;
    if (!parts.contains(part[term[0]]))
      parts.emplace(part[term[0]], Literal(MakeData(node_count_, {})));
    parts.at(part[term[0]]).costs_[term] = cost;
  }
  std::vector<Literal> list;
  list.reserve(parts.size());
  for (auto& [name, each] : parts) list.push_back(std::move(each));
  return list;
}

size_t Literal::RunAll() {
  size_t open = 0;
  for (Literal& part : Separate()) {
    std::vector<Nodes> join;
    for (size_t rule = Index(Rule::kSubsetJoin); rule < Index(Rule::kEdgeCut) && join.empty();
         ++rule) {
      join = part.Certified(static_cast<Rule>(rule), 1);
    }
    if (!join.empty()) {
      part.Join(join[0]);
      open += part.RunAll();
      continue;
    }
    open +=
        std::ranges::count_if(part.costs_, [](const auto& term) { return term.first.size() == 2; });
    open -= part.Certified(Rule::kEdgeCut).size();
    part.Certified(Rule::kTripleCut);  // Part of the paper's work, though it removes no edge.
  }
  return open;
}

}  // namespace cubicut::testing
