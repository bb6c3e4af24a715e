// The nine rules of Stein, Andres and Di Gregorio, in the order in which they run.
//
// Each rule's file opens with its condition; docs/rules.md has the proofs. They write
// c⁺ = max(0, c) and c⁻ = max(0, −c), and λ(i; j) and λ(i; j, k) for the minimum cuts that part i
// from j, and from both j and k.

#ifndef CUBICUT_CORE_RULES_RULES_H_
#define CUBICUT_CORE_RULES_RULES_H_

#include <array>

#include "core/model/options.h"
#include "core/rules/scan.h"

namespace cubicut {

void Separation(Scan& scan);
void SubsetJoin(Scan& scan);
void EdgeJoin(Scan& scan);
void TriangleJoin(Scan& scan);
void PairSubgraph(Scan& scan);
void TripleSubgraph(Scan& scan);
void TripleJoin(Scan& scan);
void EdgeCut(Scan& scan);
void TripleCut(Scan& scan);

// How far from a change a rule can newly apply.
enum class Reach {
  kNear,        // Only at the nodes that were touched.
  kMostlyNear,  // Seldom elsewhere, so it looks everywhere only once all else is done.
  kAnywhere,    // Every pass looks at everything.
};

struct PaperRule {
  Rule rule;
  void (*run)(Scan&);
  Reach reach;
  bool waits_for_joins = false;  // A cut can stand in the way of a join.
};

inline constexpr auto kPaperRules = std::to_array<PaperRule>({
    {Rule::kSeparation, Separation, Reach::kAnywhere},
    {Rule::kSubsetJoin, SubsetJoin, Reach::kNear},
    {Rule::kEdgeJoin, EdgeJoin, Reach::kMostlyNear},
    {Rule::kTriangleJoin, TriangleJoin, Reach::kMostlyNear},
    {Rule::kPairSubgraph, PairSubgraph, Reach::kNear},
    {Rule::kTripleSubgraph, TripleSubgraph, Reach::kNear},
    {Rule::kTripleJoin, TripleJoin, Reach::kAnywhere},
    {Rule::kEdgeCut, EdgeCut, Reach::kMostlyNear, true},
    {Rule::kTripleCut, TripleCut, Reach::kMostlyNear, true},
});

}  // namespace cubicut

#endif  // CUBICUT_CORE_RULES_RULES_H_
