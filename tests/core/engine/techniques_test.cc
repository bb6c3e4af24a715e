// What each technique declares that it supports, against the manual and against whole runs.

#include "tests/core/support/techniques.h"

#include <gtest/gtest.h>

#include <fstream>
#include <set>
#include <string>

#include "core/engine/run.h"
#include "tests/core/support/instances.h"

namespace cubicut::testing {
namespace {

TEST(Techniques, TheManualSaysWhatEachSupports) {
  std::ifstream manual(CUBICUT_DOCS "/techniques.md");
  std::vector<std::string> rows;
  for (std::string line; std::getline(manual, line) && line != "## What each earns";) {
    if (line.starts_with("| `")) rows.push_back(line);
  }
  std::vector<std::string> declared;
  for (const Technique& technique : AllTechniques()) {
    std::string& row = declared.emplace_back("| `" + std::string(technique.name) + "` |");
    for (Features feature : {kTriples, kRepulsion, kLimits, kLiftedEdges, kProof}) {
      row += technique.Unsupported(feature) == 0 ? " Yes |" : " No |";
    }
  }
  EXPECT_EQ(rows, declared);
}

// The names of those that run on a noisy grid with triples.
std::set<std::string_view> ThoseThatRun(const Options& options, std::string_view off = "") {
  Dice dice(1);
  InstanceData data = DrawGrid(24, true, dice);
  for (double& cost : data.edge_costs) cost += dice.Between(-150, 150);
  Budget budget;
  budget.tallies().SwitchOff(std::string(off));
  const WorkCap cap(budget, 30'000'000);
  Collector collector;
  RunEngine(Checked(data), options, collector, budget, {.bounds = 0, .per_term = 1000});
  std::set<std::string_view> names;
  for (const Technique& technique : AllTechniques()) {
    if (budget.tallies()[technique.name].calls > 0) names.insert(technique.name);
  }
  return names;
}

TEST(Techniques, NoneRunsInAProofThatHasNoStepForIt) {
  const std::set<std::string_view> plain = ThoseThatRun({});
  const std::set<std::string_view> proving = ThoseThatRun({.proof = true});
  int dropped = 0;
  for (const Technique& technique : AllTechniques()) {
    if (technique.Unsupported(kProof) == 0) continue;
    EXPECT_FALSE(proving.contains(technique.name)) << technique.name;
    dropped += plain.contains(technique.name) ? 1 : 0;
  }
  EXPECT_GT(dropped, 4);
}

TEST(Techniques, NoneRunsOnceItIsSwitchedOff) {
  const std::set<std::string_view> all = ThoseThatRun({});
  EXPECT_GT(all.size(), 15);
  for (std::string_view name : all) EXPECT_FALSE(ThoseThatRun({}, name).contains(name)) << name;
}

}  // namespace
}  // namespace cubicut::testing
