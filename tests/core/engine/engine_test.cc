#include "core/engine/engine.h"

#include <gtest/gtest.h>

#include <functional>
#include <utility>

#include "core/engine/run.h"
#include "core/model/unsound.h"
#include "core/relaxation/relaxation.h"
#include "tests/core/support/instances.h"
#include "tests/core/support/promises.h"

namespace cubicut::testing {
namespace {

// Far too hard to solve in a test.
InstanceData HardData() {
  Dice dice(1);
  return Draw({60, 3, 1, 0.05, 0, 50}, dice);
}

// Sets a flag at the first progress event from the bounds or the search.
class Interrupter : public Collector {
 public:
  explicit Interrupter(std::atomic<bool>& flag) : flag_(flag) {}
  void OnProgress(const Progress& progress) override {
    if (progress.rule == "bounds" || progress.rule == "exact") flag_ = true;
  }

 private:
  std::atomic<bool>& flag_;
};

class AgainstCbc : public ::testing::TestWithParam<int> {};
INSTANTIATE_TEST_SUITE_P(Engine, AgainstCbc, ::testing::Values(15, 20, 25, 30));

TEST_P(AgainstCbc, KeepsThePromises) {
  const auto nodes = static_cast<uint32_t>(GetParam());
  for (uint32_t seed : Seeds(3)) {
    SCOPED_TRACE(seed);
    Dice dice(seed + 1000 * nodes);
    // The larger they are, the tamer they must be for CBC.
    const InstanceData data =
        Draw({nodes, 4, dice.OneOf({0.4, 1.0}), dice.OneOf({0.0, 12.0 / (nodes * nodes)}),
              static_cast<int>(nodes / 3 + 1), 20},
             dice);
    const double optimum = Price(data, SolveWithCbc(data));
    const auto solver = [&](const InstanceData& part) {
      return part.node_count <= 10 ? SolveExhaustively(part) : SolveWithProof(part);
    };
    for (RuleSet rules : {RuleSet::All(), RuleSet{Rule::kBounds}, RuleSet{Rule::kExact}}) {
      ExpectPromises(data, optimum, ReduceWith(data, rules), solver);
    }
    const Result solved = ReduceSparsely(data, {.solve = true});
    EXPECT_EQ(solved.summary.outcome, Outcome::kSolved);
    ExpectPromises(data, optimum, solved);
  }
}

void ExpectPromisesAtEveryStop(const InstanceData& data, const Options& options, int stops,
                               const Solver& solver) {
  const Instance instance = Checked(data);
  const double optimum = Price(data, solver(data));
  Collector ignored;
  Budget whole;
  RunEngine(instance, options, ignored, whole);
  // Early phases are short, so the stops lie closer there.
  for (uint64_t stop = 0; stop < static_cast<uint64_t>(stops); ++stop) {
    SCOPED_TRACE(stop);
    Budget budget;
    budget.ExpireAt(whole.work() * stop * stop / stops / stops);
    Collector collector;
    Summary summary = RunEngine(instance, options, collector, budget);
    EXPECT_TRUE(stop > 0 || summary.outcome != Outcome::kReduced);
    ExpectPromises(data, optimum, std::move(collector).Finish(summary), solver);
  }
}

TEST(Engine, KeepsThePromisesWhereverItStops) {
  for (uint32_t seed : Seeds(30)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    ExpectPromisesAtEveryStop(DrawAwkward(9, dice), {.rules = RuleSet::Paper()}, 20,
                              SolveExhaustively);
    ExpectPromisesAtEveryStop(DrawAwkward(9, dice), {.rules = {Rule::kBounds}}, 20,
                              SolveExhaustively);
  }
}

TEST(Engine, KeepsThePromisesWhereverItsSearchStops) {
  for (uint32_t seed : Seeds(3)) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const InstanceData data = Draw({16, 3, 1, 0.15, 0, 20}, dice);
    ExpectPromisesAtEveryStop(data, {.rules = {Rule::kExact}}, 10, SolveWithProof);
    ExpectPromisesAtEveryStop(data, {.solve = true}, 10, SolveWithProof);
  }
}

TEST(Engine, KeepsThePromisesWhereverItStopsOnALargeGrid) {
  Dice dice(Seeds(1)[0]);
  ExpectPromisesAtEveryStop(DrawGrid(54, true, dice), {}, 6, SolveWithProof);
}

// A hard core with frustrated triangles on stalks of many strengths, which come off as the gap
// shrinks. With so little work, bounds and search give up often and take turns on what is left.
std::pair<InstanceData, Result> ReduceWithLittleWork(uint32_t core, uint32_t seed) {
  Dice dice(seed);
  InstanceData data = Draw({core, 3, 1, 0, 0, 50}, dice);
  for (uint32_t v = core; v < 9 * core; data.node_count = v += 3) {
    AddTerm(data, {{v % core, v}, 5.0 * v});
    AddTerm(data, {{v, v + 1}, -2});
    AddTerm(data, {{v, v + 2}, -2});
    AddTerm(data, {{v + 1, v + 2}, 3});
  }
  Budget budget;
  Collector collector;
  const Summary summary = RunEngine(Checked(data), {.rules = {Rule::kBounds, Rule::kExact}},
                                    collector, budget, {0, uint64_t{core} * core * core * 100, 0});
  return {data, std::move(collector).Finish(summary)};
}

TEST(Engine, KeepsThePromisesWhenItsWorkRunsOut) {
  int unfinished = 0;
  for (uint32_t seed : Seeds(10)) {
    SCOPED_TRACE(seed);
    const auto [data, result] = ReduceWithLittleWork(22, seed);
    unfinished += result.summary.outcome == Outcome::kReduced ? 1 : 0;
    ExpectPromises(data, Price(data, SolveWithProof(data)), result, SolveWithProof);
  }
  EXPECT_GT(unfinished, 0);
}

TEST(Engine, AllRulesNeverDoWorseThanThePaper) {
  for (uint32_t seed : Seeds(30)) {
    Dice dice(seed);
    const InstanceData data = Draw({25, 4, dice.OneOf({0.15, 0.3}), 0.3, 1, 5}, dice);
    RuleSet unfinished = RuleSet::All();
    unfinished.Remove({Rule::kExact});
    EXPECT_LE(ReduceWith(data, unfinished).summary.open_edges,
              ReduceWith(data, RuleSet::Paper()).summary.open_edges)
        << seed;
  }
}

TEST(Engine, IsRepeatableAndItsGapOnlyCloses) {
  Dice dice(1);
  const Instance instance = Checked(Draw({22, 3, 1, 0.1, 0, 50}, dice));
  const Result first = Reduce(instance);
  const Result second = Reduce(instance);
  EXPECT_EQ(first.fixed, second.fixed);
  EXPECT_EQ(first.subproblems, second.subproblems);
  EXPECT_EQ(first.summary.clusters, second.summary.clusters);
  ASSERT_FALSE(first.history.empty());
  Bounds last = {-kInf, kInf};
  for (const Progress& progress : first.history) {
    EXPECT_GE(progress.bounds.value().lower, last.lower);
    EXPECT_LE(progress.bounds.value().upper, last.upper);
    last = progress.bounds.value();
  }
}

TEST(Engine, GivesAClusteringAndAGapAtItsTimeLimit) {
  const Result result =
      Reduce(Checked(HardData()), {.time_limit = absl::ZeroDuration(), .solve = true});
  EXPECT_EQ(result.summary.outcome, Outcome::kTimeLimit);
  EXPECT_LT(result.summary.bounds.value().lower, result.summary.bounds.value().upper);
  EXPECT_LT(result.summary.bounds.value().upper, 0);
}

TEST(Engine, StopsAndCancelsOnRequest) {
  const Instance instance = Checked(HardData());
  Interrupts stopping;
  Interrupter stopper(stopping.stop);
  EXPECT_EQ(Reduce(instance, {.solve = true}, stopper, stopping)->outcome, Outcome::kTimeLimit);
  Interrupts cancelling;
  Interrupter canceller(cancelling.cancel);
  EXPECT_TRUE(absl::IsCancelled(Reduce(instance, {.solve = true}, canceller, cancelling).status()));
}

TEST(Engine, ReturnsAFaultOfItsOwnAsInternal) {
  struct Faulty : Collector {
    void OnFixed(Fixed /*fixed*/) override { CheckBounds(1, 0); }
  } faulty;
  const Instance instance = Checked(MakeData(2, {{{0, 1}, -1}}));
  EXPECT_TRUE(absl::IsInternal(Reduce(instance, {}, faulty, Interrupts()).status()));
}

InstanceData LongData(uint32_t nodes, const std::function<CostOn(uint32_t)>& edge_of) {
  InstanceData data = MakeData(nodes, {});
  for (uint32_t v = 1; v < nodes; ++v) AddTerm(data, edge_of(v));
  return data;
}

TEST(Engine, NeedsNoDeepStackOnAPathOfAMillionNodes) {
  constexpr uint32_t kNodes = 1'000'000;
  const Instance path = Checked(LongData(kNodes, [](uint32_t v) {
    return CostOn{{v - 1, v}, -1};
  }));
  for (RuleSet rules : {RuleSet::All(), RuleSet{Rule::kEdgeJoin}}) {
    const Summary summary = Reduce(path, {.rules = rules}).summary;
    EXPECT_EQ(summary.outcome, Outcome::kSolved);
    EXPECT_EQ(summary.offset, 1.0 - kNodes);
  }
}

// Work is counted, not timed.
TEST(Engine, WorkStaysLinearOnChainsAndStars) {
  const std::vector<std::function<CostOn(uint32_t)>> shapes = {
      [](uint32_t v) {
        return CostOn{{v - 1, v}, -1};
      },  // Each join enables the next.
      [](uint32_t v) {
        return CostOn{{0, v}, v % 3 == 0 ? 1.0 : -1.0};
      },
      // Two hubs that share all leaves.
      [](uint32_t v) {
        return CostOn{{v % 2, 2 + v / 2}, -1.0 - v % 3};
      }};
  for (const auto& shape : shapes) {
    for (RuleSet rules :
         {RuleSet::Paper(), RuleSet{Rule::kPairSubgraph}, RuleSet{Rule::kEdgeJoin}}) {
      const auto work = [&](uint32_t nodes) {
        Budget budget;
        Collector collector;
        RunEngine(Checked(LongData(nodes, shape)), {.rules = rules}, collector, budget);
        return budget.work();
      };
      EXPECT_LT(work(8000), 6 * work(2000));
    }
  }
}

// As in the subproblems that a run hands back, and in many a user's file.
TEST(Engine, TakesAHugeRepulsionAsItTakesAnInfiniteOne) {
  Dice dice(1);
  InstanceData data = DrawGrid(30, false, dice);
  const auto unit_with = [&](double never) {
    for (size_t e = 0; e < data.edge_costs.size(); e += 4) data.edge_costs[e] = never;
    const Problem problem = ExactProblem(data);
    Budget budget;
    return Relaxation(problem, {}, budget).unit() /
           static_cast<double>(problem.TotalAttraction(budget));
  };
  const double unit = unit_with(kInf);
  EXPECT_NEAR(unit_with(1e6), unit, unit / 100);
}

}  // namespace
}  // namespace cubicut::testing
