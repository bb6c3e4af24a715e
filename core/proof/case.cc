#include "core/proof/case.h"

#include <algorithm>
#include <numeric>

namespace cubicut {
namespace {

Cost GrainOf(const Problem& problem) {
  Cost grain = 0;
  for (const std::vector<Cost>* costs : {&problem.edge_costs, &problem.triple_costs}) {
    for (Cost cost : *costs) {
      if (cost != kForbidden && (grain == 0 || cost % grain != 0)) grain = std::gcd(grain, cost);
    }
  }
  return std::max<Cost>(grain, 1);
}

}  // namespace

Case Case::Open(const Problem& problem, const Scale& scale, ProofWriter& writer) {
  // Version 2 only adds the rows of pair loads. Without them, older checkers can read the proof.
  writer.FirstLine(problem.loads.limits() && !problem.triples.empty() ? 2 : 1);
  writer.Number(problem.node_count);
  writer.Number(scale.tens());
  writer.Signed(scale.twos());
  const Loads& loads = problem.loads;
  writer.Number(loads.factor);
  if (loads.repels()) writer.Number(loads.directed() ? 1 : 0);
  for (Weight weight : loads.weight) writer.Number(weight);
  for (Weight weight : loads.in_weight) writer.Number(weight);
  const Cost grain = GrainOf(problem);
  writer.Number(grain);
  const auto write = [&](const std::vector<Cost>& costs) {
    for (Cost cost : costs)
      writer.Number(cost == kForbidden ? 0 : 1 + ProofWriter::Folded(cost / grain));
  };
  writer.Number(problem.edges.size());
  for (const Edge& edge : problem.edges) writer.Pair(edge);
  write(problem.edge_costs);
  writer.Number(problem.triples.size());
  for (const Triple& triple : problem.triples) writer.Nodes(problem.Nodes(triple));
  write(problem.triple_costs);
  writer.Flush();  // A file that cannot be written shows at once.
  return Next(writer);
}

Case Case::Next(ProofWriter& writer) {
  Case next;
  next.name_ = std::make_shared<const Name>(writer);
  return next;
}

bool Case::Say(ProofStep step) const {
  if (name_ != nullptr) name_->writer.Begin(step, name_->id);
  return name_ != nullptr;
}

void Case::Bound(const Multipliers& multipliers, Relaxation& relaxation, bool present) const {
  multipliers.Write(relaxation, present, name_->id, name_->writer);
}

Case Case::Fix(const Relaxation& relaxation, const Fixings& fixings,
               const FixingReasons& reasons) const {
  if (!Say(ProofStep::kFix)) return {};
  ProofWriter& out = name_->writer;
  const auto write = [&](const std::vector<EdgeId>& edges) {
    out.Number(edges.size());
    for (EdgeId e : edges) out.Pair(relaxation.graph().edge(e));
  };
  out.Number(reasons.gap);
  write(reasons.chords);
  write(reasons.ignored);
  out.Number(reasons.orders.size());
  for (const std::vector<NodeId>& order : reasons.orders) {
    out.Number(order.size());
    for (NodeId v : order) out.Node(v);
  }
  write(fixings.cut);
  const Problem& problem = relaxation.problem();
  out.Number(fixings.cut_triples.size());
  for (TripleId t : fixings.cut_triples) out.Nodes(problem.Nodes(problem.triples[t]));
  return Next(out);
}

std::array<Case, 2> Case::Branch(const Edge& pair) const {
  if (!Say(ProofStep::kBranch)) return {};
  name_->writer.Pair(pair);
  return {Next(name_->writer), Next(name_->writer)};
}

std::vector<Case> Case::Split(const std::vector<NodeId>& node, const Pieces& pieces) const {
  if (!Say(ProofStep::kSplit)) return {};
  std::vector<Case> cases(pieces.size());
  std::vector<uint32_t> first(pieces.node_count());
  std::iota(first.begin(), first.end(), 0U);
  for (size_t k = 0; k < pieces.size(); ++k) {
    for (NodeId v : pieces.nodes(k)) first[v] = pieces.nodes(k)[0];
  }
  name_->writer.Grouping<NodeId>(node);
  name_->writer.Grouping<uint32_t>(first);
  for (Case& next : cases) next = Next(name_->writer);
  return cases;
}

}  // namespace cubicut
