// The benchmark's baseline: reduces one file with the literal version of the paper's rules, and
// prints the share of edges removed and the seconds taken, as JSON.

#include <chrono>
#include <cstdio>

#include "client/formats/read.h"
#include "tests/core/support/literal.h"

int main(int argc, char** argv) {
  if (argc != 2) {
    std::fputs("usage: literal_bench FILE\n", stderr);
    return 2;
  }
  const auto file = cubicut::cli::ReadInstanceFile(argv[1]);
  const auto instance = file.ok() ? cubicut::Instance::Create(file->data) : file.status();
  if (!instance.ok()) {
    std::fprintf(stderr, "%s\n", instance.status().ToString().c_str());
    return 1;
  }
  cubicut::testing::Literal literal(file->data);
  const auto start = std::chrono::steady_clock::now();
  const auto open = static_cast<double>(literal.RunAll());
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  const auto edges = static_cast<double>(instance->edges().size());
  std::printf("{\"removed\": %.6f, \"seconds\": %.6f}\n", edges > 0 ? 1 - open / edges : 1,
              taken.count());
  return 0;
}
