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
#include "core/graph/buckets.h"
#include "core/graph/graph.h"
#include "core/model/problem.h"
#include "core/relaxation/clamp.h"
#include "core/relaxation/row_blocks.h"
#include "core/relaxation/triple_factors.h"
#include "core/relaxation/warm_start.h"

namespace cubicut {

// Up to this size, a problem with many edges gets tables of all its pairs.
inline constexpr uint32_t kMostDenseNodes = 2048;

// Whether unlisted pairs repel, but far less than edges attract. Then clusters are large.
bool RepelsFaintly(const Problem& problem, Budget& budget);

class Relaxation {
 public:
  // A triple, seen from one of its edges.
  struct Third {
    NodeId node;
    Variable variable;
  };

  // `guide` is a good clustering, which may change meanwhile. It only shows where to look.
  Relaxation(const Problem& problem, WarmStart warm, Budget& budget, const Labels* guide = nullptr);

  const Problem& problem() const { return problem_; }
  // The pairs that have a variable: the problem's edges, then chords.
  const Graph& graph() const { return graph_; }
  Cost cost(EdgeId e) const {
    return e < problem_.edges.size() ? problem_.edge_costs[e]
                                     : problem_.loads.CostOf(graph_.edge(e));
  }
  // Whether a table of all pairs pays.
  bool dense() const { return !edge_of_.empty(); }
  // Whether most pairs are no edges and cost nothing. A row on many such pairs only moves their
  // chords, and takes many rounds of cycles to bite.
  bool loose() const {
    return !problem_.repels() && problem_.pair_count() > kPairsPerLooseEdge * problem_.edges.size();
  }
  bool faint() const { return faint_; }
  // Null unless it was given one, and the problem is loose and not dense.
  const Labels* guide() const { return guide_; }
  // The variable of a pair, or kNoEdge.
  EdgeId Find(NodeId u, NodeId v) {
    return dense() ? edge_of_[size_t{u} * problem_.node_count + v] : graph_.Find(u, v);
  }
  // Adds the chord if it is missing.
  EdgeId FindOrAdd(NodeId u, NodeId v, float value);

  // Turns to the extended formulation, in which each triple has a variable that rows can speak of.
  void Extend();
  bool extended() const { return factors_.extended(); }
  std::span<const Third> ThirdsOf(EdgeId e) const {
    return e < problem_.edges.size() ? thirds_[e] : std::span<const Third>();
  }
  template <typename Item>
  PerVariable<Item> ForEachVariable(const Item& item) const {
    return {factors_.variable_slots(), graph_.edge_slots(), item, budget_};
  }

  const Rows& rows() const { return rows_; }
  const TripleFactors& factors() const { return factors_; }
  // The cost that a multiplier or shift of 1 stands for.
  double unit() const { return unit_; }
  // Whole multipliers and shifts are multiples of this. A proof is shorter without their last bits.
  Cost grain() const { return for_proof_ ? ProofGrain() : 2; }
  const float* levels() const { return level_.zero(); }  // Until a variable is added.
  float level(Variable v) const { return level_[v]; }
  float value(Variable v) const { return Clamped(level_[v]); }

  void Sweep(int times);
  // Changes the unit if the last sweeps moved the multipliers far more than the values, or far
  // less: then the smoothing does not suit the costs that are still in dispute. Returns whether it
  // did.
  bool Rebalance();

  // What rows and chords take at their peak, with all copies of them and the slack of their arrays.
  size_t bytes() const {
    return kBytesPerTerm * rows_.terms.size() + kBytesPerRow * rows_.size() +
           kBytesPerChord * (graph_.edge_slots() - problem_.edges.size());
  }
  size_t room() const { return room_; }
  void set_room(size_t bytes) { room_ = bytes; }
  bool HasRoom() const { return bytes() < room_; }
  // Whether so many chords are in no row that building it anew, without them, would pay.
  bool Cluttered() const {
    return idle_chords_ >
           (HasRoom() ? std::max(graph_.edge_slots() / 2, kFewChords) : graph_.edge_slots() / 8);
  }
  // Drops the rows that have long been idle. Call it before each round of AddRow.
  void TidyRows();
  // Since then.
  size_t fresh_rows() const { return rows_.size() - tidy_rows_; }
  // Σ violation² / Σ factor² of all rows ever added: a measure, in units, of what they first
  // gained.
  double first_gains() const { return first_gains_; }
  // Adds a row and updates it once, to a multiplier of `at_least` or more. Returns false if it is
  // there already, if it is hardly violated for such a multiplier, or if there is no room. No
  // variable may stand in it twice.
  bool AddRow(std::span<const Term> terms, float limit, float at_least = 0);

  // For a proof. From now on it keeps a reason for each row, at first empty.
  void KeepReasons() {
    for_proof_ = true;
    reasons_.resize(rows_.size());
  }
  bool for_proof() const { return for_proof_; }
  const std::vector<Reason>& reasons() const { return reasons_; }
  // That of the row just added; null unless it keeps them.
  Reason* NewestReason() { return for_proof_ ? &reasons_.back() : nullptr; }
  void Name(size_t r, uint32_t name) { rows_.rows[r].name = name; }

  // Saves the chosen edges, the triples on them alone, and the rows that have any of those.
  WarmStart Save(absl::FunctionRef<bool(EdgeId)> choose) const;

 private:
  static constexpr uint64_t kPairsPerLooseEdge = 5;
  static constexpr size_t kBytesPerTerm = 28;
  static constexpr size_t kBytesPerRow = 64;
  static constexpr size_t kBytesPerChord = 200;
  static constexpr size_t kFewChords = 50'000;

  Cost ProofGrain() const;
  void Load(const WarmStart& warm);
  void LoadTriples(const WarmStart& warm, PerVariable<Variable>& variable);
  void AddTripleVariables();
  void RecomputeLevels();
  float Violation(std::span<const Term> terms, float limit) const;

  const Problem& problem_;
  Budget& budget_;
  const bool faint_;
  const Labels* guide_ = nullptr;
  Graph graph_;
  std::vector<EdgeId> edge_of_;
  TripleFactors factors_;
  Buckets<Third> thirds_;  // Once extended.
  Rows rows_;
  bool for_proof_ = false;
  std::vector<Reason> reasons_;
  RowBlocks blocks_;
  size_t idle_chords_ = 0;
  size_t tidy_rows_ = 0;
  double first_gains_ = 0;
  size_t room_;
  absl::flat_hash_set<uint64_t> violated_rows_;  // Their fingerprints.
  double unit_ = 1;
  // Of the last sweeps: how far reduced costs moved, over how far values did.
  double imbalance_ = 1;
  PerVariable<float> centre_;
  PerVariable<float> level_;  // centre − r / unit.
};

}  // namespace cubicut

#endif  // CUBICUT_CORE_RELAXATION_RELAXATION_H_
