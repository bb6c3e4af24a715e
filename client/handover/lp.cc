#include "client/handover/lp.h"

#include <algorithm>
#include <cmath>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "client/formats/write.h"
#include "client/handover/chordal.h"
#include "client/text/status.h"

namespace cubicut::cli {
namespace {

// Writes the sections of one part's model.
class LpPart {
 public:
  LpPart(const Part& part, Elimination later, Output& out)
      : part_(part),
        instance_(part.instance),
        later_(std::move(later)),
        attraction_(TotalAttraction(instance_)),
        out_(out) {
    for (EdgeId e : Ids<EdgeId>(instance_.edges().size())) {
      const double cost = instance_.edge_costs()[e];
      const uint64_t key = instance_.edges()[e].Key();
      if (IsNeverPaid(cost)) apart_.insert(key);
      costs_[key] = IsNeverPaid(cost) ? 0 : cost;
    }
    for (size_t at = 0; at < part.cut.size(); at += 2) {
      apart_.insert(Key(part.cut[at], part.cut[at + 1]));
    }
    for (size_t at = 0; at < part.cut_triples.size(); at += 3) {
      std::array<NodeId, 3> nodes = {};
      for (size_t k = 0; k < 3; ++k) nodes[k] = NodeId{part.cut_triples[at + k]};
      std::sort(nodes.begin(), nodes.end());
      hinted_triples_.insert(nodes);
    }
  }

  // Names every variable, and the marker last, so that a solution which is cut off lacks it.
  void WriteObjective(double offset) {
    ForEachEdge([&](uint32_t u, uint32_t v) {
      const auto found = costs_.find(Key(u, v));
      Coefficient(found == costs_.end() ? 0 : found->second);
      X(u, v) << '\n';
    });
    ForEachTriple([&](const std::array<NodeId, 3>& nodes, double cost, bool forbidden) {
      if (forbidden) return;
      Coefficient(cost);
      Y(nodes) << '\n';
    });
    Coefficient(instance_.constant() + offset);
    Marker() << '\n';
  }

  void WriteConstraints() {
    Marker() << " = 1\n";
    ForEachEdge([&](uint32_t u, uint32_t v) {
      if (IsApart(u, v)) X(u, v) << " = 0\n";
    });
    ForEachTriple([&](const std::array<NodeId, 3>& nodes, double cost, bool forbidden) {
      for (size_t k = 0; k < 3; ++k) {
        WriteTripleRow(nodes, nodes[k], nodes[(k + 1) % 3], nodes[(k + 2) % 3], cost, forbidden);
      }
    });
    for (uint32_t u = 0; u < later_.size(); ++u) {
      for (auto v = later_[u].begin(); v != later_[u].end(); ++v) {
        for (auto w = v + 1; w != later_[u].end(); ++w) {
          WriteTransitivity(u, *v, *w);
          WriteTransitivity(*v, *w, u);
          WriteTransitivity(*w, u, *v);
        }
      }
    }
  }

  void WriteBinaries() {
    ForEachEdge([&](uint32_t u, uint32_t v) { X(u, v) << '\n'; });
    Marker() << '\n';
  }

 private:
  static uint64_t Key(uint32_t u, uint32_t v) { return Edge::Sorted(NodeId{u}, NodeId{v}).Key(); }

  // Such a cost becomes a constraint: solvers refuse 1e30, and lose accuracy well below it.
  bool IsNeverPaid(double cost) const { return cost > 2 * attraction_; }
  bool IsApart(uint32_t u, uint32_t v) const { return apart_.contains(Key(u, v)); }

  template <typename Visit>
  void ForEachEdge(Visit visit) const {
    for (uint32_t u = 0; u < later_.size(); ++u) {
      for (uint32_t v : later_[u]) visit(u, v);
    }
  }

  // Leaves out the triples that cannot matter.
  template <typename Visit>
  void ForEachTriple(Visit visit) const {
    for (TripleId t : Ids<TripleId>(instance_.triples().size())) {
      const std::array<NodeId, 3> nodes = instance_.Nodes(instance_.triples()[t]);
      const auto [i, j, k] = nodes;
      const double cost = instance_.triple_costs()[t];
      if (cost == 0 || IsApart(i, j) || IsApart(i, k) || IsApart(j, k)) continue;
      visit(nodes, cost, IsNeverPaid(cost) || hinted_triples_.contains(nodes));
    }
  }

  // The objective pushes y one way, so only the other needs rows.
  void WriteTripleRow(const std::array<NodeId, 3>& nodes, NodeId hub, NodeId a, NodeId b,
                      double cost, bool forbidden) {
    if (cost < 0 && !forbidden) {
      Y(nodes) << " -";
      X(a, b) << " <= 0\n";
      return;
    }
    X(hub, a) << " +";
    X(hub, b);
    if (!forbidden) {
      out_ << " -";
      Y(nodes);
    }
    out_ << " <= 1\n";
  }

  // If `hub` is with both a and b, they are with each other.
  void WriteTransitivity(uint32_t hub, uint32_t a, uint32_t b) {
    if (IsApart(hub, a) || IsApart(hub, b)) return;
    X(hub, a) << " +";
    X(hub, b) << " -";
    X(a, b) << " <= 1\n";
  }

  void Coefficient(double cost) { out_ << (cost < 0 ? " - " : " + ") << std::abs(cost); }
  Output& X(uint32_t u, uint32_t v) {
    return out_ << " x" << part_.number << '_' << std::min(u, v) << '_' << std::max(u, v);
  }
  Output& Y(const std::array<NodeId, 3>& nodes) {
    out_ << " y" << part_.number;
    for (uint32_t node : nodes) out_ << '_' << node;
    return out_;
  }
  Output& Marker() { return out_ << " one" << part_.number << '_' << part_.fingerprint; }

  const Part& part_;
  const Instance& instance_;
  Elimination later_;
  double attraction_;
  Output& out_;
  absl::flat_hash_map<uint64_t, double> costs_;
  absl::flat_hash_set<uint64_t> apart_;
  absl::flat_hash_set<std::array<NodeId, 3>> hinted_triples_;
};

}  // namespace

absl::Status WriteLp(std::span<const Part> parts, double offset, uint64_t max_rows, Output& out) {
  std::vector<LpPart> models;
  uint64_t spare_triangles = max_rows / 3;
  for (const Part& part : parts) {
    std::optional<Elimination> later =
        CompleteToChordal(part.instance.node_count(), part.instance.edges(), spare_triangles);
    if (!later) {
      return absl::ResourceExhaustedError(Cat("the model has over ", Grouped(max_rows),
                                              " triangle inequalities; reduce the instance first, "
                                              "or raise --max-rows"));
    }
    for (const auto& clique : *later) spare_triangles -= clique.size() * (clique.size() - 1) / 2;
    models.emplace_back(part, *std::move(later), out);
  }
  out << "\\ Correlation clustering, written by Cubicut. xP_i_j is 1 if the nodes i and j of part "
         "P\n"
         "\\ share a cluster, and yP_i_j_k if all three do. oneP_... is 1 and carries the "
         "constant.\n"
         "Minimize\n cost:\n";
  for (LpPart& model : models) model.WriteObjective(std::exchange(offset, 0));
  out << "Subject To\n";
  for (LpPart& model : models) model.WriteConstraints();
  out << "Binaries\n";
  for (LpPart& model : models) model.WriteBinaries();
  out << "End\n";
  return absl::OkStatus();
}

}  // namespace cubicut::cli
