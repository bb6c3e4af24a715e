#include "tests/core/support/shapes.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace cubicut::testing {
namespace {

// An instance while it is drawn.
struct Sketch {
  double Cost() { return dice.Between(-100, highest_cost); }
  uint32_t Node() { return dice.Between(0, static_cast<int>(data.node_count) - 1); }
  uint32_t NodeOtherThan(uint32_t v) {
    return (v + dice.Between(1, static_cast<int>(data.node_count) - 1)) % data.node_count;
  }
  void Add(std::vector<uint32_t> nodes) {
    data.node_count = std::max(data.node_count, std::ranges::max(nodes) + 1);
    AddTerm(data, {std::move(nodes), Cost()});
  }

  const uint32_t size;
  const int highest_cost;
  Dice& dice;
  InstanceData data = {};
};

using Drawings = std::map<std::string, void (*)(Sketch&)>;

void SketchPath(Sketch& sketch) {
  for (uint32_t v = 1; v < sketch.size; ++v) sketch.Add({v - 1, v});
}

void SketchStar(Sketch& sketch) {
  for (uint32_t v = 1; v < sketch.size; ++v) sketch.Add({0, v});
}

void SketchFan(Sketch& sketch) {
  SketchStar(sketch);
  SketchPath(sketch);
}

// Two hubs with the same leaves. They come last, since heuristics go by the order of the nodes.
void SketchTwoHubs(Sketch& sketch) {
  for (uint32_t v = 0; v < sketch.size; ++v) {
    for (uint32_t hub : {sketch.size, sketch.size + 1}) sketch.Add({v, hub});
  }
}

// A ring with many parallel paths of two edges at one place. All long paths share its other edges.
void SketchLantern(Sketch& sketch) {
  const uint32_t half = sketch.size / 2;
  for (uint32_t v = 1; v <= half; ++v) {
    AddTerm(sketch.data, {{v - 1, v}, v == half / 2 ? 60.0 * half : -100.0 * half});
    for (uint32_t end : {0U, half}) sketch.Add({end, half + v});
  }
}

void SketchGrid(Sketch& sketch) {
  const auto side = static_cast<uint32_t>(std::sqrt(sketch.size));
  for (uint32_t v = 0; v < side * side; ++v) {
    if ((v + 1) % side != 0) sketch.Add({v, v + 1});
    if (v + side < side * side) sketch.Add({v, v + side});
  }
}

void SketchRandom(Sketch& sketch) {
  sketch.data.node_count = sketch.size / 2;
  for (uint32_t k = 0; k < 2 * sketch.size; ++k) sketch.Add({k / 4, sketch.NodeOtherThan(k / 4)});
}

void SketchComplete(Sketch& sketch) {
  for (uint32_t v = 1; v * v < 4 * sketch.size; ++v) {
    for (uint32_t u = 0; u < v; ++u) sketch.Add({u, v});
  }
}

// All triples share one edge.
void SketchBook(Sketch& sketch) {
  for (uint32_t v = 2; v < sketch.size; ++v) sketch.Add({0, 1, v});
}

void SketchFanOfTriples(Sketch& sketch) {
  for (uint32_t v = 2; v < sketch.size; ++v) sketch.Add({0, v - 1, v});
}

void SketchAllTriples(Sketch& sketch) {
  for (uint32_t w = 2; w * w * w < 12 * sketch.size; ++w) {
    for (uint32_t v = 1; v < w; ++v) {
      for (uint32_t u = 0; u < v; ++u) sketch.Add({u, v, w});
    }
  }
}

Drawings Graphs() {
  return {{"path", SketchPath},
          {"star", SketchStar},
          {"fan", SketchFan},
          {"two-hubs", SketchTwoHubs},
          {"lantern", SketchLantern},
          {"grid", SketchGrid},
          {"random", SketchRandom},
          {"complete", SketchComplete},
          {"book", SketchBook},
          {"fan-of-triples", SketchFanOfTriples},
          {"all-triples", SketchAllTriples}};
}

// Each half of the nodes can be one cluster, which is then in all lists.
void AddApartPairs(Sketch& sketch) {
  const uint32_t half = sketch.data.node_count / 2;
  for (uint32_t k = 0; k < 2 * half; ++k) {
    sketch.data.apart.Add(std::array{sketch.Node() % half, half + sketch.Node() % half});
  }
}

void AddHubInLists(Sketch& sketch) {
  for (uint32_t v = 3; v < sketch.data.node_count; v += 2) sketch.data.apart.Add(std::array{0U, v});
}

// Every node is in many lists, but only with new nodes, which hang from the last one.
void AddListsWithOutsiders(Sketch& sketch) {
  const uint32_t nodes = sketch.data.node_count;
  for (uint32_t k = 0; k < sketch.size; ++k) {
    if (k % nodes == 0) sketch.Add({nodes - 1, nodes + k / nodes});
    sketch.data.apart.Add(std::array{k % nodes, nodes + k / nodes});
  }
}

void AddLongLists(Sketch& sketch) {
  std::array<std::vector<uint32_t>, 5> lists;
  for (uint32_t v = 1; v < sketch.data.node_count; ++v) lists[v % lists.size()].push_back(v);
  for (const std::vector<uint32_t>& list : lists) sketch.data.apart.Add(list);
}

void AddLiftedEdges(Sketch& sketch) {
  for (uint32_t k = 0; k < 2 * sketch.data.node_count; ++k) {
    AddLifted(sketch.data, {{k / 2, sketch.NodeOtherThan(k / 2)}, sketch.Cost()});
  }
}

void AddWeights(Sketch& sketch, double repulsion) {
  sketch.data.repulsion = repulsion;
  for (uint32_t v = 0; v < sketch.data.node_count; ++v) {
    sketch.data.node_weights.push_back(sketch.dice.Between(0, 3));
  }
}

Drawings Extras() {
  return {{"plain", [](Sketch& /*sketch*/) {}},
          {"apart-pairs", AddApartPairs},
          {"hub-in-lists", AddHubInLists},
          {"outsiders", AddListsWithOutsiders},
          {"long-lists", AddLongLists},
          {"lifted", AddLiftedEdges},
          {"repulsion", [](Sketch& sketch) { AddWeights(sketch, 1); }},
          {"faint-repulsion", [](Sketch& sketch) { AddWeights(sketch, 0x1p-16); }},
          {"small-clusters", [](Sketch& sketch) { sketch.data.max_size = 10; }},
          {"large-clusters",
           [](Sketch& sketch) { sketch.data.max_size = sketch.data.node_count / 2; }}};
}

}  // namespace

std::vector<std::string> ShapeNames() {
  std::vector<std::string> names;
  for (const auto& graph : Graphs()) {
    for (const auto& extra : Extras()) names.push_back(graph.first + "/" + extra.first);
  }
  return names;
}

InstanceData DrawShape(const std::string& name, uint32_t size, int highest_cost, Dice& dice) {
  Sketch sketch{size, highest_cost, dice};
  const size_t slash = name.find('/');
  Graphs().at(name.substr(0, slash))(sketch);
  Extras().at(name.substr(slash + 1))(sketch);
  return std::move(sketch.data);
}

uint64_t ListedSize(const InstanceData& data) {
  return data.node_count + Checked(data).edges().size() + data.lifted_costs.size() +
         data.triple_costs.size() + data.apart.nodes.size();
}

}  // namespace cubicut::testing
