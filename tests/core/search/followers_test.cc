// The followers against every clustering. The rule holds for any reduced costs, so those are drawn.

#include "core/search/followers.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "tests/core/support/problems.h"

namespace cubicut::testing {
namespace {

struct Setting {
  Problem problem;
  Labels best;
  std::vector<Cost> reduced;
};

// Two or three clusters, whose reduced costs mostly agree with them.
Setting DrawSetting(uint32_t nodes, Dice& dice) {
  InstanceData data = Draw(
      {nodes, 1, dice.OneOf({0.6, 1.0}), dice.OneOf({0.0, 0.3, 0.6}), 1, dice.OneOf({2, 5})}, dice);
  Setting setting;
  for (uint32_t v = 0; v < nodes; ++v) setting.best.push_back(NodeId{dice.OneOf({0U, 0U, 0U, 1U})});
  setting.best[0] = setting.best[1] = NodeId{0};
  setting.best.back() = NodeId{dice.OneOf({1U, 2U})};
  setting.problem = ExactProblem(data);
  for (EdgeId e : setting.problem.edge_ids()) {
    const auto [u, v] = setting.problem.edges[e];
    const bool apart = setting.best[u] != setting.best[v];
    if (apart && dice.Chance(0.7)) setting.problem.edge_costs[e] *= -1;
    setting.reduced.push_back(Cost{apart ? 10 : -10} * dice.Between(-1, u < 2 ? 9 : 4));
  }
  for (Cost& cost : setting.problem.triple_costs) cost *= dice.OneOf({-2, 1, 2});
  return setting;
}

Cost SlackOf(const Setting& setting, const Labels& labels) {
  Cost slack = 0;
  for (EdgeId e : setting.problem.edge_ids()) {
    const auto [u, v] = setting.problem.edges[e];
    slack +=
        labels[u] == labels[v] ? Repulsion(setting.reduced[e]) : Attraction(setting.reduced[e]);
  }
  return slack;
}

bool NoMoveGains(const Problem& problem, const Labels& labels) {
  Budget budget;
  const Cost cost = problem.Evaluate(labels, budget);
  for (NodeId v : problem.node_ids()) {
    Labels moved = labels;
    for (NodeId label : Ids<NodeId>(std::ranges::max(labels) + 1)) {
      moved[v] = label;
      if (problem.Evaluate(moved, budget) < cost) return false;
    }
  }
  return true;
}

// The least slack of such a clustering that keeps 0 and 1 together, and v away from them.
Cost LeastSlackToStray(const Setting& setting, NodeId v) {
  Cost least = kForbidden;
  Labels labels(setting.problem.node_count);
  ForEachClustering(labels, 0, 0, [&] {
    if (labels[0] != labels[1] || labels[v] == labels[0]) return;
    const Cost slack = SlackOf(setting, labels);
    if (slack < least && NoMoveGains(setting.problem, labels)) least = slack;
  });
  return least;
}

TEST(Followers, StrayInNoStableClusteringBelowTheGapWhereverTheyStop) {
  size_t thanks_to_the_gap = 0;
  size_t with_triples = 0;
  for (uint32_t seed : Seeds(1500)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    const Setting setting = DrawSetting(7, dice);
    const Problem& problem = setting.problem;
    const Graph variables(problem.node_count, problem.edges, budget);
    const auto follows = [&](NodeId v, Cost gap) {
      UnionFind joined(problem.node_count);
      joined.Unite(NodeId{0}, NodeId{1});
      JoinFollowers(problem, variables, setting.reduced, gap, setting.best, joined, budget);
      return joined.Find(v) == 0;
    };
    for (NodeId v : problem.node_ids()) {
      if (v < 2 || setting.best[v] != 0) continue;
      const Cost least = LeastSlackToStray(setting, v);
      if (least == kForbidden) continue;
      ForEachStop(12, budget, [&] { EXPECT_FALSE(follows(v, least + 1)) << v; });
      if (least == 0 || !follows(v, least)) continue;
      ++thanks_to_the_gap;
      with_triples += problem.triples.empty() ? 0 : 1;
    }
  }
  EXPECT_GT(thanks_to_the_gap, with_triples);
  EXPECT_GT(with_triples, 0);
}

constexpr int kRows = 48;
constexpr int kColumns = 80;

bool IsLeft(uint32_t v) { return v % kColumns < kColumns / 2; }

// One cluster of pixels that attract those nearby, but hardly across the middle. So the clustering
// into two halves is stable.
Setting DrawHalves(Dice& dice) {
  InstanceData data = MakeData(kRows * kColumns, {});
  for (int v = 0; v < kRows * kColumns; ++v) {
    for (const auto& [down, right] : {std::pair(0, 1), {0, 2}, {1, -1}, {1, 0}, {1, 1}, {2, 0}}) {
      const int column = v % kColumns + right;
      if (column < 0 || column >= kColumns || v / kColumns + down >= kRows) continue;
      const auto a = static_cast<uint32_t>(v);
      const auto b = static_cast<uint32_t>(v + down * kColumns + right);
      AddTerm(data, {{a, b}, IsLeft(a) == IsLeft(b) ? 1.0 * dice.Between(-9, -5) : -0.5});
    }
  }
  Setting setting{ExactProblem(data), Labels(data.node_count), {}};
  setting.reduced = setting.problem.edge_costs;
  return setting;
}

// The gap is just above the slack of the halves, and above the attraction of any node.
TEST(Followers, SpreadFromGermsUpToAStableSeam) {
  size_t filled = 0;
  for (uint32_t seed : Seeds(10)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    Setting setting = DrawHalves(dice);
    const Problem& problem = setting.problem;
    const Graph variables(problem.node_count, problem.edges, budget);
    if (dice.Chance(0.5)) {
      // The first germ starts here, and has just v across the seam.
      const NodeId v{static_cast<uint32_t>(kColumns * dice.Between(3, kRows - 4) + kColumns / 2)};
      for (const auto [u, e] : variables.arcs(v)) setting.reduced[e] *= u == v - 1 ? 130 : 0;
    }
    Labels halves;
    for (NodeId v : problem.node_ids()) halves.push_back(NodeId{IsLeft(v) ? 0U : 1U});
    ForEachStop(4, budget, [&] {
      UnionFind joined(problem.node_count);
      JoinFollowers(problem, variables, setting.reduced, SlackOf(setting, halves) + 1, setting.best,
                    joined, budget);
      for (NodeId v : problem.node_ids()) ASSERT_EQ(IsLeft(v), IsLeft(joined.Find(v))) << v;
      filled += !budget.expired() && joined.unions() > 0.9 * problem.node_count ? 1 : 0;
    });
  }
  EXPECT_GT(filled, 1);
}

}  // namespace
}  // namespace cubicut::testing
