#include "core/search/search.h"

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <utility>

#include "core/heuristics/local_search.h"
#include "core/rules/paper.h"
#include "core/search/branch.h"
#include "core/search/enumerate.h"

namespace cubicut {
namespace {

constexpr RuleSet kRulesAtNodes = {Rule::kSeparation, Rule::kEdgeJoin, Rule::kPairSubgraph};
constexpr uint64_t kNodesPerRounding = 8;

// A branch that has been bounded, and waits for its two halves to be explored.
struct Fork {
  std::shared_ptr<const Branch> from;
  std::optional<Fixings> fixings;  // On `from`, or else as a recipe.
  std::optional<Recipe> recipe;
  EdgeId edge;  // Of `from`.
  Cost bound;   // No clustering of interest in it costs less, the offset included.
  size_t bytes = 0;
};

class Searcher {
 public:
  Searcher(Part& root, const SearchOptions& options, Budget& budget)
      : root_(root),
        options_(options),
        budget_(budget),
        pause_(options.pause),
        last_work_(options.last_work),
        room_(root.warm.room) {}

  Searched Run() {
    const Problem& problem = root_.problem;
    if (root_.best.empty()) root_.best = problem.Singletons();
    upper_ = Improve(problem, root_.best, root_.random, budget_);
    busy_ = -problem.TotalAttraction(budget_);
    Branch whole{root_, 0, problem.Singletons(), problem.Singletons()};
    whole.part.proof = root_.proof.Copy();
    Explore(std::move(whole));
    busy_ = kForbidden;
    while (!open_.empty() && MayGoOn()) {
      // A bound that is the least of many rises by fits and starts, so a turn takes many forks.
      PartScheduler::Bids bids = {};
      bids[kSearchTask] = {1 + root_.scheduler.spent() / 16, 1};
      if (options_.improve) {
        const double rival = root_.scheduler.Promise(kSearchTask, bids[kSearchTask]);
        bids[kHeuristicsTask] = HeuristicsBid(root_, Lower(), upper_, rival, budget_);
      }
      if (root_.scheduler.Next(bids) == kSearchTask) {
        TakeTurn(bids[kSearchTask].steps);
      } else {
        upper_ = TakeHeuristicsTurn(root_, Lower(), upper_, budget_);
        Tell();
      }
    }
    Tell();
    return {Lower(), upper_};
  }

 private:
  void TakeTurn(double length) {
    const uint64_t start = budget_.work();
    const auto steps = [&] { return static_cast<double>(budget_.work() - start); };
    const auto gap = static_cast<double>(upper_ - Lower());
    while (!open_.empty() && steps() < length && MayGoOn()) {
      const Fork fork = Take();
      busy_ = fork.bound;
      if (fork.bound < Cutoff()) {
        const Part& part = fork.from->part;
        const std::array<Case, 2> halves = part.proof.Branch(part.problem.edges[fork.edge]);
        for (const bool joined : {false, true}) ExploreHalf(fork, joined, halves[joined ? 1 : 0]);
      }
      busy_ = kForbidden;
      Tell();
    }
    root_.scheduler.Book(kSearchTask, steps(),
                         1 - static_cast<double>(upper_ - Lower() + 1) / (gap + 1));
  }

  // Between two forks, a search can pause and lose nothing.
  bool MayGoOn() {
    if (budget_.work() > pause_ && abandoned_ == kForbidden && options_.go_on && options_.go_on()) {
      pause_ = last_work_ = UINT64_MAX;
      room_ += options_.more_room;
    }
    return !OutOfWork() && budget_.work() <= pause_;
  }
  bool OutOfWork() const { return budget_.expired() || budget_.work() > last_work_; }
  // Each kind of open branch may fill a third of the room.
  size_t BranchRoom() const { return std::min(options_.bytes, room_ / 3); }
  // For the branch at hand. The root, the first fork and its own fork are in neither count.
  size_t FreeRoom() const {
    const size_t held = whole_bytes_ + recipe_bytes_ + 3 * root_.warm.bytes();
    return room_ - std::min(held, 2 * (room_ / 3));
  }
  Cost Cutoff() const { return upper_ - options_.allowance; }
  Cost Lower() const {
    return std::min(
        {busy_, abandoned_, Cutoff(), open_.empty() ? busy_ : open_.begin()->second.bound});
  }
  void Tell() const {
    if (options_.listener) options_.listener(Lower(), upper_, root_.best);
  }

  // The lowest bound first. While memory is short the highest, whose subtrees end soonest.
  Fork Take() {
    const bool short_of_memory = recipe_bytes_ > BranchRoom() / 2;
    const auto age = [](const auto& entry) { return entry.first.second; };
    const auto next = root_.proof       ? std::ranges::min_element(open_, {}, age)
                      : short_of_memory ? std::prev(open_.end())
                                        : open_.begin();
    Fork fork = std::move(open_.extract(next).mapped());
    (fork.recipe ? recipe_bytes_ : whole_bytes_) -= fork.bytes;
    return fork;
  }

  void ExploreHalf(const Fork& fork, bool joined, const Case& proof) {
    if (fork.bound >= Cutoff()) return;
    const Problem& problem = fork.from->part.problem;
    Fixings fixings = fork.recipe ? fork.recipe->ToFixings(problem) : *fork.fixings;
    if (joined) {
      fixings.joined.Unite(problem.edges[fork.edge].u, problem.edges[fork.edge].v);
    } else {
      fixings.cut.push_back(fork.edge);
    }
    if (std::optional<Branch> half = Advance(*fork.from, fixings, proof, fork.bound)) {
      Explore(*std::move(half));
    }
  }

  // Bounds the branch and shrinks it, until it is closed or must fork.
  void Explore(Branch branch) {
    Cost bound = busy_;
    for (bool first = true; bound < Cutoff(); first = false) {
      Part& part = branch.part;
      if (part.problem.node_count <= kMostEnumerated) {
        part.proof.Enumerate();
        Offer(branch, Enumerate(part.problem, part.best, budget_));
        return;
      }
      if (OutOfWork()) {
        abandoned_ = std::min(abandoned_, bound);
        return;
      }
      Fixings fixings(part.problem);
      if (first) {
        const Metered metered(budget_, "rules at nodes");
        fixings = RunPaperRules(part.problem, part.proof ? kRulesInProofs : kRulesAtNodes, budget_)
                      .fixings;
      }
      if (fixings.empty()) {
        const Metered metered(budget_, "nodes");
        part.warm.room = FreeRoom();
        Tightening result = Tighten(part,
                                    {.effort = part.warm.empty() ? Effort::kRoot : Effort::kBranch,
                                     .cutoff = upper_ - branch.offset,
                                     .allowance = options_.allowance,
                                     .last_work = last_work_,
                                     .round = nodes_++ % kNodesPerRounding == 0},
                                    budget_);
        Offer(branch, result.upper);
        bound = std::max(bound, branch.offset + result.lower);
        if (first_ == nullptr) busy_ = bound;
        if (result.closed) return;
        if (result.stalled) return Wait(std::move(branch), std::move(result), bound);
        fixings = std::move(result.fixings);
      }
      std::optional<Branch> next = Advance(branch, fixings, part.proof, bound);
      if (!next) return;
      branch = *std::move(next);
    }
  }

  void Wait(Branch branch, Tightening result, Cost bound) {
    Fork fork{nullptr, {}, {}, result.branch, bound};
    if (first_ == nullptr || whole_bytes_ + branch.bytes() <= BranchRoom()) {
      whole_bytes_ += fork.bytes = branch.bytes() + sizeof(Fork);
      fork.from = std::make_shared<const Branch>(std::move(branch));
      fork.fixings = std::move(result.fixings);
      if (first_ == nullptr) first_ = fork.from;
    } else if (recipe_bytes_ <= BranchRoom() && !root_.proof) {
      const Metered metered(budget_, "recipes");
      fork.from = first_;
      fork.recipe.emplace(*first_, branch, result.fixings, budget_);
      fork.edge = EdgeInFirst(branch, result.branch);
      recipe_bytes_ += fork.bytes = fork.recipe->bytes() + 2 * sizeof(Fork);
    } else {
      abandoned_ = std::min(abandoned_, bound);
      return;
    }
    // Among equal bounds the newest first, which keeps the queue short.
    open_.emplace(std::pair(bound, ~nodes_), std::move(fork));
  }

  // One of the edges of the first fork that have merged into e.
  EdgeId EdgeInFirst(const Branch& branch, EdgeId e) const {
    const std::vector<NodeId> root = first_->Representatives();
    const std::vector<Edge>& edges = first_->part.problem.edges;
    const auto found =
        std::ranges::find(edges, branch.part.problem.edges[e], [&](const Edge& edge) {
          return Edge::Sorted(branch.place[root[edge.u]], branch.place[root[edge.v]]);
        });
    return static_cast<EdgeId>(found - edges.begin());
  }

  // Applies the fixings, solves all pieces but the largest, and returns that one. Returns none if
  // nothing is left to explore.
  std::optional<Branch> Advance(const Branch& from, const Fixings& fixings, const Case& proof,
                                Cost bound) {
    Step step = Apply(from.part, fixings, budget_);
    step.Record(proof);
    if (step.offset >= kForbidden / 2) return std::nullopt;
    Cost offset = from.offset + step.offset;
    Successor* largest = nullptr;
    for (Successor& next : step.successors) {
      if (largest == nullptr || next.part.problem.size() > largest->part.problem.size())
        largest = &next;
    }
    for (Successor& next : step.successors) {
      if (&next == largest) continue;
      next.part.warm.room = FreeRoom();
      const Searched side =
          Search(next.part, {.last_work = last_work_, .bytes = options_.bytes / 2}, budget_);
      if (side.lower < side.upper) {
        abandoned_ = std::min(abandoned_, bound);
        return std::nullopt;
      }
      offset += side.upper;
    }
    Branch next = Follow(from, step, largest, budget_);
    next.offset = offset;
    return next;
  }

  // Takes the branch's best clustering, of the given cost, if it beats the root's.
  void Offer(const Branch& branch, Cost cost) {
    if (branch.offset + cost >= upper_) return;
    upper_ = branch.offset + cost;
    root_.best = branch.Lift(branch.part.best);
    Tell();
  }

  Part& root_;
  const SearchOptions& options_;
  Budget& budget_;
  uint64_t pause_;
  uint64_t last_work_;
  size_t room_;
  std::map<std::pair<Cost, uint64_t>, Fork> open_;
  std::shared_ptr<const Branch> first_;  // The first to fork; recipes start from it.
  size_t whole_bytes_ = 0;
  size_t recipe_bytes_ = 0;
  uint64_t nodes_ = 0;
  Cost upper_ = 0;
  // Bounds on the branch at hand, and on all that was given up.
  Cost busy_ = kForbidden;
  Cost abandoned_ = kForbidden;
};

}  // namespace

Searched Search(Part& part, const SearchOptions& options, Budget& budget) {
  if (part.problem.node_count > kMostEnumerated) return Searcher(part, options, budget).Run();
  part.proof.Enumerate();
  const Cost optimum = Enumerate(part.problem, part.best, budget);
  if (options.listener) options.listener(optimum, optimum, part.best);
  return {optimum, optimum};
}

}  // namespace cubicut
