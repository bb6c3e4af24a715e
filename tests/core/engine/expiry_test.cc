// A run that has expired only hands back what it has, which takes a few passes over the instance.
// These tests count the steps after expiry, so they need no clock.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "core/engine/run.h"
#include "tests/core/support/shapes.h"

namespace cubicut::testing {
namespace {

constexpr uint64_t kMostStepsPerTerm = 120;

// Stops one run in each range of steps for each term: up to 10, up to 30, and so on up to `last`.
void ExpectPromptEnds(const InstanceData& data, const Options& options, int last, Dice& dice) {
  const Instance instance = Checked(data);
  const uint64_t size = ListedSize(data);
  for (int end = 10, begin = 0; begin < last; begin = std::exchange(end, 3 * end)) {
    const uint64_t stop = size * dice.Between(100 * begin, 100 * std::min(end, last)) / 100;
    Budget budget;
    budget.ExpireAt(stop);
    Collector collector;
    // A part that lists all its pairs would have more to hand back than the instance has terms.
    RunEngine(instance, options, collector, budget, {.pairs_per_edge = 0});
    EXPECT_LE(budget.work(), stop + kMostStepsPerTerm * size) << "stopped at " << stop;
    if (!budget.expired()) return;
  }
}

TEST(Expiry, EndsARunPromptlyOnEveryShape) {
  const std::array<Options, 4> options = {
      {{}, {.solve = true}, {.rules = RuleSet::Paper()}, {.solve = true, .proof = true}}};
  for (uint32_t seed : Seeds(1)) {
    Dice dice(seed);
    for (const std::string& shape : ShapeNames()) {
      const int mode = dice.Between(0, options.size() - 1);
      SCOPED_TRACE(::testing::Message() << shape << ", seed " << seed << ", options " << mode);
      ExpectPromptEnds(DrawShape(shape, 1500, dice.OneOf({-1, 60}), dice), options[mode], 800,
                       dice);
    }
  }
}

// Quadratic work stands out from the rest only once a hub is large.
TEST(Expiry, EndsARunPromptlyAtLargeHubs) {
  for (uint32_t seed : Seeds(1)) {
    Dice dice(seed);
    for (const char* shape : {"star/lifted", "two-hubs/lifted", "book/lifted", "fan/lifted",
                              "lantern/apart-pairs", "lantern/faint-repulsion"}) {
      SCOPED_TRACE(::testing::Message() << shape << ", seed " << seed);
      ExpectPromptEnds(DrawShape(shape, 10'000, 60, dice), {}, 800, dice);
    }
  }
}

}  // namespace
}  // namespace cubicut::testing
