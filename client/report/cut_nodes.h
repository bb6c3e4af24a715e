// The nodes without which a cluster falls apart, by Hopcroft and Tarjan's search for blocks: the
// largest sets of nodes that stay connected whichever one node leaves.

#ifndef CUBICUT_CLIENT_REPORT_CUT_NODES_H_
#define CUBICUT_CLIENT_REPORT_CUT_NODES_H_

#include <cstdint>
#include <span>
#include <vector>

#include "core/model/instance.h"

namespace cubicut::cli {

// For each node, what the lifted edges between other nodes cost that it alone connects within their
// cluster. Each sum is exact but for one rounding.
std::vector<double> LiftedCostsThroughNodes(const Instance& instance,
                                            std::span<const uint32_t> labels);

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_CUT_NODES_H_
