#include "core/model/instance.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

#include "absl/container/flat_hash_map.h"
#include "core/graph/buckets.h"
#include "core/graph/budget.h"
#include "core/graph/bulk.h"
#include "core/graph/union_find.h"
#include "core/model/cost_errors.h"
#include "core/model/exact_sum.h"
#include "core/model/linked_nodes.h"
#include "core/model/validation.h"

namespace cubicut {
namespace {

// Rounds as x86-64 does after each operation. On aarch64 a long double has more bits.
long double To64Bits(long double value) {
  if constexpr (std::numeric_limits<long double>::digits <= 64) return value;
  int exponent = 0;
  const long double whole = std::nearbyint(std::ldexp(std::frexp(value, &exponent), 64));
  return std::ldexp(whole, exponent - 64);
}

constexpr double kNever = std::numeric_limits<double>::infinity();

}  // namespace

bool InstanceData::operator==(const InstanceData& other) const {
  // The binding names every field, so that a new one cannot be forgotten here.
  const auto stated = [](const InstanceData& data) {
    const auto& [nodes, constant, edges, costs, triples, triple_costs, repulsion, out, in, max_size,
                 sizes, apart, lifted, lifted_costs, cost_error] = data;
    return std::tie(nodes, constant, edges, costs, triples, triple_costs, repulsion, out, in,
                    max_size, sizes, apart, lifted, lifted_costs);
  };
  return stated(*this) == stated(other);
}

// Brings checked data into normal form, one smallest node at a time.
class InstanceBuilder {
 public:
  InstanceBuilder(InstanceData data, Budget& budget) : data_(std::move(data)), budget_(budget) {}

  absl::StatusOr<Instance> Build() && {
    instance_.node_count_ = data_.node_count;
    instance_.repulsion_ = data_.repulsion;
    instance_.node_weights_ = std::move(data_.node_weights);
    instance_.in_weights_ = std::move(data_.in_weights);
    instance_.max_size_ = data_.max_size;
    instance_.node_sizes_ = std::move(data_.node_sizes);
    instance_.apart_ = std::move(data_.apart);
    instance_.cost_error_ = data_.cost_error;
    constant_.Add(data_.constant);
    const char* const fields = CostFields(data_);
    std::vector<uint32_t> old;
    if (data_.node_count >
        data_.edge_nodes.size() + data_.triple_nodes.size() + data_.lifted_nodes.size()) {
      old = KeepLinkedNodes(data_);
    }
    node_count_ = data_.node_count;
    SortTerms();
    AddEdges();
    AddTriples();
    for (std::vector<Edge>* edges : {&instance_.edges_, &instance_.lifted_}) {
      if (old.empty()) break;
      for (Edge& edge : *edges) edge = {NodeId{old[edge.u]}, NodeId{old[edge.v]}};
    }
    instance_.constant_ = constant_.Value();
    instance_.cost_error_ += errors_.Total(attraction_) + constant_.CancellationError();
    if (overflowed_ || !(attraction_ <= kLargestTotal)) {
      return InvalidData("the negative ", fields, " add up to less than -", kLargestTotal,
                         "; scale them down");
    }
    if (!std::isfinite(instance_.constant_)) {
      return InvalidData("constant and the self-loops in edge_costs add up to infinity");
    }
    return std::move(instance_);
  }

 private:
  // An edge (with third == 0) or a triple, without its smallest node.
  struct Term {
    uint32_t second;
    uint32_t third;
    double cost;
    uint64_t Key() const { return uint64_t{second} << 32 | third; }
  };

  Buckets<Term> Pairs(const std::vector<uint32_t>& nodes, const std::vector<double>& costs) {
    return {data_.node_count, budget_, [&](auto add) {
              for (size_t e = 0; e < costs.size(); ++e) {
                const auto [u, v] = std::minmax(nodes[2 * e], nodes[2 * e + 1]);
                add(u, {v, 0, costs[e]});
              }
            }};
  }

  void SortTerms() {
    pairs_ = Pairs(data_.edge_nodes, data_.edge_costs);
    if (!data_.lifted_costs.empty()) lifted_ = Pairs(data_.lifted_nodes, data_.lifted_costs);
    triples_ = Buckets<Term>(data_.node_count, budget_, [&](auto add) {
      for (size_t t = 0; t < data_.triple_costs.size(); ++t) {
        const uint32_t* n = &data_.triple_nodes[3 * t];
        const uint32_t low = std::min({n[0], n[1], n[2]});
        const uint32_t high = std::max({n[0], n[1], n[2]});
        add(low, {n[0] ^ n[1] ^ n[2] ^ low ^ high, high, data_.triple_costs[t]});
      }
    });
    data_ = {};
  }

  // Calls `visit(term, copies)` once for each distinct term, in order, with the costs of repeats
  // added. The terms are those of the node `first`.
  template <typename Visit>
  void ForEachMerged(NodeId first, std::span<Term> terms, Visit visit) {
    const auto before = [this](const Term& a, const Term& b) {
      budget_.Spend(2);
      return a.Key() < b.Key();
    };
    if (!std::is_sorted(terms.begin(), terms.end(), before)) {
      std::stable_sort(terms.begin(), terms.end(), before);
    }
    for (size_t begin = 0, end = 0; begin < terms.size(); begin = end) {
      Term term = terms[begin];
      while (end < terms.size() && terms[end].Key() == term.Key()) ++end;
      const bool is_loop = term.second == first;
      if (end - begin > 1 || is_loop) term.cost = AddUp(terms.subspan(begin, end - begin), is_loop);
      budget_.Spend(4);
      visit(term, end - begin);
    }
  }

  // The cost of a term that stands once or more. If every clustering pays the term, its finite
  // costs join the constant, and the result is -inf.
  double AddUp(std::span<const Term> copies, bool is_loop) {
    const bool always = is_loop || std::ranges::count(copies, -kNever, &Term::cost) > 0;
    ExactSum sum;
    for (const Term& copy : copies) {
      if (copy.cost != -kNever) (always ? constant_ : sum).Add(copy.cost);
    }
    if (always) return -kNever;
    overflowed_ |= sum.Value() == -kNever;
    errors_.Add(sum.Value(), sum.Error());
    return sum.Value();
  }

  void Count(double cost, size_t copies) {
    instance_.repeats_ += copies - 1;
    if (!(cost >= 0) && cost != -kNever) attraction_ -= cost;
  }

  void AddEdges() {
    const uint32_t n = node_count_;
    const Buckets<uint32_t> implied(n, budget_, [&](auto add) {
      for (uint32_t u = 0; u < n; ++u) {
        for (const Term& term : triples_[u]) add(term.second, term.third);
      }
    });
    Reserve(instance_.edges_, pairs_.size());
    Reserve(instance_.edge_costs_, pairs_.size());
    first_edge_.assign(n + 1, 0);
    std::vector<uint32_t> seen_from(n, kNone);
    std::vector<Term> row;
    for (NodeId u : Ids<NodeId>(n)) {
      row.clear();
      const std::span<Term> pairs = lifted_.size() > 0 ? AddLifted(u, implied[u]) : pairs_[u];
      ForEachMerged(u, pairs, [&](const Term& term, size_t copies) {
        if (term.second == u) {
          instance_.self_loops_ += copies;
          return;
        }
        Count(term.cost, copies);
        seen_from[term.second] = u;
        row.push_back(term);
      });
      const auto imply = [&](uint32_t v) {
        budget_.Spend(1);
        if (std::exchange(seen_from[v], u) != u) row.push_back({v, 0, 0.0});
      };
      for (const Term& term : triples_[u]) {
        imply(term.second);
        imply(term.third);
      }
      for (uint32_t v : implied[u]) imply(v);
      ForEachMerged(u, row, [&](const Term& term, size_t /*copies*/) {
        instance_.edges_.push_back({u, NodeId{term.second}});
        instance_.edge_costs_.push_back(term.cost);
      });
      first_edge_[u + 1] = instance_.edges_.size();
    }
    pairs_ = {};
    lifted_ = {};
  }

  // Adds the lifted edges at u that are beside no edge. Returns the others and the edges together,
  // so that repeats of both kinds add up with one rounding.
  std::span<Term> AddLifted(NodeId u, std::span<const uint32_t> implied) {
    near_.resize(node_count_, kNone);
    near_[u] = u;
    for (const Term& term : pairs_[u]) near_[term.second] = u;
    for (const Term& term : triples_[u]) near_[term.second] = near_[term.third] = u;
    for (uint32_t v : implied) near_[v] = u;
    together_.assign(pairs_[u].begin(), pairs_[u].end());
    size_t count = 0;
    for (const Term term : lifted_[u]) {
      (near_[term.second] == u ? together_.emplace_back() : lifted_[u][count++]) = term;
    }
    ForEachMerged(u, lifted_[u].first(count), [&](const Term& term, size_t copies) {
      Count(term.cost, copies);
      instance_.lifted_.push_back({u, NodeId{term.second}});
      instance_.lifted_costs_.push_back(term.cost);
    });
    return together_;
  }

  // Finds the edge uv, trying `guess` first: in a dense instance it follows the last one found.
  EdgeId Find(uint32_t u, uint32_t v, uint32_t guess) const {
    const std::vector<Edge>& edges = instance_.edges_;
    if (guess < edges.size() && edges[guess].u == u && edges[guess].v == v) return EdgeId{guess};
    const auto found =
        std::partition_point(edges.begin() + first_edge_[u], edges.begin() + first_edge_[u + 1],
                             [v](const Edge& edge) { return edge.v < v; });
    return static_cast<EdgeId>(found - edges.begin());
  }

  void AddTriples() {
    Reserve(instance_.triples_, triples_.size());
    Reserve(instance_.triple_costs_, triples_.size());
    Triple last = {};
    for (NodeId i : Ids<NodeId>(node_count_)) {
      ForEachMerged(i, triples_[i], [&](const Term& term, size_t copies) {
        Count(term.cost, copies);
        last = {Find(i, term.second, last.ij), Find(i, term.third, last.ik + 1),
                Find(term.second, term.third, last.jk + 1)};
        instance_.triples_.push_back(last);
        instance_.triple_costs_.push_back(term.cost);
      });
    }
  }

  InstanceData data_;
  Budget& budget_;
  uint32_t node_count_ = 0;  // Of those that it works on.
  Buckets<Term> pairs_;
  Buckets<Term> lifted_;
  Buckets<Term> triples_;
  std::vector<uint32_t> near_;  // The last node that each was seen to have an edge to.
  std::vector<Term> together_;
  std::vector<uint32_t> first_edge_;
  ExactSum constant_;
  CostErrors errors_;  // Of the sums of repeats.
  double attraction_ = 0;
  bool overflowed_ = false;  // Finite repeats added up to -inf.
  Instance instance_;
};

absl::StatusOr<Instance> Instance::Create(InstanceData data, const std::atomic<bool>* cancel) {
  Budget budget(cancel, nullptr, Budget::Clock::time_point::max());
  try {
    if (absl::Status status = CheckData(data, budget); !status.ok()) return status;
    return InstanceBuilder(std::move(data), budget).Build();
  } catch (const Cancelled&) {
    return absl::CancelledError("cancelled");
  }
}

double Instance::Evaluate(std::span<const uint32_t> labels) const {
  if (FindBrokenLimit(labels.first(node_count_), max_size_, node_sizes_, apart_)) return kNever;
  ExactSum sum;
  sum.Add(constant_);
  const auto together = [&](EdgeId e) { return labels[edges_[e].u] == labels[edges_[e].v]; };
  for (EdgeId e : Ids<EdgeId>(edges_.size())) {
    if (edge_costs_[e] != -kNever && together(e)) sum.Add(edge_costs_[e]);
    if (edge_costs_[e] == -kNever && !together(e)) return kNever;
  }
  absl::flat_hash_map<uint32_t, std::pair<long double, long double>> so_far;
  for (uint32_t v = 0; repulsion_ > 0 && v < node_count_; ++v) {
    auto& [out, in] = so_far[labels[v]];
    const long double both = To64Bits(To64Bits(out * in_weight(v)) + To64Bits(in * weight(v)));
    sum.Add(static_cast<double>(To64Bits(both / 2 * repulsion_)));
    out = To64Bits(out + weight(v));
    in = To64Bits(in + in_weight(v));
  }
  for (TripleId t : Ids<TripleId>(triples_.size())) {
    if (together(triples_[t].ij) && together(triples_[t].ik)) sum.Add(triple_costs_[t]);
  }
  if (lifted_.empty()) return sum.Value();
  const std::vector<uint32_t> part = ConnectedParts(labels);
  for (size_t k = 0; k < lifted_.size(); ++k) {
    if (part[lifted_[k].u] == part[lifted_[k].v]) sum.Add(lifted_costs_[k]);
  }
  return sum.Value();
}

std::vector<uint32_t> Instance::ConnectedParts(std::span<const uint32_t> labels) const {
  UnionFind connected(node_count_);
  for (const auto [u, v] : edges_) {
    if (labels[u] == labels[v]) connected.Unite(u, v);
  }
  std::vector<uint32_t> part(node_count_);
  for (NodeId v : Ids<NodeId>(node_count_)) part[v] = connected.Find(v);
  return part;
}

InstanceData Instance::ToData() const {
  InstanceData data{node_count_, constant_,     {},          edge_costs_,
                    {},          triple_costs_, repulsion_,  node_weights_,
                    in_weights_, max_size_,     node_sizes_, apart_};
  Reserve(data.edge_nodes, 2 * edges_.size());
  for (const Edge& edge : edges_) data.edge_nodes.insert(data.edge_nodes.end(), {edge.u, edge.v});
  for (const auto [u, v] : lifted_) data.lifted_nodes.insert(data.lifted_nodes.end(), {u, v});
  data.lifted_costs = lifted_costs_;
  data.cost_error = cost_error_;
  Reserve(data.triple_nodes, 3 * triples_.size());
  for (const Triple& triple : triples_) {
    for (NodeId v : Nodes(triple)) data.triple_nodes.push_back(v);
  }
  return data;
}

}  // namespace cubicut
