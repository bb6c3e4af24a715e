// The linear relaxation of a problem, solved by dual ascent with quadratic smoothing.
//
// Each variable has a reduced cost r: its own cost, plus what rows and triple factors have moved
// onto it. The plain dual takes x = 1 where r < 0 and x = 0 elsewhere, and ascent stalls at the
// kinks. Here x = clamp(centre − r / unit), which is smooth, and after each sweep the centre moves
// to x. That is the proximal point method, so the smoothing vanishes without being cooled.
//
// All of this is in single precision and proves nothing: certificate.h does that.

#ifndef CUBICUT_CORE_RELAXATION_RELAXATION_H_
#define CUBICUT_CORE_RELAXATION_RELAXATION_H_

#include <algorithm>
#include <span>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/functional/function_ref.h"
#include "core/graph/graph.h"
#include "core/model/problem.h"
#include "core/relaxation/clamp.h"
#include "core/relaxation/rows.h"
#include "core/relaxation/triple_factors.h"
#include "core/relaxation/warm_start.h"

namespace cubicut {

class Relaxation {
 public:
  // Without a warm start it centres on `labels`, if there are any.
  Relaxation(const Problem& problem, const Labels& labels, WarmStart warm, Budget& budget);

  const Problem& problem() const { return problem_; }
  // The variables: the problem's edges, then chords of cost 0.
  const Graph& graph() const { return graph_; }
  const Rows& rows() const { return rows_; }
  const TripleFactors& factors() const { return factors_; }
  // The cost that a multiplier or shift of 1 stands for.
  double unit() const { return unit_; }
  float level(EdgeId e) const { return level_[e]; }
  float value(EdgeId e) const { return Clamped(level_[e]); }

  void Sweep(int times);
  // Changes the unit if the last sweeps moved the multipliers far more than the values, or far
  // less: then the smoothing does not suit the costs that are still in dispute. Returns whether it
  // did.
  bool Rebalance();

  // Whether rows and chords are still within their share of memory.
  bool HasRoom() const {
    return rows_.terms.size() + 8 * (graph_.edge_slots() - problem_.edges.size()) <
           kRoom + kRoomPerEdge * problem_.edges.size();
  }
  // Adds the chord if it is missing.
  EdgeId Variable(NodeId u, NodeId v, float value);
  // Drops the rows that have long been idle. Call it before each round of AddRow.
  void TidyRows();
  // Adds a violated row and updates it once. Returns false if it is there already, or
  // there is no room.
  bool AddRow(std::span<const Term> terms, float limit);

  // Saves the chosen variables, their factors, and the rows in which any, or all, are chosen.
  enum class Keep { kIfAny, kIfAll };
  WarmStart Save(absl::FunctionRef<bool(EdgeId)> choose, Keep keep) const;

 private:
  // In terms of rows.
  static constexpr size_t kRoom = 2'000'000;
  static constexpr size_t kRoomPerEdge = 6;

  void Load(const WarmStart& warm);
  void RecomputeLevels();
  void UpdateRows(size_t first, size_t last);

  const Problem& problem_;
  Budget& budget_;
  Graph graph_;
  TripleFactors factors_;
  Rows rows_;
  absl::flat_hash_set<uint64_t> violated_rows_;  // Their fingerprints.
  double unit_ = 1;
  double imbalance_ =
      1;  // Of the last sweeps: how far reduced costs moved, over how far values did.
  std::vector<float> centre_;
  std::vector<float> level_;  // centre − r / unit.
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_RELAXATION_RELAXATION_H_
