// The followers against every clustering. The rule holds for any reduced costs, so those are drawn.

#include "core/search/followers.h"

#include <gtest/gtest.h>

#include <algorithm>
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

TEST(Followers, StrayInNoStableClusteringBelowTheGap) {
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
      EXPECT_FALSE(follows(v, least + 1)) << v;
      if (least == 0 || !follows(v, least)) continue;
      ++thanks_to_the_gap;
      with_triples += problem.triples.empty() ? 0 : 1;
    }
  }
  EXPECT_GT(thanks_to_the_gap, with_triples);
  EXPECT_GT(with_triples, 0);
}

}  // namespace
}  // namespace cubicut::testing
