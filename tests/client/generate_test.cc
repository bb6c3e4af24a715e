#include <cmath>
#include <numbers>

#include "client/experiment/measurements.h"
#include "client/generate/families.h"
#include "client/generate/portable_math.h"
#include "client/generate/random.h"
#include "client/handover/handover.h"
#include "tests/client/parsing.h"

namespace cubicut::cli {
namespace {

TEST(PortableMath, AgreesWithTheLibrary) {
  for (int k = -1000; k <= 1000; ++k) {
    const double x = k / 1000.0;
    EXPECT_NEAR(portable::Sin(7 * x), std::sin(7 * x), 5e-16);
    EXPECT_NEAR(portable::Cos(7 * x), std::cos(7 * x), 5e-16);
    EXPECT_NEAR(portable::Acos(x), std::acos(x), 2e-15);
    EXPECT_NEAR(portable::Log(std::exp(30 * x)), 30 * x, 1e-14);
  }
}

// The expected values are from Python's random module.
TEST(Random, FollowsPython) {
  Random random(42);
  EXPECT_EQ(random.Uniform(), 0.6394267984578837);
  std::vector<uint32_t> items = {0, 1, 2, 3, 4, 5, 6, 7};
  random.Shuffle(items);
  EXPECT_THAT(items, ElementsAre(3, 6, 7, 4, 1, 2, 5, 0));
  EXPECT_NEAR(random.Gauss(1, 2), -0.8761024428664681, 1e-14);
  EXPECT_NEAR(random.Gauss(1, 2), -2.781341616447992, 1e-14);
}

// Published figures rest on these instances, so no change or platform may alter them.
TEST(Families, StayTheSameForEver) {
  for (const auto& [name, fingerprint] :
       {std::pair("partition-56-1.0-0.65-0.5-1", "b5e4e8c4c9fc1f51"),
        {"partition-32-0.1-0.4-0.0-7", "1d8f91953aff97f4"},
        {"geometric-36-5-0.1-1", "c6b08c8206deb7f8"},
        {"mesh-20-0.8-0.5-3", "817a42b40bb017bc"}}) {
    EXPECT_EQ(Fingerprint(Generate(name)->data), fingerprint) << name;
    EXPECT_EQ(FamilyName(*ParseFamily(name)), name);
  }
}

TEST(Families, PutTriplesOnTheCliquesAlone) {
  for (const char* name :
       {"partition-24-0.4-0.5-0.5-1", "geometric-27-2-0.1-1", "mesh-6-0.8-0.5-1"}) {
    const InstanceData data = Generate(name)->data;
    EXPECT_EQ(Instance::Create(data)->ToData(), data) << name << " is not in normal form";
  }
  EXPECT_EQ(Generate("mesh-6-0.8-0.5-1")->data.triple_costs.size(), 2 * 5 * 5);
  EXPECT_EQ(Generate("geometric-9-0-0.1-1")->data.triple_costs.size(), 84);
  EXPECT_EQ(Generate("partition-16-0.0-0.5-0.5-1")->data.edge_costs.size(), 16 - 4);
}

TEST(Families, RefuseBadParameters) {
  for (const char* name :
       {"partition-50-1-0.5-0.5-1", "partition-8-2-0.5-0.5-1", "geometric-10-0-0.1-1",
        "mesh-0-1-1-1", "mesh-5-nan-1-1", "mesh-5-1-1", "grid-5", ""}) {
    EXPECT_TRUE(absl::IsInvalidArgument(Generate(name).status())) << name;
  }
  for (const char* name :
       {"partition-8000-1-0.5-0.5-1", "geometric-90000-5-0.1-1", "mesh-4000000000-1-1-1"}) {
    EXPECT_TRUE(absl::IsResourceExhausted(Generate(name).status())) << name;
  }
}

TEST(Families, PriceTrianglesAsThePaperDoes) {
  const auto cost = [](Point b, Point c) {
    return GenerateOnPoints({{0, 0}, b, c}, 0, 0.1)->data.triple_costs.at(0);
  };
  EXPECT_EQ(cost({0.1, 0}, {0.2, 0}), -0.5);                 // All close.
  EXPECT_EQ(cost({0.1, 0}, {5, 0}), 0);                      // Two close.
  EXPECT_EQ(cost({2, 0}, {1, 0, std::numbers::sqrt3}), -1);  // Equilateral, in space.
  EXPECT_EQ(cost({1, 0}, {0, 1}), 0.142857);                 // 60 degrees off in all.
  EXPECT_EQ(cost({1, 0}, {2, 0}), 1);                        // On a line.
}

TEST(Experiment, InterpolatesQuartiles) {
  EXPECT_THAT(Quartiles({4, 1, NAN, 3, 2}), ElementsAre(1.75, 2.5, 3.25));
  EXPECT_THAT(Quartiles({7}), ElementsAre(7, 7, 7));
}

TEST(Experiment, SelectsStudiesByTheirFirstWords) {
  EXPECT_EQ(SelectStudies({})->size(), 9);
  EXPECT_EQ(SelectStudies(std::vector<std::string>{"alpha", "sigma"})->size(), 5);
  EXPECT_EQ(SelectStudies(std::vector<std::string>{"alpha-beta-0"})->size(), 1);
  EXPECT_FALSE(SelectStudies(std::vector<std::string>{"alp"}).ok());
}

}  // namespace
}  // namespace cubicut::cli
