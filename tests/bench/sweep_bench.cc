// The dual sweeps: each vector kernel beside its scalar one, and that of the triple factors beside
// the speed at which this core can copy as many bytes as the sweep reads.

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "client/generate/families.h"
#include "core/relaxation/families.h"
#include "hwy/targets.h"
#include "tests/core/support/instances.h"

namespace cubicut {
namespace {

// The least of at least five runs that take a third of a second together.
template <typename Run>
double BestSeconds(Run run) {
  double best = 1e9;
  double total = 0;
  for (int count = 0; count < 5 || total < 0.3; ++count) {
    const auto start = std::chrono::steady_clock::now();
    run();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    best = std::min(best, taken.count());
    total += taken.count();
  }
  return best;
}

void Measure(const std::string& name) {
  const Problem problem = testing::ExactProblem(cli::Generate(name).value().data);
  Budget budget;
  const auto triples = static_cast<double>(problem.triples.size());
  const auto scale =
      static_cast<float>(triples / static_cast<double>(problem.TotalAttraction(budget)));
  size_t bytes = 0;
  const auto sweep_seconds = [&](TripleFactors::Kernel kernel) {
    TripleFactors factors(problem, budget);
    bytes = factors.bytes();
    std::vector<float> levels(problem.edges.size());
    return BestSeconds([&] { factors.Sweep(levels.data(), scale, kernel); });
  };
  const double scalar = sweep_seconds(SweepBlocksScalar);
  const double vector = sweep_seconds(SweepBlocks);
  const std::vector<char> from(bytes, 1);
  std::vector<char> to(bytes);
  const double stream = BestSeconds([&] {
    std::ranges::copy(from, to.begin());
    asm volatile("" : : "r"(to.data()) : "memory");
  });
  std::printf("| `%s` | %.2f | %.2f | %.1f | %.1f | %.0f%% |\n", name.c_str(),
              1e9 * scalar / triples, 1e9 * vector / triples, scalar / vector,
              static_cast<double>(bytes) / vector / 1e9, 100 * stream / vector);
}

void MeasureRows(const std::string& name) {
  const Problem problem = testing::ExactProblem(cli::Generate(name).value().data);
  Budget budget;
  Relaxation relaxation(problem, {}, budget);
  Random random;
  for (int round = 0; round < 8; ++round) {
    AddRows(relaxation, round < 4 ? Strength::kBasic : Strength::kStrong, random, budget);
    relaxation.Sweep(12);
  }
  const auto nanoseconds = [&](RowBlocks::Kernel kernel) {
    PerVariable<uint8_t> scratch = relaxation.ForEachVariable<uint8_t>(0);
    PerVariable<float> levels = relaxation.ForEachVariable(0.5F);
    RowBlocks blocks;
    blocks.Pack(relaxation.rows(), scratch, budget);
    return 1e9 * BestSeconds([&] { blocks.Sweep(levels.zero(), budget, kernel); }) /
           static_cast<double>(relaxation.rows().terms.size());
  };
  const double scalar = nanoseconds(SweepRowsScalar);
  const double vector = nanoseconds(SweepRows);
  std::printf("| `%s` | %.2f | %.2f | %.1f |\n", name.c_str(), scalar, vector, scalar / vector);
}

}  // namespace
}  // namespace cubicut

int main(int argc, char** argv) try {
  std::vector<std::string> names(argv + 1, argv + argc);
  if (names.empty()) {
    names = {"partition-56-1.0-0.65-0.5-1", "partition-200-1.0-0.65-0.5-1",
             "partition-400-1.0-0.65-0.5-1", "partition-184-0.25-0.7-0.5-1", "mesh-1000-0.8-0.5-1"};
  }
  std::printf("Instruction set: %s\n\n", hwy::TargetName(hwy::SupportedAndGeneratedTargets()[0]));
  std::puts("| Instance | Scalar, ns a triple | Vector | Ratio | GB/s | Of the bandwidth |");
  std::puts("| --- | --- | --- | --- | --- | --- |");
  for (const std::string& name : names) cubicut::Measure(name);
  std::puts("\n| Rows of | Scalar, ns a term | Vector | Ratio |\n| --- | --- | --- | --- |");
  for (const char* name :
       {"partition-80-1.0-1.0-0.0-1", "partition-56-1.0-0.9-0.5-1", "mesh-316-1.5-0.0-1"}) {
    cubicut::MeasureRows(name);
  }
  return 0;
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
