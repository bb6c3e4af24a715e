// How fast files are parsed and results are written, in bytes of text a second and without the
// disk. And the floor under any solver: one pass over an instance with union-find.

#include <benchmark/benchmark.h>

#include "client/formats/read.h"
#include "client/formats/write.h"
#include "client/generate/families.h"
#include "client/report/json.h"
#include "client/text/strings.h"
#include "core/graph/union_find.h"

namespace cubicut::cli {
namespace {

void Parse(benchmark::State& state, const char* name, Format format) {
  const Instance instance = *Instance::Create(Generate(name)->data);
  Output out;
  if (format == Format::kCcc) WriteCcc(instance.ToData(), out);
  if (format == Format::kMulticut) WriteMulticut(instance, out);
  if (format == Format::kEdges) WriteEdgeList(instance, NodeNames(), out);
  const std::string text = out.Take();
  while (state.KeepRunning()) {
    state.PauseTiming();
    std::string bytes = text;
    state.ResumeTiming();
    if (!ParseInstanceFile(name, std::move(bytes)).ok())
      state.SkipWithError("the text was refused");
  }
  state.SetBytesProcessed(state.iterations() * static_cast<int64_t>(text.size()));
}

// The worst case: nothing is fixed, so every cost is written.
void WriteJson(benchmark::State& state, const char* name) {
  Result result;
  result.subproblems.emplace_back().instance = Generate(name)->data;
  const PackedResult packed = Packed(std::move(result));
  int64_t bytes = 0;
  Output out([&bytes](std::string_view block) { bytes += static_cast<int64_t>(block.size()); });
  while (state.KeepRunning()) WriteResultJson(name, NodeNames(), packed, out);
  state.SetBytesProcessed(bytes);
}

// Joins what attracts. The argument is the beta of the mesh, in tenths.
void Floor(benchmark::State& state) {
  const Instance instance =
      *Instance::Create(Generate(Cat("mesh-1000-0.8-0.", state.range(0), "-101"))->data);
  while (state.KeepRunning()) {
    UnionFind clusters(instance.node_count());
    for (size_t e = 0; e < instance.edges().size(); ++e) {
      if (instance.edge_costs()[e] < 0)
        clusters.Unite(instance.edges()[e].u, instance.edges()[e].v);
    }
    for (size_t t = 0; t < instance.triples().size(); ++t) {
      if (instance.triple_costs()[t] >= 0) continue;
      const auto [i, j, k] = instance.Nodes(instance.triples()[t]);
      clusters.Unite(i, j);
      clusters.Unite(i, k);
    }
    benchmark::DoNotOptimize(clusters);
  }
}

constexpr char kDense[] = "partition-400-1.0-0.65-0.5-1";
constexpr char kPairMesh[] = "mesh-1000-0.8-0.0-1";

BENCHMARK_CAPTURE(Parse, ccc_dense, kDense, Format::kCcc)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Parse, ccc_mesh, "mesh-1000-0.8-0.5-1", Format::kCcc)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Parse, multicut_mesh, kPairMesh, Format::kMulticut)
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Parse, csv_mesh, kPairMesh, Format::kEdges)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(WriteJson, dense, kDense)->Unit(benchmark::kMillisecond);
BENCHMARK(Floor)->Arg(0)->Arg(5)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace cubicut::cli
