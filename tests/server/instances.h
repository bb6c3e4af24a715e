// Seeded instances for the service's tests and benchmarks.

#ifndef CUBICUT_TESTS_SERVER_INSTANCES_H_
#define CUBICUT_TESTS_SERVER_INSTANCES_H_

#include <cstdint>
#include <random>

#include "core/model/instance.h"

namespace cubicut::test {

inline void AddPair(InstanceData& data, uint32_t u, uint32_t v, double cost) {
  data.edge_nodes.insert(data.edge_nodes.end(), {u, v});
  data.edge_costs.push_back(cost);
}

inline void AddTriple(InstanceData& data, uint32_t u, uint32_t v, uint32_t w, double cost) {
  data.triple_nodes.insert(data.triple_nodes.end(), {u, v, w});
  data.triple_costs.push_back(cost);
}

// Whole costs around -100 inside a planted cluster and +100 across, with uniform noise.
class NoisyCosts {
 public:
  NoisyCosts(int noise, uint32_t seed) : noise_(noise), random_(seed) {}
  double operator()(bool together) {
    return (together ? -100 : 100) + static_cast<int>(random_() % (2 * noise_ + 1)) - noise_;
  }

 private:
  int noise_;
  std::mt19937 random_;
};

// All pairs and all triples, with four planted clusters.
inline InstanceData Dense(uint32_t nodes, int noise, uint32_t seed = 1) {
  InstanceData data;
  data.node_count = nodes;
  NoisyCosts cost(noise, seed);
  for (uint32_t u = 0; u < nodes; ++u) {
    for (uint32_t v = u + 1; v < nodes; ++v) {
      AddPair(data, u, v, cost(u % 4 == v % 4));
      for (uint32_t w = v + 1; w < nodes; ++w) {
        AddTriple(data, u, v, w, cost(u % 4 == v % 4 && v % 4 == w % 4));
      }
    }
  }
  return data;
}

// A square grid cut into triangles, with planted blocks of 10 by 10 nodes.
inline InstanceData Grid(uint32_t side, int noise, uint32_t seed = 1) {
  InstanceData data;
  data.node_count = side * side;
  NoisyCosts cost(noise, seed);
  const auto block = [side](uint32_t v) { return v / side / 10 * side + v % side / 10; };
  for (uint32_t u = 0; u + side < data.node_count; ++u) {
    if (u % side == side - 1) continue;
    const uint32_t far = u + side + 1;
    AddPair(data, u, far, cost(block(u) == block(far)));
    for (uint32_t v : {u + 1, u + side}) {
      AddPair(data, u, v, cost(block(u) == block(v)));
      AddTriple(data, u, v, far, cost(block(u) == block(far)));
    }
  }
  return data;
}

// Separate attractive pairs. The rule `separation` alone leaves each as a subproblem.
inline InstanceData Islands(uint32_t count) {
  InstanceData data;
  data.node_count = 2 * count;
  for (uint32_t u = 0; u < data.node_count; u += 2) AddPair(data, u, u + 1, -1);
  return data;
}

}  // namespace cubicut::test

#endif  // CUBICUT_TESTS_SERVER_INSTANCES_H_
