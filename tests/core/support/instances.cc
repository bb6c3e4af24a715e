#include "tests/core/support/instances.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <string>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/model/scale.h"

namespace cubicut::testing {

void AddTerm(InstanceData& data, const CostOn& term) {
  const bool edge = term.nodes.size() == 2;
  std::vector<uint32_t>& nodes = edge ? data.edge_nodes : data.triple_nodes;
  nodes.insert(nodes.end(), term.nodes.begin(), term.nodes.end());
  (edge ? data.edge_costs : data.triple_costs).push_back(term.cost);
}

void AddLifted(InstanceData& data, const CostOn& term) {
  data.lifted_nodes.insert(data.lifted_nodes.end(), term.nodes.begin(), term.nodes.end());
  data.lifted_costs.push_back(term.cost);
}

InstanceData MakeData(uint32_t nodes, const std::vector<CostOn>& terms) {
  InstanceData data;
  data.node_count = nodes;
  for (const CostOn& term : terms) AddTerm(data, term);
  return data;
}

std::vector<CostOn> TermsOf(const InstanceData& data) {
  std::vector<CostOn> terms;
  const auto add = [&](const auto& nodes, const auto& costs, size_t arity) {
    for (size_t k = 0; k < costs.size(); ++k) {
      terms.push_back({{nodes.begin() + arity * k, nodes.begin() + arity * (k + 1)}, costs[k]});
    }
  };
  add(data.edge_nodes, data.edge_costs, 2);
  add(data.triple_nodes, data.triple_costs, 3);
  return terms;
}

std::string CccOf(const InstanceData& data) {
  std::string text = absl::StrFormat("CUBIC %d\nconstant %.17g\nrepulsion %.17g\n", data.node_count,
                                     data.constant, data.repulsion);
  for (const CostOn& term : TermsOf(data)) {
    absl::StrAppendFormat(&text, "%s %.17g\n", absl::StrJoin(term.nodes, " "), term.cost);
  }
  for (size_t k = 0; k < data.lifted_costs.size(); ++k) {
    absl::StrAppendFormat(&text, "lifted %d %d %.17g\n", data.lifted_nodes[2 * k],
                          data.lifted_nodes[2 * k + 1], data.lifted_costs[k]);
  }
  for (uint32_t v = 0; v < data.node_count; ++v) {
    const double out = data.node_weights.empty() ? 1 : data.node_weights[v];
    absl::StrAppendFormat(&text, "weight %d %.17g %.17g\nsize %d %d\n", v, out,
                          data.in_weights.empty() ? out : data.in_weights[v], v,
                          data.node_sizes.empty() ? 1 : data.node_sizes[v]);
  }
  if (data.max_size) absl::StrAppendFormat(&text, "max-size %d\n", *data.max_size);
  for (const std::span<const uint32_t> list : data.apart.Views()) {
    if (!list.empty()) text += "apart " + absl::StrJoin(list, " ") + "\n";
  }
  return text;
}

Instance Checked(const InstanceData& data) { return Instance::Create(data).value(); }

Problem ExactProblem(const InstanceData& data) {
  Budget budget;
  const Instance instance = Checked(data);
  return Scale(instance, budget).ToProblem(instance, budget);
}

std::vector<uint32_t> Seeds(uint32_t count) {
  const auto setting = [](const char* name) {
    const char* text = std::getenv(name);
    return text == nullptr ? 1 : std::stoul(text);
  };
  std::vector<uint32_t> seeds(count * setting("CUBICUT_TEST_ROUNDS"));
  std::iota(seeds.begin(), seeds.end(), 1'000'000 * setting("CUBICUT_TEST_SEED"));
  return seeds;
}

InstanceData Draw(const Planted& shape, Dice& dice) {
  const uint32_t n = shape.nodes;
  std::vector<int> label(n);
  for (int& each : label) each = dice.Between(1, shape.clusters);
  const auto cost = [&](bool together) -> double {
    return (together ? -shape.signal : shape.signal) + dice.Between(-shape.noise, shape.noise);
  };
  InstanceData data = MakeData(n, {});
  std::vector<bool> edge(n * n);
  for (uint32_t i = 0; i < n; ++i) {
    for (uint32_t j = 0; j < i; ++j) {
      if (!dice.Chance(shape.density)) continue;
      edge[i * n + j] = true;
      AddTerm(data, {{j, i}, cost(label[i] == label[j])});
      for (uint32_t k = 0; k < j; ++k) {
        if (!edge[i * n + k] || !edge[j * n + k] || !dice.Chance(shape.cubic)) continue;
        AddTerm(data, {{k, j, i}, cost(label[i] == label[j] && label[j] == label[k])});
      }
    }
  }
  return data;
}

InstanceData DrawAwkward(uint32_t nodes, Dice& dice) {
  InstanceData data = Draw({nodes, dice.Between(1, 4), dice.OneOf({0.3, 0.6, 1.0}),
                            dice.OneOf({0.0, 0.3, 1.0}), dice.Between(0, 3), dice.OneOf({1, 4, 9})},
                           dice);
  const double divisor = dice.OneOf({1.0, 1.0, 10.0, 3.0});
  const double outlier = dice.OneOf({0.0, 0.0, 0.0, 1e30, kInf, -1000.0});
  for (std::vector<double>* costs : {&data.edge_costs, &data.triple_costs}) {
    for (double& cost : *costs) cost = outlier != 0 && dice.Chance(0.08) ? outlier : cost / divisor;
  }
  return data;
}

InstanceData DrawRepelling(uint32_t nodes, Dice& dice) {
  InstanceData data = Draw({nodes, dice.Between(1, 3), dice.OneOf({0.3, 0.5, 0.8}),
                            dice.OneOf({0.0, 0.0, 0.5}), dice.Between(0, 3), dice.OneOf({1, 4})},
                           dice);
  const int lean = dice.OneOf({0, 2, 6});
  const double outlier = dice.OneOf({0.0, 0.0, 0.1});
  for (double& cost : data.edge_costs) {
    cost = dice.Chance(outlier) ? dice.OneOf({kInf, -kInf}) : cost - lean;
  }
  for (double& cost : data.triple_costs) cost = dice.Chance(outlier) ? kInf : cost;
  data.repulsion = dice.OneOf({1.0, 1.0, 2.0, 0.25, 0.1, 1.0 / 3, 0.0});
  const double divisor = dice.OneOf({0.0, 1.0, 1.0, 2.0, 10.0, 7.0});
  for (uint32_t v = 0; v < nodes && divisor > 0; ++v) {
    data.node_weights.push_back(dice.Between(0, 3) / divisor);
  }
  return FindContradiction(data) ? DrawRepelling(nodes, dice) : data;
}

InstanceData DrawEditing(uint32_t nodes, Dice& dice) {
  InstanceData data = MakeData(nodes, {});
  data.repulsion = 1;
  for (uint32_t u = 0; u < nodes; ++u) {
    for (uint32_t v = u + 1; v < std::min(nodes, u + 12); ++v) {
      if (dice.Chance(u / 5 == v / 5 ? 0.8 : 0.08)) AddTerm(data, {{u, v}, -2});
    }
  }
  return data;
}

InstanceData With(uint32_t additions, const InstanceData& data, Dice& dice) {
  InstanceData more = data;
  const uint32_t n = data.node_count;
  if ((additions & kDirected) != 0) {
    if (more.repulsion == 0) more.repulsion = 1;
    const double divisor = dice.OneOf({1.0, 1.0, 2.0, 10.0, 7.0});
    for (uint32_t v = 0; v < n; ++v) more.in_weights.push_back(dice.Between(0, 3) / divisor);
    // Two modes.
    for (uint32_t v = 0; v < more.node_weights.size() && divisor == 2; ++v) {
      (dice.Chance(0.5) ? more.node_weights : more.in_weights)[v] = 0;
    }
  }
  if ((additions & kMaxSize) != 0) {
    const uint64_t unit = dice.OneOf<uint64_t>({0, 0, 1, 1000, uint64_t{1} << 40});
    for (uint32_t v = 0; v < n && unit > 0; ++v) {
      more.node_sizes.push_back(unit * dice.Between(0, 3) + (unit > 1 ? dice.Between(0, 1) : 0));
    }
    more.max_size = unit == 0 ? dice.Between(1, 6) : unit * dice.Between(3, 8) + 1;
  }
  for (int lists = (additions & kApart) != 0 ? dice.Between(1, 4) : 0; lists > 0; --lists) {
    std::vector<uint32_t> list;
    const double share = dice.OneOf({0.2, 0.4});
    for (uint32_t v = n; v-- > 0;) {
      if (dice.Chance(share)) list.push_back(v);
    }
    more.apart.Add(list);
  }
  if (!FindContradiction(more)) return more;
  std::ranges::replace(more.edge_costs, -kInf, -9.0);
  return more;
}

InstanceData WithLifted(const InstanceData& data, Dice& dice) {
  InstanceData more = data;
  more.edge_nodes = more.triple_nodes = {};
  more.edge_costs = more.triple_costs = {};
  const double share = dice.OneOf({0.2, 0.5, 0.7});
  for (const CostOn& term : TermsOf(data)) {
    if (term.cost == -kInf || !dice.Chance(term.nodes.size() == 2 ? share : 0.8)) {
      AddTerm(more, term);
    } else if (term.nodes.size() == 2) {
      AddLifted(more, term);
    }
  }
  const auto node = [&] {
    return static_cast<uint32_t>(dice.Between(0, static_cast<int>(data.node_count) - 1));
  };
  for (int left = dice.Between(0, 4); left > 0; --left) {
    AddLifted(more, {{node(), node()}, 1.0 * dice.Between(-12, 4)});
  }
  return more;
}

InstanceData DrawLiftedGrid(uint32_t width, uint32_t height, Dice& dice) {
  InstanceData data = MakeData(width * height, {});
  std::vector<int> colour(data.node_count);
  for (uint32_t v = 0; v < data.node_count; ++v) {
    const uint32_t like = dice.Chance(0.5) ? width : 1;
    colour[v] = v >= like && dice.Chance(0.6) ? colour[v - like] : dice.Between(0, 2);
    for (uint32_t u = v - std::min(v, 3 * width); u < v; ++u) {
      const uint32_t across = std::max(u % width, v % width) - std::min(u % width, v % width);
      const uint32_t steps = v / width - u / width + across;
      if (steps > 3 || (steps > 1 && dice.Chance(0.4))) continue;
      const double cost = (colour[u] == colour[v] ? -10.0 : 10.0) + dice.Between(-12, 12);
      (steps == 1 ? AddTerm : AddLifted)(data, {{u, v}, cost});
    }
  }
  return data;
}

InstanceData DrawRecords(uint32_t nodes, Dice& dice) {
  constexpr uint32_t kSources = 5;
  InstanceData data = MakeData(nodes, {});
  std::vector<std::vector<uint32_t>> sources(kSources);
  for (uint32_t v = 0; v < nodes; ++v) {
    sources[v % kSources].push_back(v);
    for (uint32_t u = v - v % kSources; u < v; ++u) {
      if (dice.Chance(0.7)) AddTerm(data, {{u, v}, -1.0 * dice.Between(0, 25)});
    }
    const uint32_t other = dice.Between(0, static_cast<int>(nodes) - 1);
    if (other != v && dice.Chance(0.4)) AddTerm(data, {{other, v}, -1.0 * dice.Between(1, 15)});
  }
  for (const std::vector<uint32_t>& source : sources) data.apart.Add(source);
  return data;
}

InstanceData DrawAssignment(uint32_t lists, uint32_t side, double share, Dice& dice) {
  InstanceData data = MakeData(lists * side, {});
  for (uint32_t first = 0; first < data.node_count; first += side) {
    std::vector<uint32_t> list(side);
    std::iota(list.begin(), list.end(), first);
    data.apart.Add(list);
  }
  const auto next_list = [&](uint32_t v) { return (v / side + 1) * side; };
  for (uint32_t a = 0; a < data.node_count; ++a) {
    for (uint32_t b = next_list(a); b < data.node_count; ++b) {
      for (uint32_t c = next_list(b); c < data.node_count; ++c) {
        if (dice.Chance(share)) AddTerm(data, {{a, b, c}, dice.Between(0, 99) - 200.0});
      }
    }
  }
  return data;
}

double RepulsionOf(const InstanceData& data, uint32_t u, uint32_t v) {
  const auto out = [&](uint32_t w) { return data.node_weights.empty() ? 1 : data.node_weights[w]; };
  if (data.in_weights.empty()) return data.repulsion * out(u) * out(v);
  return data.repulsion * (out(u) * data.in_weights[v] + data.in_weights[u] * out(v)) / 2;
}

InstanceData WrittenOut(const InstanceData& data) {
  InstanceData plain = data;
  plain.repulsion = 0;
  plain.node_weights.clear();
  plain.in_weights.clear();
  plain.apart = {};
  for (double& cost : plain.edge_costs) {
    if (cost == -kInf) plain.constant -= cost = -0x1p20;
  }
  for (uint32_t v = 0; v < data.node_count && data.repulsion > 0; ++v) {
    for (uint32_t u = 0; u < v; ++u) AddTerm(plain, {{u, v}, RepulsionOf(data, u, v)});
  }
  for (const std::span<const uint32_t> list : data.apart.Views()) {
    for (size_t k = 0; k < list.size(); ++k) {
      for (uint32_t u : list.first(k)) AddTerm(plain, {{u, list[k]}, kInf});
    }
  }
  return plain;
}

InstanceData DrawGrid(uint32_t side, bool cubic, Dice& dice) {
  InstanceData data = MakeData(side * side, {});
  const auto add = [&](const std::vector<uint32_t>& nodes) {
    const auto square = [&](uint32_t v) { return v / side / 6 * side + v % side / 6; };
    const bool together = square(nodes.front()) == square(nodes.back());
    AddTerm(data,
            {nodes, (together ? -100.0 : 100.0) + dice.Between(-99, 99) + dice.Between(-99, 99)});
  };
  for (uint32_t v = 0; v < side * side; ++v) {
    const bool right = v % side + 1 < side;
    const bool down = v / side + 1 < side;
    if (right) add({v, v + 1});
    if (down) add({v, v + side});
    if (right && down) add({v, v + side + 1});
    if (right && down && cubic && dice.Chance(0.2)) add({v, v + 1, v + side + 1});
  }
  return data;
}

}  // namespace cubicut::testing
