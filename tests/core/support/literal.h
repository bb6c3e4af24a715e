// The paper's rules as the paper states and decides them: sums written out term by term, and a new
// network and one Boost.Graph flow for every edge or triple. The oracle for the engine's fast path,
// and the baseline of the benchmark.

#ifndef CUBICUT_TESTS_CORE_SUPPORT_LITERAL_H_
#define CUBICUT_TESTS_CORE_SUPPORT_LITERAL_H_

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "core/model/instance.h"
#include "core/model/options.h"

namespace cubicut::testing {

using Nodes = std::vector<uint32_t>;  // Ascending.

class Literal {
 public:
  // Costs must have at most six decimals.
  explicit Literal(const InstanceData& data);

  // The node sets that a rule joins or cuts, up to `most` of them.
  std::vector<Nodes> Certified(Rule rule, size_t most = SIZE_MAX) const;

  // Cuts until the rule applies no more, and returns all that is cut. What is cut stops attracting.
  std::vector<Nodes> CutToTheEnd(Rule rule);

  // All nine rules in the paper's order. Returns the number of edges left undecided.
  size_t RunAll();

 private:
  using Capacity = int64_t (*)(int64_t cost);

  int64_t Cost(Nodes nodes) const;
  // The sum of capacity(c) over the edges and triples that `choose` takes.
  template <typename Choose>
  int64_t Sum(Capacity capacity, Choose choose) const;
  int64_t MinCut(Capacity capacity, uint32_t source, const Nodes& sinks) const;
  int64_t InnerMinCut(const Nodes& set) const;
  std::optional<Nodes> AtEdge(Rule rule, uint32_t i, uint32_t j) const;
  std::optional<Nodes> AtTriple(Rule rule, uint32_t i, uint32_t j, uint32_t k) const;
  std::optional<Nodes> GrowSubset(Nodes set) const;
  void Join(const Nodes& set);
  std::vector<Literal> Separate() const;

  uint32_t node_count_;
  std::map<Nodes, int64_t> costs_;
};

// The minimum cut between `source` and `sinks`, for tests of the flows themselves.
int64_t BoostMinCut(uint32_t node_count, const std::map<Nodes, int64_t>& capacities,
                    uint32_t source, const Nodes& sinks);

}  // namespace cubicut::testing

#endif  // CUBICUT_TESTS_CORE_SUPPORT_LITERAL_H_
