// Uses every header and public name that version 0.1 installed, as a program of that time would.
// It must compile, link and pass as it stands: change the library, never this file.

#include <iostream>
#include <type_traits>

#include "client/rpc/client.h"
#include "core/engine/engine.h"
#include "core/graph/ids.h"
#include "core/model/instance.h"
#include "core/model/options.h"
#include "core/model/result.h"
#include "proto/info.h"
#include "proto/instance_codec.h"
#include "server/config.h"
#include "server/server.h"

namespace cubicut {
namespace {

using Nodes = std::vector<uint32_t>;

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

InstanceData Triangle() { return {3, 0.5, {0, 1, 0, 2, 1, 2}, {-3, -1, -1}, {0, 1, 2}, {4}}; }

void UseIds() {
  static_assert(kNoNode == NodeId{kNone} && kNoEdge == EdgeId{kNone} &&
                kNoTriple == TripleId{kNone});
  uint32_t sum = 0;
  for (const NodeId node : Ids<NodeId>(4)) sum += node;
  const Ids<EdgeId>::Iterator end = Ids<EdgeId>(2).end();
  Expect(sum == 6 && end.index == 2);
  const Edge edge = Edge::Sorted(NodeId{2}, NodeId{0});
  Expect(edge == Edge{NodeId{0}, NodeId{2}} && edge.Other(edge.u) == edge.v && edge.Key() == 2);
}

void UseInstance() {
  const InstanceData data = Triangle();
  ExpectField(data.node_count, 3U);
  ExpectField(data.constant, 0.5);
  ExpectField(data.edge_nodes, Nodes{0, 1, 0, 2, 1, 2});
  ExpectField(data.edge_costs, std::vector<double>{-3, -1, -1});
  ExpectField(data.triple_nodes, Nodes{0, 1, 2});
  ExpectField(data.triple_costs, std::vector<double>{4});

  const std::atomic<bool> cancel = false;
  const Instance instance = Instance::Create(data, &cancel).value();
  Expect(instance.node_count() == 3 && instance.constant() == 0.5 && Instance::kMaxSize > 3);
  const std::span<const Edge> edges = instance.edges();
  const std::span<const double> edge_costs = instance.edge_costs();
  const std::span<const Triple> triples = instance.triples();
  const std::span<const double> triple_costs = instance.triple_costs();
  Expect(edges.size() == 3 && edge_costs[0] == -3 && triple_costs[0] == 4);
  const auto [ij, ik, jk] = triples[0];
  Expect(triples[0].ij == ij && triples[0].ik == ik && triples[0].jk == jk);
  const std::array<NodeId, 3> nodes = instance.Nodes(triples[0]);
  Expect(nodes[2] == 2 && instance.repeats() == 0 && instance.self_loops() == 0);
  Expect(instance.Evaluate(Nodes{0, 0, 1}) == -2.5 && instance.ToData() == data);

  Expect(ParseInstanceBinary(SerializeInstanceBinary(data).value()).value() == data);
  Expect(ParseInstanceJson(SerializeInstanceJson(data).value()).value() == data);
}

void UseOptions() {
  constexpr RuleSet kPaper = {Rule::kSeparation,   Rule::kSubsetJoin,   Rule::kEdgeJoin,
                              Rule::kTriangleJoin, Rule::kPairSubgraph, Rule::kTripleSubgraph,
                              Rule::kTripleJoin,   Rule::kEdgeCut,      Rule::kTripleCut};
  static_assert(kPaper == RuleSet::Paper() && kRuleNames.size() == kRuleCount);
  static_assert(kRuleNames[Index(Rule::kExact)] == "exact" && RuleName(Rule::kBounds) == "bounds");
  RuleSet rules = RuleSet::All();
  rules.Remove(kPaper);
  Expect(!rules.Meets(kPaper));
  rules.Add(Rule::kEdgeCut);
  Expect(rules.Has(Rule::kEdgeCut) && RuleSet::Parse(rules.Names()).value() == rules);

  const Options options = {rules, absl::Seconds(1), true};
  ExpectField(options.rules, rules);
  ExpectField(options.time_limit, absl::Seconds(1));
  ExpectField(options.solve, true);
}

void UseResult() {
  const NodeGroups groups = {{0, 2, 1}, {2, 1}};
  ExpectField(groups.nodes, Nodes{0, 2, 1});
  ExpectField(groups.sizes, Nodes{2, 1});
  Expect(NodeGroups::FromLabels(Nodes{0, 1, 0}) == groups &&
         groups.Views().size() == groups.size());

  Fixed fixed = {{1}, {2}, {3}, groups};
  fixed.Append({});
  ExpectField(fixed.joined, Nodes{1});
  ExpectField(fixed.cut, Nodes{2});
  ExpectField(fixed.cut_triples, Nodes{3});
  ExpectField(fixed.settled, groups);

  const Subproblem subproblem = {groups, Triangle(), {1}, {2}};
  ExpectField(subproblem.members, groups);
  ExpectField(subproblem.instance, Triangle());
  ExpectField(subproblem.cut, Nodes{1});
  ExpectField(subproblem.cut_triples, Nodes{2});

  const Bounds bounds = {1, 2};
  ExpectField(bounds.lower, 1.0);
  ExpectField(bounds.upper, 2.0);

  const Progress progress = {1, "a", 2, 3, bounds};
  ExpectField(progress.seconds, 1.0);
  ExpectField(progress.rule, std::string("a"));
  ExpectField(progress.edges, uint64_t{2});
  ExpectField(progress.fixed_edges, uint64_t{3});
  ExpectField(progress.bounds, std::optional(bounds));

  const RuleStats stats = {"a", 1, 2, 3};
  Expect(stats.name == "a" && stats.edges == 1 && stats.triples == 2 && stats.seconds == 3);

  const Summary summary = {Outcome::kReduced, 1, 2, 3, 4, 5, 6, 7, 8, 9, bounds, groups,
                           {stats},           10};
  Expect(OutcomeName(summary.outcome) == "reduced" && summary.nodes == 1 && summary.edges == 2);
  Expect(summary.triples == 3 && summary.repeats == 4 && summary.self_loops == 5);
  Expect(summary.open_edges == 6 && summary.open_triples == 7 && summary.offset == 8);
  Expect(summary.tolerance == 9 && summary.bounds == bounds && summary.clusters == groups);
  Expect(summary.rules.size() == 1 && summary.seconds == 10);
  Expect(OutcomeName(Outcome::kSolved) == "solved" &&
         OutcomeName(Outcome::kTimeLimit) == "time_limit");

  Collector collector;
  collector.OnProgress(progress);
  collector.OnFixed(fixed);
  collector.OnSubproblem(subproblem);
  const Result result = std::move(collector).Finish(summary);
  Expect(result.fixed == fixed && result.subproblems[0] == subproblem);
  Expect(result.history.size() == 1 && result.summary.nodes == 1);
}

class Silent : public Observer {
 public:
  void OnProgress(const Progress& /*progress*/) override {}
  void OnFixed(Fixed /*fixed*/) override {}
  void OnSubproblem(Subproblem /*subproblem*/) override {}
};

void UseEngine() {
  const Instance instance = Instance::Create(Triangle()).value();
  const Result result = Reduce(instance);
  Expect(result.summary.offset == -2.5 && Reduce(instance, {.solve = true}).subproblems.empty());
  Silent observer;
  Interrupts interrupts;
  interrupts.stop = true;
  interrupts.cancel = false;
  const absl::StatusOr<Summary> summary = Reduce(instance, {}, observer, interrupts);
  Expect(summary.ok() && EstimateMemory(3, 3, 1, {}) > 0);
}

void UseInfo() {
  const Limits limits = {1, 2, 3, 4, 5, 6, absl::Hours(7), absl::Hours(8), absl::Hours(9)};
  Expect(limits.nodes == 1 && limits.edges == 2 && limits.triples == 3 && limits.memory_bytes == 4);
  Expect(limits.message_bytes == 5 && limits.queue == 6 && limits.upload_time == absl::Hours(7));
  Expect(limits.run_time == absl::Hours(8) && limits.stall_time == absl::Hours(9));
  Expect(!limits.Check(2, 0, 0).ok() && Limits().Check(2, 0, 0, {.solve = true}).ok());

  const ServerInfo info = {"a", 1, limits, {"b"}, 2, 3, 4};
  Expect(info.version == "a" && info.workers == 1 && info.limits == limits && info.rules[0] == "b");
  Expect(info.running_jobs == 2 && info.waiting_jobs == 3 && info.admitted_bytes == 4);
  Expect(info != ServerInfo() && !Version().empty() && FormatBytes(1024) == "1 KiB");
}

void UseSettings() {
  const JobRecord job = {"a", "b", "c", absl::OkStatus(), Outcome::kSolved, 1, 2, 3, {}, 4,
                         5,   6,   7};
  Expect(job.id == "a" && job.method == "b" && job.peer == "c" && job.status.ok());
  Expect(job.outcome == Outcome::kSolved && job.nodes == 1 && job.edges == 2 && job.triples == 3);
  Expect(job.rules.empty() && job.upload_seconds == 4 && job.queue_seconds == 5);
  Expect(job.run_seconds == 6 && job.total_seconds == 7);

  const SecurityConfig security = {"a", "b", "c", "d", true, false};
  Expect(security.tls_cert_file == "a" && security.tls_key_file == "b");
  Expect(security.tls_client_ca_file == "c" && security.token_file == "d");
  Expect(security.allow_plaintext && !security.allow_unauthenticated);

  const ServerConfig config = {"a", "b", 1, Limits(), 2, security, [](const JobRecord&) {}, {}};
  Expect(config.listen == "a" && config.health_listen == "b" && config.workers == 1);
  Expect(config.limits == Limits() && config.resident_limit == 2);
  Expect(config.security.allow_plaintext && config.on_job && !config.engine);

  const ConnectionOptions options = {{"a"}, 1,    true,           "b",           "c", "d", "e",
                                     "f",   true, absl::Hours(2), absl::Hours(3)};
  Expect(options.servers[0] == "a" && options.workers == 1 && options.tls);
  Expect(options.tls_ca_file == "b" && options.tls_cert_file == "c" && options.tls_key_file == "d");
  Expect(options.tls_server_name == "e" && options.token_file == "f");
  Expect(options.allow_plaintext_token && options.busy_timeout == absl::Hours(2));
  Expect(options.reconnect_timeout == absl::Hours(3));
}

void UseService() {
  ServerConfig config;
  config.listen = "127.0.0.1:0";
  config.engine = EngineFunction(
      [](const Instance& instance, const Options& options, Observer& observer,
         const Interrupts& interrupts) { return Reduce(instance, options, observer, interrupts); });
  const std::unique_ptr<Server> server = Server::Start(config).value();
  const std::shared_ptr<grpc::Channel> channel = server->InProcessChannel();
  Expect(channel != nullptr && server->health_address().empty());

  const std::unique_ptr<Client> client = Client::Connect({.servers = {server->address()}}).value();
  Expect(client->Health().ok() && client->Info().value() == server->Info());
  Expect(client->GetLimits().value() == config.limits && client->Parallelism() >= 1);
  const std::atomic<bool> stop = false;
  const std::atomic<bool> cancel = false;
  const CallHooks hooks = {[](const Progress&) {}, &stop, &cancel};
  Expect(hooks.on_progress && hooks.stop == &stop && hooks.cancel == &cancel);
  Expect(client->Reduce(Triangle(), {}, hooks).value().summary.offset == -2.5);
  Expect(Client::Connect().value()->Reduce(Triangle()).ok());

  server->Drain();
  server->WindUp();
  Expect(server->WaitUntilIdle(absl::Minutes(1)));
}

}  // namespace
}  // namespace cubicut

int main() {
  cubicut::UseIds();
  cubicut::UseInstance();
  cubicut::UseOptions();
  cubicut::UseResult();
  cubicut::UseEngine();
  cubicut::UseInfo();
  cubicut::UseSettings();
  cubicut::UseService();
  std::cout << cubicut::failures << " failures\n";
  return cubicut::failures == 0 ? 0 : 1;
}
