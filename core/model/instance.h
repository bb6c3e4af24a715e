// An instance of cubic correlation clustering: minimise a constant, plus the cost of each edge and
// each triple whose nodes share a cluster.

#ifndef CUBICUT_CORE_MODEL_INSTANCE_H_
#define CUBICUT_CORE_MODEL_INSTANCE_H_

#include <array>
#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "core/graph/ids.h"

namespace cubicut {

// An instance as a user states it: unchecked, in any order, with repeats and self-loops.
struct InstanceData {
  uint32_t node_count = 0;
  double constant = 0;
  std::vector<uint32_t> edge_nodes;    // Two for each edge.
  std::vector<double> edge_costs;      // Finite, or +inf for "never together".
  std::vector<uint32_t> triple_nodes;  // Three for each triple.
  std::vector<double> triple_costs;

  bool operator==(const InstanceData&) const = default;
};

// The three edges of a triple of nodes i < j < k.
struct Triple {
  EdgeId ij;
  EdgeId ik;
  EdgeId jk;
};

// A checked instance in normal form: edges and triples are sorted by their nodes and stand once,
// and every pair of a triple is an edge.
class Instance {
 public:
  // The most nodes, and the most edges and triples together, that identifiers can address.
  static constexpr uint32_t kMaxSize = 1U << 29;

  // The one place where instances are validated. INVALID_ARGUMENT names the field and the index.
  // Repeats add up and self-loops join the constant. Returns CANCELLED soon after `cancel` is set.
  static absl::StatusOr<Instance> Create(InstanceData data,
                                         const std::atomic<bool>* cancel = nullptr);

  uint32_t node_count() const { return node_count_; }
  double constant() const { return constant_; }
  std::span<const Edge> edges() const { return edges_; }
  std::span<const double> edge_costs() const { return edge_costs_; }
  std::span<const Triple> triples() const { return triples_; }
  std::span<const double> triple_costs() const { return triple_costs_; }
  std::array<NodeId, 3> Nodes(const Triple& t) const {
    return {edges_[t.ij].u, edges_[t.ij].v, edges_[t.ik].v};
  }

  // How many entries of the data repeated an earlier one, and how many were self-loops.
  uint64_t repeats() const { return repeats_; }
  uint64_t self_loops() const { return self_loops_; }

  // The objective of the clustering that gives node v the label labels[v].
  double Evaluate(std::span<const uint32_t> labels) const;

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
  uint64_t repeats_ = 0;
  uint64_t self_loops_ = 0;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_MODEL_INSTANCE_H_
