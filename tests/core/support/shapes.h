// Awkward instances of any size, on which a careless loop takes quadratic time: a graph with hubs,
// long chains or dense parts, and something that clusters must obey or pay for on top of it.

#ifndef CUBICUT_TESTS_CORE_SUPPORT_SHAPES_H_
#define CUBICUT_TESTS_CORE_SUPPORT_SHAPES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "tests/core/support/instances.h"

namespace cubicut::testing {

// Each is "graph/extra", such as "star/lifted".
std::vector<std::string> ShapeNames();

// An instance with some `size` to 3 · `size` edges and triples. Its costs lie between −100 and
// `highest_cost`.
InstanceData DrawShape(const std::string& name, uint32_t size, int highest_cost, Dice& dice);

// All that an instance lists: its nodes, edges, lifted edges, triples and the entries of its lists.
uint64_t ListedSize(const InstanceData& data);

}  // namespace cubicut::testing

#endif  // CUBICUT_TESTS_CORE_SUPPORT_SHAPES_H_
