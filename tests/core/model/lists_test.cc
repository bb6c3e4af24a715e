// The fast ways to handle many lists of nodes that must be apart, against the plain ones.

#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <vector>

#include "core/heuristics/clusters.h"
#include "core/model/loads.h"
#include "tests/core/support/instances.h"

namespace cubicut::testing {
namespace {

constexpr uint32_t kNodes = 60;

// Lists with numbers of up to 32 bits. Most have one node, so that many nodes still fit together.
Loads DrawLists(Dice& dice) {
  Loads loads;
  loads.lists.resize(kNodes);
  const uint32_t count = dice.OneOf({30, 3000});
  const uint32_t gap = dice.OneOf({1U, UINT32_MAX / count});
  for (uint32_t list = 0; list < count; ++list) {
    const uint32_t first = dice.Between(0, kNodes - 1);
    const uint32_t end = dice.Chance(0.002) ? kNodes : first + (dice.Chance(0.1) ? 2 : 1);
    for (uint32_t v = first; v < std::min(end, kNodes); ++v) loads.lists[v].push_back(list * gap);
  }
  return loads;
}

bool ShareAList(const Loads& loads, NodeId u, NodeId v) {
  std::vector<uint32_t> both;
  std::ranges::set_intersection(loads.lists[u], loads.lists[v], std::back_inserter(both));
  return !both.empty();
}

TEST(Lists, ClashOnTheSameEdgesHoweverTheyAreCompared) {
  for (uint32_t seed : Seeds(10)) {
    Dice dice(seed);
    Budget budget;
    const Loads loads = DrawLists(dice);
    Loads shared = loads;
    shared.DropIdleLimits();
    std::vector<Edge> edges;
    std::vector<bool> expected;
    for (NodeId u : Ids<NodeId>(kNodes)) {
      for (uint32_t v = u + 1; v < kNodes; ++v) {
        edges.push_back({u, NodeId{v}});
        expected.push_back(ShareAList(loads, u, NodeId{v}));
      }
    }
    EXPECT_EQ(loads.Clashes(edges, budget), expected) << seed;
    EXPECT_EQ(shared.Clashes(edges, budget), expected) << seed;
    EXPECT_LT(shared.ListCount(), loads.ListCount()) << seed;
  }
}

TEST(Lists, StayInOrderWhenTheyAreGathered) {
  for (uint32_t seed : Seeds(10)) {
    Dice dice(seed);
    const Loads loads = DrawLists(dice);
    Loads::Lists all;
    for (const Loads::Lists& own : loads.lists) all.insert(all.end(), own.begin(), own.end());
    std::ranges::sort(all);
    EXPECT_EQ(loads.Gathered(Labels(kNodes), 1).lists[0], all) << seed;
    EXPECT_TRUE(std::ranges::is_sorted(loads.ListEntries())) << seed;
  }
}

TEST(Lists, BarANodeFromJustTheClustersOfItsRivalsAsNodesMove) {
  int admitted = 0;
  int barred = 0;
  for (uint32_t seed : Seeds(10)) {
    Dice dice(seed);
    Budget budget;
    const Loads loads = DrawLists(dice);
    Clusters clusters(loads, Labels(kNodes), budget);
    const auto any = [&] { return static_cast<NodeId>(dice.Between(0, kNodes - 1)); };
    for (int move = 0; move < 500; ++move) {
      const NodeId v = any();
      const NodeId label = dice.Chance(0.5) ? clusters[any()] : any();
      bool fits = true;
      for (NodeId u : Ids<NodeId>(kNodes)) {
        fits &= u == v || clusters[u] != label || !ShareAList(loads, u, v);
      }
      ASSERT_EQ(clusters.Admits(v, label), fits) << seed;
      ++(fits ? admitted : barred);
      clusters.Move(v, label);
    }
  }
  EXPECT_GT(admitted, 100);
  EXPECT_GT(barred, 100);
}

}  // namespace
}  // namespace cubicut::testing
