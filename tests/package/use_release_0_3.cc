// Uses every public name that version 0.3 added to the installed headers.
// It must compile, link and pass as it stands: change the library, never this file.

#include <cmath>
#include <iostream>
#include <type_traits>

#include "client/rpc/client.h"
#include "core/engine/engine.h"
#include "core/model/node_groups.h"
#include "proto/instance_codec.h"
#include "server/config.h"

namespace cubicut {
namespace {

using Nodes = std::vector<uint32_t>;
using Sizes = std::vector<uint64_t>;

int failures = 0;

void Expect(bool holds, int line = __builtin_LINE()) {
  if (holds) return;
  std::cerr << "line " << line << " does not hold\n";
  ++failures;
}

// Programs fill these structs by position too, so the fields must keep their places and types.
template <typename Wanted, typename Field>
void ExpectField(const Field& field, const Wanted& wanted, int line = __builtin_LINE()) {
  static_assert(std::is_same_v<Field, Wanted>);
  Expect(field == wanted, line);
}

// The best cluster is 0, 1 and 2: it gains 4 + 4 + 2 and pays 1 for the pair 01. Node 3 cannot
// join.
InstanceData Path() {
  return {4,
          0,
          {0, 1, 1, 2, 2, 3},
          {-4, -4, -1},
          {},
          {},
          1,
          {1, 0, 0, 0},
          {0, 2, 0, 0},
          4,
          {1, 1, 2, 1},
          {{0, 3}, {2}},
          {0, 2},
          {-2}};
}

void UseInstance() {
  const InstanceData data = Path();
  ExpectField(data.in_weights, std::vector<double>{0, 2, 0, 0});
  ExpectField(data.max_size, std::optional<uint64_t>(4));
  ExpectField(data.node_sizes, Sizes{1, 1, 2, 1});
  NodeGroups apart;
  apart.Add(Nodes{0, 3});
  ExpectField(data.apart, apart);
  ExpectField(data.lifted_nodes, Nodes{0, 2});
  ExpectField(data.lifted_costs, std::vector<double>{-2});
  Expect(ParseInstanceBinary(SerializeInstanceBinary(data).value()).value() == data);
  Expect(ParseInstanceJson(SerializeInstanceJson(data).value()).value() == data);

  const Instance instance = Instance::Create(data).value();
  const std::span<const Edge> lifted = instance.lifted();
  const std::span<const double> lifted_costs = instance.lifted_costs();
  const std::span<const double> in_weights = instance.in_weights();
  const std::span<const uint64_t> sizes = instance.node_sizes();
  Expect(lifted.size() == 1 && lifted[0].v == 2 && lifted_costs[0] == -2);
  Expect(in_weights[1] == 2 && instance.in_weight(1) == 2);
  Expect(sizes[2] == 2 && instance.node_size(2) == 2 && instance.apart() == apart);
  ExpectField(instance.max_size(), std::optional<uint64_t>(4));
  ExpectField(Instance::kMaxTotalSize, uint64_t{1} << 53);
  ExpectField(instance.ConnectedParts(Nodes{7, 8, 7, 7}), Nodes{0, 1, 2, 2});
  Expect(instance.Evaluate(Nodes{0, 0, 0, 1}) == -9);
}

void UseConflicts() {
  const Conflict given = {{0, 2}, {0, 1, 2}, Conflict::Kind::kCost, 3, 4};
  ExpectField(given.apart, Nodes{0, 2});
  ExpectField(given.chain, Nodes{0, 1, 2});
  ExpectField(given.kind, Conflict::Kind::kCost);
  ExpectField(given.list, 3U);
  ExpectField(given.size, uint64_t{4});

  InstanceData data = Path();
  Expect(!FindConflict(data).has_value());
  data.edge_costs.assign(3, -INFINITY);
  data.max_size.reset();
  const std::optional<Conflict> held = FindConflict(data);
  Expect(held && held->kind == Conflict::Kind::kApart && held->chain.size() == 4);
  const std::optional<Conflict> broken = FindBrokenLimit(Nodes{0, 0}, 2, Sizes{1, 2}, NodeGroups());
  Expect(broken && broken->kind == Conflict::Kind::kMaxSize && broken->size == 3);
}

class ProofCollector : public Collector {
 public:
  void OnProof(std::string_view bytes) override { proof += bytes; }

  std::string proof;
};

void UseEngineAndService() {
  Expect(Index(Rule::kTwinJoin) == 11 && RuleName(Rule::kTwinJoin) == "twin-join");
  const Options options = {RuleSet::All(), absl::InfiniteDuration(), true, 0, {}, true};
  ExpectField(options.proof, true);
  ProofCollector collector;
  const Instance instance = Instance::Create(Path()).value();
  Expect(Reduce(instance, options, collector, Interrupts()).value().offset == -9);
  Expect(collector.proof.starts_with("cubicut-proof "));

  std::string proof;
  const CallHooks hooks = {{}, nullptr, nullptr, {}, [&](uint64_t offset, std::string_view bytes) {
                             Expect(offset == proof.size());
                             proof += bytes;
                           }};
  Expect(hooks.on_proof != nullptr);
  Expect(Client::Connect().value()->Reduce(Path(), options, hooks).value().summary.offset == -9);
  Expect(proof == collector.proof);
  const JobRecord job = {"a", "b", "c", absl::OkStatus(), Outcome::kSolved, 1, 2, 3, {}, 4, 5, 6,
                         7,   "d", 8};
  ExpectField(job.proof_bytes, uint64_t{8});
}

}  // namespace
}  // namespace cubicut

int main() {
  cubicut::UseInstance();
  cubicut::UseConflicts();
  cubicut::UseEngineAndService();
  std::cout << cubicut::failures << " failures\n";
  return cubicut::failures == 0 ? 0 : 1;
}
