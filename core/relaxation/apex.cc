#include "core/relaxation/apex.h"

namespace cubicut {

Apex::Apex(Relaxation& relaxation, Random& random, Budget& budget)
    : relaxation_(relaxation),
      random_(random),
      budget_(budget),
      index_(relaxation.extended() ? relaxation.graph().node_count() : 0, kNone) {}

bool Apex::Gather(NodeId apex) {
  constexpr size_t kMostNeighbours = 256;  // The scans take cubic time.
  constexpr float kTooLarge = 8;
  for (const Arc& arc : arcs_) index_[arc.head] = kNone;
  node_ = apex;
  arcs_.clear();
  budget_.Spend(2 * relaxation_.graph().degree(apex));
  for (const Arc& arc : relaxation_.graph().arcs(apex)) {
    if (relaxation_.level(arc.edge) > kLeastViolation && !relaxation_.ThirdsOf(arc.edge).empty()) {
      arcs_.push_back(arc);
    }
  }
  if (arcs_.size() < 3) return false;
  random_.Shuffle(arcs_);
  arcs_.resize(std::min(arcs_.size(), kMostNeighbours));
  const size_t n = size();
  least_.Assign(n, 0);
  most_.Assign(n, kTooLarge);
  triple_.assign(n * n, kNoVariable);
  x_.assign(least_.stride(), 0);
  for (uint32_t b = 0; b < n; ++b) {
    index_[arcs_[b].head] = b;
    x_[b] = relaxation_.value(arcs_[b].edge);
  }
  for (uint32_t b = 0; b < n; ++b) {
    budget_.Spend(2 * (n + relaxation_.ThirdsOf(arcs_[b].edge).size()));
    for (const auto [node, variable] : relaxation_.ThirdsOf(arcs_[b].edge)) {
      if (index_[node] != kNone) triple_[b * n + index_[node]] = variable;
    }
  }
  above_ = triple_;
  for (uint32_t b = 0; b < n; ++b) {
    for (uint32_t c = 0; c < b; ++c) {
      if (TripleOf(b, c) == kNoVariable) {
        budget_.Spend(relaxation_.dense() ? 2 : 15);
        const EdgeId pair = relaxation_.Find(arcs_[b].head, arcs_[c].head);
        if (pair != kNoEdge) above_[b * n + c] = above_[c * n + b] = static_cast<Variable>(pair);
      }
      Refresh(b, c);
    }
  }
  return true;
}

void Apex::Refresh(uint32_t b, uint32_t c) {
  if (Above(b, c) == kNoVariable) return;
  const float value = relaxation_.value(Above(b, c));
  most_.SetBoth(b, c, value);
  if (TripleOf(b, c) != kNoVariable) least_.SetBoth(b, c, value);
}

}  // namespace cubicut
