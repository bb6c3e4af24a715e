// Every row that a family finds, against every clustering of its nodes.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <string>

#include "core/heuristics/local_search.h"
#include "core/relaxation/certificate.h"
#include "core/relaxation/detours.h"
#include "core/search/part.h"
#include "core/search/search.h"
#include "tests/core/support/problems.h"

namespace cubicut::testing {
namespace {

std::vector<NodeId> NodesOf(const Relaxation& relaxation, Variable v) {
  if (v >= 0) {
    const Edge& edge = relaxation.graph().edge(static_cast<EdgeId>(v));
    return {edge.u, edge.v};
  }
  const Problem& problem = relaxation.problem();
  const auto nodes = problem.Nodes(problem.triples[relaxation.factors().TripleOf(v)]);
  return {nodes.begin(), nodes.end()};
}

// Returns false for a row with too many nodes to try.
bool ExpectRowHolds(const Relaxation& relaxation, size_t r) {
  const Problem& problem = relaxation.problem();
  std::map<NodeId, size_t> place;
  // Whether a cluster is connected depends on all nodes.
  for (NodeId v : Ids<NodeId>(problem.needs_links() ? problem.node_count : 0)) place[v] = v;
  std::vector<std::pair<std::vector<size_t>, float>> terms;
  for (const Term& term : relaxation.rows().TermsOf(r)) {
    terms.push_back({{}, term.factor});
    for (NodeId v : NodesOf(relaxation, term.variable)) {
      terms.back().first.push_back(place.try_emplace(v, place.size()).first->second);
    }
  }
  if (place.size() > 7) return false;
  float most = 0;
  Labels labels(place.size());
  std::vector<NodeId> members(place.size());
  for (const auto& [v, k] : place) members[k] = v;
  const Loads loads = problem.loads.Of(members);
  Budget budget;
  ForEachClustering(labels, 0, 0, [&] {
    if (problem.needs_links() && problem.Evaluate(labels, budget) == kForbidden) return;
    const Loads sums = loads.Gathered(labels, labels.size());
    if (std::ranges::any_of(labels, [&](NodeId label) { return sums.Overloaded(label); })) return;
    float sum = 0;
    for (const auto& [nodes, factor] : terms) {
      const NodeId label = labels[nodes[0]];
      sum += label == labels[nodes[1]] && label == labels[nodes.back()] ? factor : 0;
    }
    most = std::max(most, sum);
  });
  EXPECT_LE(most, relaxation.rows().rows[r].limit);
  return true;
}

Problem DrawForFamilies(uint32_t kind, Dice& dice) {
  if (kind == 0) return ExactProblem(Draw({9, 3, dice.OneOf({0.9, 1.0}), 1, 0, 9}, dice));
  if (kind == 1) return ExactProblem(Draw({10, 3, 0.9, 0.8, 0, 9}, dice));
  if (kind == 2) return ExactProblem(Draw({12, 3, 1, 0, 0, 9}, dice));
  if (kind == 3) return ExactProblem(Draw({50, 3, 0.17, 0, 0, 9}, dice));
  if (kind == 8) return ExactProblem(DrawLiftedGrid(3, 2, dice));
  if (kind == 9) return ExactProblem(DrawAssignment(3, 4, 0.9, dice));
  if (kind >= 6) return DrawWithLoads(kind == 6 ? 7 : 20, dice);
  InstanceData data = DrawEditing(100, dice);
  if (kind == 5) data.repulsion = 0.01;
  return ExactProblem(data);
}

std::string FamilyInTestName(const ::testing::TestParamInfo<size_t>& info) {
  std::string name(kRowFamilies[info.param].name);
  std::ranges::replace(name, '-', '_');
  return name;
}

class EachFamily : public ::testing::TestWithParam<size_t> {};
INSTANTIATE_TEST_SUITE_P(Rows, EachFamily, ::testing::Range<size_t>(0, kRowFamilies.size()),
                         FamilyInTestName);

TEST_P(EachFamily, HoldsForEveryClustering) {
  size_t tried = 0;
  for (uint32_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = DrawForFamilies(seed % 10, dice);
    Relaxation relaxation(problem, {}, budget);
    relaxation.Extend();
    for (int round = 0; round < 6; ++round) {
      relaxation.Sweep(8);
      relaxation.TidyRows();
      const size_t first = relaxation.rows().size();
      const size_t added = kRowFamilies[GetParam()].add(relaxation, random, budget);
      ASSERT_EQ(relaxation.rows().size(), first + added);
      for (size_t r = first; r < first + std::min<size_t>(added, 12); ++r) {
        tried += ExpectRowHolds(relaxation, r) ? 1 : 0;
      }
      AddRows(relaxation, Strength::kBasic, random, budget);
    }
  }
  EXPECT_GT(tried, 0);
}

TEST(LoadTrees, HoldForEveryClusteringThatObeysTheLimits) {
  size_t weighted = 0;
  for (uint32_t seed : Seeds(100)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = DrawWithLoads(7, dice);
    Relaxation relaxation(problem, {}, budget);
    for (int round = 0; round < 3; ++round) {
      relaxation.TidyRows();
      AddLoadTrees(relaxation, random, budget);
      relaxation.Sweep(4);
    }
    for (size_t r = 0; r < relaxation.rows().size(); ++r) ExpectRowHolds(relaxation, r);
    for (const Term& term : relaxation.rows().terms) {
      ASSERT_LE(term.factor, kLargestFactor);
      weighted += term.factor > 1 ? 1 : 0;
    }
  }
  EXPECT_GT(weighted, 0);
}

TEST(PairLoads, HoldForEveryClusteringThatObeysTheLimitsWhereverTheyStop) {
  std::array<size_t, 2> rows = {};  // With factors of 1 alone, and with others.
  for (uint32_t seed : Seeds(60)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem =
        ExactProblem(With(dice.Between(2, 7), Draw({7, 1, 1, 0.9, 4, 4}, dice), dice));
    Relaxation relaxation(problem, {}, budget);
    relaxation.Extend();
    relaxation.Sweep(4);
    const WorkCap cap(budget, dice.Between(1, 2000));
    AddPairLoads(relaxation, random, budget);
    for (size_t r = 0; r < relaxation.rows().size(); ++r) {
      EXPECT_TRUE(ExpectRowHolds(relaxation, r));
      ++rows[relaxation.rows().TermsOf(r).back().factor == -1 ? 0 : 1];
    }
  }
  EXPECT_GT(std::ranges::min(rows), 0);
}

TEST(Separators, HoldForEveryConnectedClustering) {
  size_t with_trees = 0;
  for (uint32_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = ExactProblem(DrawLiftedGrid(3, 3, dice));
    Relaxation relaxation(problem, {}, budget);
    for (int round = 0; round < 5; ++round) {
      with_trees +=
          AddSeparators(relaxation, random, budget) > 0 && relaxation.rows().rows.back().limit > 0;
      relaxation.Sweep(2);
    }
    // Each connected clustering is the components of some of the links.
    std::vector<Edge> links;
    for (EdgeId e : problem.edge_ids()) {
      if (problem.IsLink(e)) links.push_back(problem.edges[e]);
    }
    for (uint32_t chosen = 0; chosen < 1U << links.size(); ++chosen) {
      UnionFind clusters(problem.node_count);
      for (size_t k = 0; k < links.size(); ++k) {
        if ((chosen >> k & 1) != 0) clusters.Unite(links[k].u, links[k].v);
      }
      for (size_t r = 0; r < relaxation.rows().size(); ++r) {
        float spare = relaxation.rows().rows[r].limit;
        for (const Term& term : relaxation.rows().TermsOf(r)) {
          const auto [u, v] = relaxation.graph().edge(static_cast<EdgeId>(term.variable));
          spare -= clusters.Find(u) == clusters.Find(v) ? term.factor : 0;
        }
        if (spare < 0) FAIL() << "row " << r << " fails for the links " << chosen;
      }
    }
  }
  EXPECT_GT(with_trees, 0);
}

// Holds rows of any length to the form of the proof: a simple path, less the edge between its ends.
void ExpectCycle(const Relaxation& relaxation, size_t r) {
  const std::span<const Term> terms = relaxation.rows().TermsOf(r);
  std::map<NodeId, int> degree;
  UnionFind path(relaxation.graph().node_count());
  for (const Term& term : terms) {
    const std::vector<NodeId> ends = NodesOf(relaxation, term.variable);
    for (NodeId v : ends) ++degree[v];
    if (term.factor == 1) path.Unite(ends[0], ends[1]);
  }
  for (const auto& [v, count] : degree) EXPECT_EQ(count, 2);
  EXPECT_EQ(path.unions(), terms.size() - 1);
  EXPECT_EQ(std::ranges::count(terms, -1.0F, &Term::factor), 1);
  EXPECT_EQ(relaxation.rows().rows[r].limit, terms.size() - 2);
}

TEST(Detours, AreCyclesWhateverTheGuide) {
  size_t tried = 0;
  size_t crossing = 0;
  for (uint32_t seed : Seeds(12)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    const Problem problem = ExactProblem(seed % 2 == 0 ? DrawGrid(12, seed % 4 == 0, dice)
                                                       : Draw({80, 3, 0.08, 0, 0, 9}, dice));
    Labels guide = problem.Singletons();
    Descend(Incidence(problem, budget), guide, random, budget);
    Relaxation relaxation(problem, {}, budget, &guide);
    ASSERT_NE(relaxation.guide(), nullptr);
    for (int round = 0; round < 4; ++round) {
      relaxation.TidyRows();
      const size_t first = relaxation.rows().size();
      const size_t added = AddDetours(relaxation, random, budget).added;
      ASSERT_EQ(relaxation.rows().size(), first + added);
      for (size_t r = first; r < first + added; ++r) {
        ExpectCycle(relaxation, r);
        if (r < first + 12) tried += ExpectRowHolds(relaxation, r) ? 1 : 0;
        crossing += relaxation.rows().TermsOf(r)[0].factor == 1 ? 1 : 0;
      }
      relaxation.Sweep(4);
      for (NodeId& label : guide) {
        if (dice.Between(0, 3) == 0) label = guide[dice.Between(0, 2)];
      }
    }
  }
  EXPECT_GT(tried, 0);
  EXPECT_GT(crossing, 0);
}

TEST(Detours, ProveMostOfAnOptimumWithoutASweep) {
  for (uint32_t seed : Seeds(4)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Random random(seed);
    Budget budget;
    Part part{ExactProblem(DrawGrid(24, false, dice)), {}, {}};
    const Cost optimum = Search(part, {}, budget).upper;
    Relaxation relaxation(part.problem, {}, budget, &part.best);
    const WideCost before = Certificate(relaxation, budget).bound;
    AddDetours(relaxation, random, budget);
    const WideCost after = Certificate(relaxation, budget).bound;
    EXPECT_TRUE(after <= optimum && optimum - after < (optimum - before) / 3);
  }
}

TEST(Rows, StayTrueThroughJoinsAndCuts) {
  size_t on_triples = 0;
  for (uint32_t seed : Seeds(40)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Budget budget;
    Part part{ExactProblem(Draw({9, 3, dice.OneOf({0.8, 1.0}), 1, 0, 9}, dice)), {}, {}};
    Relaxation before(part.problem, {}, budget);
    Ascend(before, 4, 8, budget);
    part.warm = before.Save([](EdgeId /*e*/) { return true; });
    Fixings fixings(part.problem);
    for (uint32_t v : {0, 1})
      fixings.joined.Unite(NodeId{v}, static_cast<NodeId>(dice.Between(2, 8)));
    fixings.cut.push_back(static_cast<EdgeId>(part.problem.edges.size() - 1));
    fixings.cut_triples.push_back(static_cast<TripleId>(part.problem.triples.size() / 2));
    Step step(part, part.problem, fixings, {}, budget);
    for (size_t k = 0; k < step.pieces().size(); ++k) {
      const Part next = step.Take(k);
      const Problem& problem = next.problem;
      const Relaxation relaxation(problem, next.warm, budget);
      const Rows& rows = relaxation.rows();
      on_triples +=
          std::ranges::count_if(rows.terms, [](const Term& term) { return term.variable < 0; });
      Labels labels(problem.node_count);
      ForEachClustering(labels, 0, 0, [&] {
        if (problem.Evaluate(labels, budget) == kForbidden) return;
        for (size_t r = 0; r < rows.size(); ++r) {
          float sum = 0;
          for (const Term& term : rows.TermsOf(r)) {
            const std::vector<NodeId> nodes = NodesOf(relaxation, term.variable);
            const NodeId label = labels[nodes[0]];
            sum += label == labels[nodes[1]] && label == labels[nodes.back()] ? term.factor : 0;
          }
          ASSERT_LE(sum, rows.rows[r].limit);
        }
      });
    }
  }
  EXPECT_GT(on_triples, 0);
}

}  // namespace
}  // namespace cubicut::testing
