// The state of a dual ascent, in a form that survives contraction and splitting.

#ifndef CUBICUT_CORE_RELAXATION_WARM_START_H_
#define CUBICUT_CORE_RELAXATION_WARM_START_H_

#include <array>
#include <vector>

#include "core/model/quotient.h"
#include "core/relaxation/rows.h"

namespace cubicut {

struct WarmStart {
  // What a triple's factor has moved onto its edges: shift[n] is on the edge opposite node[n].
  struct TripleShift {
    std::array<NodeId, 3> node;
    std::array<float, 3> shift;
  };

  bool empty() const { return unit == 0; }

  // The warm start of each piece of the contraction that maps each node v to node[v].
  std::vector<WarmStart> Carry(const std::vector<NodeId>& node, uint32_t node_count,
                               const std::vector<Piece>& pieces, Budget& budget) const;

  double unit = 0;  // The cost that a multiplier or shift of 1 stands for.
  // The variables that the rows refer to. A pair may stand twice, or be no edge of the problem.
  std::vector<Edge> pairs;
  std::vector<float> values;
  Rows rows;
  std::vector<TripleShift> triples;
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_RELAXATION_WARM_START_H_
