// Exact solvers that share nothing with the engine, or whose answer a proof confirms.

#ifndef CUBICUT_TESTS_CORE_SUPPORT_SOLVERS_H_
#define CUBICUT_TESTS_CORE_SUPPORT_SOLVERS_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/instance.h"
#include "core/model/result.h"

namespace cubicut::testing {

using Clustering = std::vector<uint32_t>;  // A label for each node.

double Price(const InstanceData& data, const Clustering& labels);

// Whether edges connect each cluster.
bool IsConnected(const InstanceData& data, const Clustering& labels);

// Tries every clustering, skipping only those that cannot win. For up to about 13 nodes.
Clustering SolveExhaustively(const InstanceData& data);

// Dynamic programming along the nodes, for instances of any length in which only a handful of nodes
// up to any one have terms with later ones. It knows only edges and triples.
Clustering SolveStrip(const InstanceData& data);

struct ProofRecorder : Collector {
  void OnProof(std::string_view bytes) override { proof += bytes; }
  std::string proof;
};

// Has the engine solve the instance with a proof, and fails the test unless the checker, which
// shares nothing with the engine, verifies that no clustering is cheaper than the one returned.
Clustering SolveWithProof(const InstanceData& data);

// Runs `cbc` on a model with triangle inequalities. Costs must be finite.
Clustering SolveWithCbc(const InstanceData& data);

}  // namespace cubicut::testing

#endif  // CUBICUT_TESTS_CORE_SUPPORT_SOLVERS_H_
