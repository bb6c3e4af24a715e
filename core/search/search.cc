#include "core/search/search.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/heuristics/local_search.h"
#include "core/rules/paper.h"
#include "core/search/enumerate.h"

namespace cubicut {
namespace {

constexpr int kMostDepth = 500;
constexpr size_t kMostHeldBytes = size_t{256} << 20;
constexpr RuleSet kRulesAtNodes = {Rule::kSeparation, Rule::kEdgeJoin, Rule::kPairSubgraph};

// The root with some fixings applied.
struct Branch {
  size_t Bytes() const {
    return 48 * part.problem.size() + 12 * part.warm.rows.terms.size() + 8 * place.size();
  }

  Part part;
  Cost offset = 0;
  Cost bound = 0;  // No clustering in this node costs less, the offset included.
  // Each node of the root is in a node of the part, or else has its final label.
  std::vector<NodeId> place;
  Labels label;
};

class Searcher {
 public:
  Searcher(Part& root, const SearchOptions& options, Budget& budget)
      : root_(root), options_(options), budget_(budget) {}

  Searched Run() {
    if (root_.best.empty()) root_.best = root_.problem.Singletons();
    upper_ = Improve(root_.problem, root_.best, budget_);
    proven_ = -root_.problem.TotalAttraction(budget_);
    Explore({root_, 0, proven_, root_.problem.Singletons(), root_.problem.Singletons()}, 0, 0);
    proven_ = kForbidden;
    Tell();
    return {Lower(), upper_};
  }

 private:
  Cost Lower() const { return std::min({proven_, abandoned_, upper_ - options_.allowance}); }
  void Tell() const {
    if (options_.listener) options_.listener(Lower(), upper_, root_.best);
  }

  // Calls itself for the joined branch and goes on with the cut one.
  void Explore(Branch node, int depth, size_t held) {
    for (bool first = depth == 0; node.bound < upper_ - options_.allowance; first = false) {
      if (node.part.problem.node_count <= kMostEnumerated) {
        Offer(node, Enumerate(node.part.problem, node.part.best, budget_));
        return;
      }
      if (budget_.expired() || budget_.work() > options_.last_work ||
          options_.depth + depth > kMostDepth || (depth > 1 && held > kMostHeldBytes)) {
        abandoned_ = std::min(abandoned_, node.bound);
        return;
      }
      if (const PaperOutcome rules = RunPaperRules(node.part.problem, kRulesAtNodes, budget_);
          !rules.fixings.empty()) {
        if (!Advance(node, node, rules.fixings, depth)) return;
        if (node.part.problem.node_count <= kMostEnumerated) continue;
      }

      const bool cold = first && node.part.warm.empty();
      Tightening result = Tighten(node.part,
                                  {.effort = cold ? Effort::kRoot : Effort::kBranch,
                                   .cutoff = upper_ - node.offset,
                                   .allowance = options_.allowance,
                                   .last_work = options_.last_work},
                                  budget_);
      Offer(node, result.upper);
      if (result.closed) return;
      node.bound = std::max(node.bound, node.offset + result.lower);
      if (depth == 0) proven_ = node.bound;
      Tell();

      if (result.stalled) {
        Fixings joined = result.fixings;
        const auto [u, v] = node.part.problem.edges[result.branch];
        joined.joined.Unite(u, v);
        if (Branch child; Advance(node, child, joined, depth)) {
          Explore(std::move(child), depth + 1, held + node.Bytes());
        }
        result.fixings.cut.push_back(result.branch);
      }
      if (!Advance(node, node, result.fixings, depth)) return;
    }
  }

  // Applies the fixings, solves all pieces but the largest, and makes that one the node `to`, which
  // may be `from`. Returns false if that leaves nothing to explore.
  bool Advance(const Branch& from, Branch& to, const Fixings& fixings, int depth) {
    Step step = Apply(from.part, fixings, budget_);
    if (step.offset >= kForbidden / 2) return false;
    Cost offset = from.offset + step.offset;
    const auto largest = std::max_element(
        step.successors.begin(), step.successors.end(),
        [](const auto& a, const auto& b) { return a.part.problem.size() < b.part.problem.size(); });
    for (auto next = step.successors.begin(); next != step.successors.end(); ++next) {
      if (next == largest) continue;
      const Searched side =
          Search(next->part, {options_.last_work, 0, nullptr, options_.depth + depth + 1}, budget_);
      if (side.lower < side.upper) {
        abandoned_ = std::min(abandoned_, from.bound);
        return false;
      }
      offset += side.upper;
    }

    Branch next{{}, offset, from.bound, from.place, from.label};
    std::vector<NodeId> in_largest(step.node_count, kNoNode);
    if (largest != step.successors.end()) {
      for (NodeId v : Ids<NodeId>(largest->node.size())) in_largest[largest->node[v]] = v;
    }
    Settle(next, step.Lift(), [&](NodeId v) { return in_largest[step.node[v]]; });
    if (largest != step.successors.end()) next.part = std::move(largest->part);
    to = std::move(next);
    return true;
  }

  // Moves the root's nodes on to `onward(their place)`. Where that is none, their label is final.
  template <typename Onward>
  void Settle(Branch& node, const Labels& labels, Onward onward) {
    budget_.Spend(3 * node.place.size());
    Labels name(labels.size(), kNoNode);
    for (NodeId v : Ids<NodeId>(node.place.size())) {
      if (node.place[v] == kNoNode) continue;
      NodeId& first = name[labels[node.place[v]]];
      node.label[v] = first = std::min(first, v);
      node.place[v] = onward(node.place[v]);
    }
  }

  // Takes the node's best clustering, of the given cost, if it beats the root's.
  void Offer(const Branch& node, Cost cost) {
    if (node.offset + cost >= upper_) return;
    upper_ = node.offset + cost;
    Branch done{{}, 0, 0, node.place, node.label};
    Settle(done, node.part.best, [](NodeId /*v*/) { return kNoNode; });
    root_.best = std::move(done.label);
    Tell();
  }

  Part& root_;
  const SearchOptions& options_;
  Budget& budget_;
  Cost upper_ = 0;
  Cost proven_ = 0;              // For all that is still to explore.
  Cost abandoned_ = kForbidden;  // For all that was given up.
};

}  // namespace

Searched Search(Part& part, const SearchOptions& options, Budget& budget) {
  if (part.problem.node_count > kMostEnumerated) return Searcher(part, options, budget).Run();
  const Cost optimum = Enumerate(part.problem, part.best, budget);
  if (options.listener) options.listener(optimum, optimum, part.best);
  return {optimum, optimum};
}

}  // namespace cubicut
