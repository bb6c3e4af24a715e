// Runs the engine on each file, and prints what each technique cost and earned.

#include <chrono>
#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "CLI/CLI.hpp"
#include "client/formats/read.h"
#include "core/engine/run.h"
#include "core/model/scale.h"
#include "tests/core/support/techniques.h"

namespace cubicut {
namespace {

class Tracer : public Collector {
 public:
  void OnProgress(const Progress& progress) override {
    if (!progress.bounds) return;
    std::printf("%9.4f s  %-15s %.4f to %.4f, %lu fixed\n", progress.seconds, progress.rule.c_str(),
                progress.bounds->lower, progress.bounds->upper, progress.fixed_edges);
  }
};

void PrintTallies(const Instance& instance, Budget& budget) {
  const auto total = static_cast<double>(budget.work());
  const Scale scale(instance, budget);
  for (const Tally& tally : budget.tallies().all()) {
    std::printf("  %-16s %9lu calls %5.1f%% of the work %10lu finds, gain %.6g\n",
                std::string(tally.name).c_str(), tally.calls,
                100 * static_cast<double>(tally.work) / total, tally.finds,
                tally.gain * scale.ToDouble(1));
  }
}

int Main(int argc, char** argv) {
  std::vector<std::string> files;
  Options options;
  double seconds = 1e6;
  double steps = 0;
  std::vector<std::string> without;
  bool trace = false;
  bool brief = false;
  CLI::App app("What each technique costs and earns");
  app.add_option("files", files);
  app.add_flag_callback(
      "--techniques",
      [] {
        for (const Technique& each : testing::AllTechniques())
          std::puts(std::string(each.name).c_str());
      },
      "Print their names");
  app.add_option("--time-limit", seconds);
  app.add_option("--steps", steps, "Stop after this many steps, which is repeatable");
  app.add_option("--seed", options.seed);
  app.add_option("--without", without, "Techniques to switch off")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_flag("--solve", options.solve);
  app.add_flag("--proof", options.proof, "Record a proof, and drop it");
  app.add_flag("--trace", trace, "Print the bounds as they change");
  app.add_flag("--brief", brief, "One line for each file");
  CLI11_PARSE(app, argc, argv);

  for (const std::string& file : files) {
    const auto read = cli::ReadInstanceFile(file);
    const auto instance = read.ok() ? Instance::Create(read->data) : read.status();
    if (!instance.ok()) {
      std::fprintf(stderr, "%s\n", instance.status().ToString().c_str());
      return 1;
    }
    Budget budget(nullptr, nullptr,
                  Budget::Clock::now() + absl::ToChronoNanoseconds(absl::Seconds(seconds)));
    const WorkCap cap(budget, steps > 0 ? static_cast<uint64_t>(steps) : UINT64_MAX);
    for (const std::string& name : without) budget.tallies().SwitchOff(name);
    Tracer tracer;
    Collector collector;
    const Summary summary = RunEngine(*instance, options, trace ? tracer : collector, budget);
    const Bounds bounds = summary.bounds.value_or(Bounds());
    std::printf("%-32s %-10s %8.3f s, %9.1f M steps, %.4f to %.4f, gap %.3f%%, %lu edges open\n",
                file.substr(file.rfind('/') + 1).c_str(),
                std::string(OutcomeName(summary.outcome)).c_str(), summary.seconds,
                static_cast<double>(budget.work()) / 1e6, bounds.lower, bounds.upper,
                100 * Gap(bounds), summary.open_edges);
    if (!brief) PrintTallies(*instance, budget);
    std::fflush(stdout);
  }
  return 0;
}

}  // namespace
}  // namespace cubicut

int main(int argc, char** argv) try {
  return cubicut::Main(argc, argv);
} catch (const std::exception& failure) {
  std::fprintf(stderr, "%s\n", failure.what());
  return 1;
}
