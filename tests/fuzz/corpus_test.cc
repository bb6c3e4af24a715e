// Keeps the fuzz targets working in every build, by running them on their seeds.

#include <filesystem>
#include <fstream>
#include <iterator>

#include "gtest/gtest.h"
#include "tests/fuzz/targets.h"

namespace cubicut::cli {
namespace {

TEST(FuzzTargets, AcceptTheirSeedsAndSurviveEachCut) {
  for (const FuzzTarget& target : FuzzTargets()) {
    for (const auto& seed :
         std::filesystem::directory_iterator(std::filesystem::path(CUBICUT_CORPUS) / target.name)) {
      std::ifstream file(seed.path(), std::ios::binary);
      const std::string bytes(std::istreambuf_iterator<char>(file), {});
      EXPECT_TRUE(target.run(bytes)) << seed.path();
      for (size_t size = 0; size < bytes.size(); ++size) target.run(bytes.substr(0, size));
    }
  }
}

}  // namespace
}  // namespace cubicut::cli
