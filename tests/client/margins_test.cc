#include "client/report/margins.h"

#include <cmath>
#include <numeric>
#include <random>

#include "client/report/cluster_search.h"
#include "client/report/cut_nodes.h"
#include "gtest/gtest.h"

namespace cubicut::cli {
namespace {

// Sparse, with triples, repulsion, and infinite costs that `labels` keeps.
InstanceData DataAround(const std::vector<uint32_t>& labels, std::mt19937& random) {
  const auto whole = [&random](int least, int most) {
    return static_cast<double>(least + static_cast<int>(random() % (most - least + 1)));
  };
  InstanceData data;
  data.node_count = labels.size();
  data.repulsion = whole(0, 2);
  for (uint32_t u = 0; u < labels.size(); ++u) {
    data.node_weights.push_back(whole(0, 3));
    for (uint32_t v = 0; v < u; ++v) {
      if (random() % 3 != 0) continue;
      const double infinite = labels[u] == labels[v] ? -INFINITY : INFINITY;
      data.edge_nodes.insert(data.edge_nodes.end(), {u, v});
      data.edge_costs.push_back(random() % 6 == 0 ? infinite : whole(-9, 9));
      if (v == 0 || random() % 2 == 0) continue;
      data.triple_nodes.insert(data.triple_nodes.end(), {u, v, v - 1});
      data.triple_costs.push_back(infinite > 0 && random() % 3 == 0 ? infinite : whole(-9, 9));
    }
  }
  return data;
}

// Weights in, sizes and lists that `labels` keeps. Sometimes a list stands many times.
void AddLoads(const std::vector<uint32_t>& labels, std::mt19937& random, InstanceData& data) {
  std::vector<uint64_t> sizes(labels.size());
  for (uint32_t label : labels) {
    data.in_weights.push_back(static_cast<double>(random() % 4));
    sizes[label] += data.node_sizes.emplace_back(random() % 3);
  }
  if (random() % 2 == 0) data.max_size = std::ranges::max(sizes) + random() % 2;
  std::vector<uint32_t> list;
  for (uint32_t left = random() % 4; left > 0; --left) {
    list.clear();
    std::vector<bool> met(labels.size());
    for (uint32_t v = 0; v < labels.size(); ++v) {
      if (met[labels[v]] || random() % 2 == 0) continue;
      met[labels[v]] = true;
      list.push_back(v);
    }
    for (int copies = random() % 8 == 0 ? 64 : 1; copies > 0; --copies) data.apart.Add(list);
  }
}

TEST(Margins, AreThoseOfTryingEveryMove) {
  std::mt19937 random(1);
  for (int round = 0; round < 1500; ++round) {
    const uint32_t clusters = 1 + random() % 9;
    std::vector<uint32_t> labels(clusters + random() % 4);
    for (uint32_t v = 0; v < labels.size(); ++v) labels[v] = v < clusters ? v : random() % clusters;
    InstanceData data = DataAround(labels, random);
    if (round % 3 != 0) AddLoads(labels, random, data);
    const Instance instance = Instance::Create(data).value();
    const std::vector<Margin> margins = FindMargins(instance, labels, 2);
    for (uint32_t v = 0; v < labels.size(); ++v) {
      const auto rise = [&](uint32_t target) {
        std::vector<uint32_t> moved = labels;
        moved[v] = target;
        const bool stays = target == labels[v] ||
                           (target == clusters && std::ranges::count(labels, labels[v]) == 1);
        return stays ? INFINITY : (instance.Evaluate(moved) - instance.Evaluate(labels)) / 2;
      };
      double least = INFINITY;
      for (uint32_t target = 0; target <= clusters; ++target) least = std::min(least, rise(target));
      ASSERT_EQ(margins[v].rise, least) << round;
      ASSERT_EQ(rise(margins[v].alternative), least) << round;
      ASSERT_EQ(margins[v].alternative == labels[v], std::isinf(least)) << round;
    }
  }
}

TEST(Margins, CountTheLiftedEdgesThatOneNodeConnects) {
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    // A tree with long branches, a few more edges, and costs of which some are huge.
    InstanceData data;
    data.node_count = 2 + random() % 40;
    const auto any = [&] { return static_cast<uint32_t>(random() % data.node_count); };
    std::vector<uint32_t> labels(data.node_count);
    for (uint32_t v = 1; v < data.node_count; ++v) {
      labels[v] = random() % 20 == 0 ? 1 : 0;
      data.edge_nodes.insert(data.edge_nodes.end(), {v, random() % 2 == 0 ? v - 1 : any() % v});
      if (random() % 8 == 0) data.edge_nodes.insert(data.edge_nodes.end(), {any(), any()});
      data.lifted_nodes.insert(data.lifted_nodes.end(), {any(), any()});
      data.lifted_costs.push_back(random() % 20 == 0 ? -1e30 : any() - 20.0);
    }
    data.edge_costs.resize(data.edge_nodes.size() / 2);
    const Instance instance = Instance::Create(data).value();
    const std::vector<double> through = LiftedCostsThroughNodes(instance, labels);
    const std::vector<uint32_t> before = instance.ConnectedParts(labels);
    for (uint32_t v = 0; v < data.node_count; ++v) {
      std::vector<uint32_t> moved = labels;
      moved[v] = 2;
      const std::vector<uint32_t> after = instance.ConnectedParts(moved);
      double lost = 0;
      for (size_t k = 0; k < instance.lifted().size(); ++k) {
        const auto [a, b] = instance.lifted()[k];
        if (a == v || b == v || before[a] != before[b] || after[a] == after[b]) continue;
        lost += instance.lifted_costs()[k];
      }
      ASSERT_DOUBLE_EQ(through[v], lost) << round;
    }
  }
}

// Each shape makes the cheapest cluster hard to find in its own way, by the bits of `traits`.
constexpr uint32_t kSearchTraits = 64;
InstanceData SingletonsWithLoads(uint32_t nodes, uint32_t traits, std::mt19937& random) {
  const auto has = [traits](int bit) { return (traits >> bit & 1) != 0; };
  InstanceData data;
  data.node_count = nodes;
  data.repulsion = 1;
  if (has(0)) data.max_size = 10;
  std::vector<std::vector<uint32_t>> lists(has(1) ? 103 : 0);
  for (uint32_t v = 0; v < nodes; ++v) {
    // The light half is barred to itself, by its sizes or by its lists.
    const bool is_light = v % 2 == 0;
    const double out = 1 + static_cast<double>(random() % nodes);
    const double in = has(2) ? (nodes - out) * (nodes - out) : has(3) ? nodes - out : out;
    data.node_weights.push_back(is_light ? out : out + nodes);
    data.in_weights.push_back(is_light ? in : in + nodes);
    data.node_sizes.push_back(is_light ? 6 + random() % 4 : random() % 6);
    if (has(1)) lists[has(4) ? v % 100 : v % 2].push_back(v);
    if (has(1) && has(4) && is_light) lists[100 + v % 3].push_back(v);
    if (has(5) && v > 0) data.apart.Add(std::vector<uint32_t>{0, v});
  }
  for (const std::vector<uint32_t>& list : lists) data.apart.Add(list);
  return data;
}

// Finds the cheapest other cluster for each of the singletons, and returns the steps.
uint64_t SearchForAll(const InstanceData& data, std::vector<uint32_t>& found) {
  const Instance instance = Instance::Create(data).value();
  found.resize(data.node_count);
  std::iota(found.begin(), found.end(), 0);
  const ClusterLoads loads(instance, found, data.node_count);
  ClusterSearch search(loads);
  for (uint32_t v : search.Order(data.node_count)) {
    found[v] = search.Find(
        v, [](double) { return true; }, [v](uint32_t at) { return at == v; });
  }
  return search.steps();
}

TEST(ClusterSearch, FindsWhatTryingEveryClusterFinds) {
  std::mt19937 random(1);
  for (uint32_t traits = 0; traits < kSearchTraits; ++traits) {
    const InstanceData data = SingletonsWithLoads(150 + traits, traits, random);
    std::vector<std::vector<bool>> are_apart(data.node_count, std::vector<bool>(data.node_count));
    for (const std::span<const uint32_t> list : data.apart.Views()) {
      for (uint32_t u : list) {
        for (uint32_t v : list) are_apart[u][v] = true;
      }
    }
    std::vector<uint32_t> found;
    SearchForAll(data, found);
    for (uint32_t v = 0; v < data.node_count; ++v) {
      std::tuple<double, double, double, uint32_t> best = {INFINITY, 0, 0, kNone};
      for (uint32_t u = 0; u < data.node_count; ++u) {
        const uint64_t size = data.node_sizes[u] + data.node_sizes[v];
        if (u == v || are_apart[u][v] || size > data.max_size.value_or(size)) continue;
        best = std::min(
            best, {Repulsion(data).Between(v, u), data.node_weights[u], data.in_weights[u], u});
      }
      ASSERT_EQ(found[v], std::get<3>(best)) << traits;
    }
  }
}

TEST(ClusterSearch, TakesAboutLinearWork) {
  std::mt19937 random(1);
  for (uint32_t traits = 0; traits < kSearchTraits; ++traits) {
    std::vector<uint32_t> found;
    const uint64_t few = SearchForAll(SingletonsWithLoads(1000, traits, random), found);
    const uint64_t many = SearchForAll(SingletonsWithLoads(8000, traits, random), found);
    EXPECT_LE(many, 16 * few) << traits;  // Quadratic work would grow 64 times.
  }
}

}  // namespace
}  // namespace cubicut::cli
