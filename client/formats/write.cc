#include "client/formats/write.h"

#include <algorithm>
#include <cmath>

#include "client/formats/points.h"
#include "client/text/status.h"
#include "core/model/exact_sum.h"

namespace cubicut::cli {
namespace {

std::vector<NodeId> NodesWithNoEdge(const Instance& instance) {
  std::vector<bool> has_edge(instance.node_count());
  for (const Edge& edge : instance.edges()) has_edge[edge.u] = has_edge[edge.v] = true;
  std::vector<NodeId> nodes;
  for (NodeId v : Ids<NodeId>(instance.node_count())) {
    if (!has_edge[v]) nodes.push_back(v);
  }
  return nodes;
}

}  // namespace

void WriteCcc(const InstanceData& data, Output& out, std::span<const Point> points) {
  out << "CUBIC " << data.node_count << "\n# edges " << data.edge_costs.size() << " triples "
      << data.triple_costs.size() << '\n';
  if (const size_t width = GridWidth(points); width > 0) {
    out << "# grid " << width << " by " << points.size() / width << '\n';
  } else {
    for (size_t v = 0; v < points.size(); ++v) {
      out << "# point " << v << ' ' << points[v].x << ' ' << points[v].y << '\n';
    }
  }
  if (data.constant != 0) out << "constant " << data.constant << '\n';
  const auto write = [&](size_t arity, const uint32_t* nodes, std::span<const double> costs) {
    for (double cost : costs) {
      for (size_t k = 0; k < arity; ++k) out << *nodes++ << ' ';
      out << cost << '\n';
    }
  };
  write(2, data.edge_nodes.data(), data.edge_costs);
  write(3, data.triple_nodes.data(), data.triple_costs);
}

void WriteEdgeList(const Instance& instance, const NodeNames& names, Output& out) {
  const bool cubic = !instance.triples().empty();
  const auto write = [&](std::span<const NodeId> nodes, double cost) {
    for (NodeId v : nodes) {
      names.WriteCsv(v, out);
      out << ',';
    }
    out << (cubic && nodes.size() == 2 ? "," : "") << cost << '\n';
  };
  out << (cubic ? "u,v,w,cost\n" : "u,v,cost\n");
  for (EdgeId e : Ids<EdgeId>(instance.edges().size())) {
    write(std::array{instance.edges()[e].u, instance.edges()[e].v}, instance.edge_costs()[e]);
  }
  for (TripleId t : Ids<TripleId>(instance.triples().size())) {
    write(instance.Nodes(instance.triples()[t]), instance.triple_costs()[t]);
  }
  for (NodeId v : NodesWithNoEdge(instance)) write(std::array{v, v}, 0);
  if (instance.constant() != 0 && instance.node_count() > 0) {
    write(std::array{NodeId{0}, NodeId{0}}, instance.constant());
  }
}

double TotalAttraction(const Instance& instance) {
  ExactSum sum;
  for (const auto costs : {instance.edge_costs(), instance.triple_costs()}) {
    for (double cost : costs) {
      if (cost < 0) sum.Add(-cost);
    }
  }
  return sum.Value();
}

absl::Status CheckFitsMulticut(const Instance& instance) {
  const auto costs = instance.triple_costs();
  const size_t count = costs.size() - std::count(costs.begin(), costs.end(), 0.0);
  if (count == 0) return absl::OkStatus();
  return BadInput("MULTICUT has no costs on triples, and this instance has ", Grouped(count),
                  "; export it as LP");
}

double WriteMulticut(const Instance& instance, Output& out) {
  const double prohibitive = std::ceil(2 * TotalAttraction(instance)) + 1;
  out << "MULTICUT\n";
  // Not every program takes a node count, so it stands only where it is needed.
  if (instance.edges().empty() || !NodesWithNoEdge(instance).empty()) {
    out << instance.node_count() << '\n';
  }
  ExactSum shift;
  shift.Add(instance.constant());
  for (EdgeId e : Ids<EdgeId>(instance.edges().size())) {
    const double stated = instance.edge_costs()[e];
    const double cost = std::isinf(stated) ? prohibitive : stated;
    const Edge edge = instance.edges()[e];
    out << uint32_t{edge.u} << ' ' << uint32_t{edge.v} << ' ' << -cost << '\n';
    shift.Add(cost);
  }
  return shift.Value();
}

}  // namespace cubicut::cli
