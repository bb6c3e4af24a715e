// An instance of cubic correlation clustering: minimise a constant, plus the cost of each edge and
// each triple whose nodes share a cluster, plus that of each lifted edge whose nodes a cluster
// connects, among the clusterings that obey its limits.

#ifndef CUBICUT_CORE_MODEL_INSTANCE_H_
#define CUBICUT_CORE_MODEL_INSTANCE_H_

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/graph/ids.h"
#include "core/model/node_groups.h"

namespace cubicut {

// An instance as a user states it: unchecked, in any order, with repeats and self-loops.
struct InstanceData {
  uint32_t node_count = 0;
  double constant = 0;
  std::vector<uint32_t> edge_nodes;    // Two for each edge.
  std::vector<double> edge_costs;      // +inf: never together. -inf: always together, at no cost.
  std::vector<uint32_t> triple_nodes;  // Three for each triple.
  std::vector<double> triple_costs;    // Finite, or +inf.
  // Any two nodes u and v in one cluster also pay repulsion · w(u) · w(v). All finite, none
  // negative.
  double repulsion = 0;
  std::vector<double> node_weights = {};  // w, for each node; empty if all are 1.
  // With these, node_weights are the weights out, and a pair pays
  // repulsion · (out(u) · in(v) + in(u) · out(v)) / 2. Empty if they equal node_weights.
  std::vector<double> in_weights = {};
  // The sizes of the nodes in one cluster add up to at most this.
  std::optional<uint64_t> max_size = {};
  std::vector<uint64_t> node_sizes = {};  // For each node; empty if all are 1.
  // No two nodes of one list share a cluster. A node may stand in several lists, once in each.
  NodeGroups apart = {};
  // A lifted edge is paid if a path of edges within one cluster connects its nodes. It is no edge
  // itself. The pairs of a triple are edges, and so is an edge of cost 0.
  std::vector<uint32_t> lifted_nodes = {};  // Two for each.
  std::vector<double> lifted_costs = {};    // Finite, or +inf.
  // If the costs were computed from other numbers: the most by which rounding has changed the cost
  // of a clustering that may be optimal. A result's tolerance covers it. No file holds it.
  double cost_error = 0;

  // Whether both state the same numbers, whatever their `cost_error`.
  bool operator==(const InstanceData& other) const;
};

// What an InstanceData::cost_error adds to the tolerance of a result.
constexpr double ToleranceFor(double cost_error) { return 2.001 * cost_error; }

// Nodes that must be together, by costs of -inf, and yet may not be.
struct Conflict {
  enum class Kind : uint8_t {
    kCost,     // `apart` is an edge, lifted edge or triple that costs +inf.
    kApart,    // `apart` is two nodes of the list with the index `list`.
    kMaxSize,  // `apart` is all that is together, perhaps one node. Its `size` is above max_size.
  };

  std::vector<uint32_t> apart;
  std::vector<uint32_t> chain;  // A path of -inf edges from apart[0] to apart[1]; not for kMaxSize.
  Kind kind = Kind::kCost;
  uint32_t list = 0;
  uint64_t size = 0;
};

// The first one, if the data is otherwise valid and has any.
std::optional<Conflict> FindConflict(const InstanceData& data);

// The nodes of a Conflict alone.
struct Contradiction {
  std::vector<uint32_t> apart;
  std::vector<uint32_t> chain;
};

std::optional<Contradiction> FindContradiction(const InstanceData& data);

// The first limit that a clustering breaks, without a `chain`. It has any label for each node.
// Limits that do not fit so many nodes are passed over.
std::optional<Conflict> FindBrokenLimit(std::span<const uint32_t> labels,
                                        std::optional<uint64_t> max_size,
                                        std::span<const uint64_t> node_sizes,
                                        const NodeGroups& apart);

// The three edges of a triple of nodes i < j < k.
struct Triple {
  EdgeId ij;
  EdgeId ik;
  EdgeId jk;
};

// A checked instance in normal form: edges and triples are sorted by their nodes and stand once,
// and every pair of a triple is an edge. So are the lifted edges, and none is an edge.
class Instance {
 public:
  // The most nodes, and the most edges and triples together, that identifiers can address.
  static constexpr uint32_t kMaxSize = 1U << 29;
  // The most that node_sizes may add up to. Up to here a double holds every whole number.
  static constexpr uint64_t kMaxTotalSize = uint64_t{1} << 53;

  // The one place where instances are validated. INVALID_ARGUMENT names the field and the index.
  // Repeats add up and self-loops join the constant, as do the finite repeats of -inf. A lifted
  // edge beside an edge is a repeat of that. Returns CANCELLED soon after `cancel` is set.
  static absl::StatusOr<Instance> Create(InstanceData data,
                                         const std::atomic<bool>* cancel = nullptr);
  // The same for data that the caller keeps. It is not copied first.
  static absl::StatusOr<Instance> Of(const InstanceData& data,
                                     const std::atomic<bool>* cancel = nullptr);

  uint32_t node_count() const { return node_count_; }
  double constant() const { return constant_; }
  std::span<const Edge> edges() const { return edges_; }
  std::span<const double> edge_costs() const { return edge_costs_; }
  std::span<const Triple> triples() const { return triples_; }
  std::span<const double> triple_costs() const { return triple_costs_; }
  std::span<const Edge> lifted() const { return lifted_; }
  std::span<const double> lifted_costs() const { return lifted_costs_; }
  double repulsion() const { return repulsion_; }
  std::span<const double> node_weights() const { return node_weights_; }
  double weight(uint32_t v) const { return node_weights_.empty() ? 1 : node_weights_[v]; }
  std::span<const double> in_weights() const { return in_weights_; }
  double in_weight(uint32_t v) const { return in_weights_.empty() ? weight(v) : in_weights_[v]; }
  std::optional<uint64_t> max_size() const { return max_size_; }
  std::span<const uint64_t> node_sizes() const { return node_sizes_; }
  uint64_t node_size(uint32_t v) const { return node_sizes_.empty() ? 1 : node_sizes_[v]; }
  const NodeGroups& apart() const { return apart_; }
  std::array<NodeId, 3> Nodes(const Triple& t) const {
    return {edges_[t.ij].u, edges_[t.ij].v, edges_[t.ik].v};
  }

  // How many entries of the data repeated an earlier one, and how many were self-loops.
  uint64_t repeats() const { return repeats_; }
  uint64_t self_loops() const { return self_loops_; }
  // InstanceData::cost_error, and what adding up the repeats and the constant has added to it.
  double cost_error() const { return stated_error_ + error_of_sums_; }
  // Returns InstanceData::cost_error, which is then the caller's to add to a result's tolerance.
  double TakeStatedError() { return std::exchange(stated_error_, 0); }

  // The objective of the clustering that gives node v the label labels[v]; +inf if it parts
  // an edge of cost -inf or breaks a limit.
  double Evaluate(std::span<const uint32_t> labels) const;
  // The parts of those clusters that edges connect, each labelled by its first node. They pay the
  // same edges, triples and lifted edges.
  std::vector<uint32_t> ConnectedParts(std::span<const uint32_t> labels) const;

  InstanceData ToData() const;

 private:
  friend class InstanceBuilder;
  Instance() = default;

  uint32_t node_count_ = 0;
  double constant_ = 0;
  std::vector<Edge> edges_;
  std::vector<double> edge_costs_;
  std::vector<Triple> triples_;
  std::vector<double> triple_costs_;
  double repulsion_ = 0;
  std::vector<double> node_weights_;
  std::vector<double> in_weights_;
  std::optional<uint64_t> max_size_;
  std::vector<uint64_t> node_sizes_;
  NodeGroups apart_;
  std::vector<Edge> lifted_;
  std::vector<double> lifted_costs_;
  uint64_t repeats_ = 0;
  uint64_t self_loops_ = 0;
  double stated_error_ = 0;
  double error_of_sums_ = 0;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_MODEL_INSTANCE_H_
