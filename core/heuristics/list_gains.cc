#include "core/heuristics/list_gains.h"

namespace cubicut {

ListGains::ListGains(const Incidence& incidence, Labels labels, Budget& budget)
    : incidence_(incidence),
      budget_(budget),
      scan_(incidence, std::move(labels), budget),
      matching_(2 * size_t{incidence.node_count}, budget) {
  budget.Spend(20 * incidence.loads.ListCount());
  uint32_t last = kNone;
  for (const auto& [list, v] : incidence.loads.ListEntries()) {
    if (std::exchange(last, list) != list) lists_.emplace_back();
    lists_.back().push_back(v);
  }
}

Moves ListGains::Sweep(double temperature, Random& random) {
  budget_.Spend(10);
  Moves moves;
  for (size_t k = 0; k < lists_.size() && !budget_.expired(); ++k) {
    Reassign(lists_[k], temperature, random, moves);
  }
  return moves;
}

void ListGains::Reassign(std::span<const NodeId> nodes, double temperature, Random& random,
                         Moves& moves) {
  const uint32_t n = incidence_.node_count;
  const std::vector<float>& gumbel = Noise::Get().gumbel;
  Clusters& clusters = scan_.clusters();
  const auto alone = [&](NodeId v) { return NodeId{n + v}; };
  std::vector<NodeId> homes;
  for (NodeId v : nodes) {
    homes.push_back(clusters.size(clusters[v]) > 1 ? clusters[v] : alone(v));
    if (homes.back() != alone(v)) clusters.Move(v, clusters.Alone(v));
  }

  // A row starts with the place that its node had. The matching sees the costs with noise.
  std::vector<Matching::Offer> offers;
  std::vector<Matching::Offer> noisy;
  std::vector<size_t> begin;
  matching_.Clear();
  for (size_t k = 0; k < nodes.size() && !budget_.expired(); ++k) {
    const NodeId v = nodes[k];
    begin.push_back(offers.size());
    offers.push_back({homes[k], homes[k] == alone(v) ? 0 : HUGE_VAL});
    if (homes[k] != alone(v)) offers.push_back({alone(v), 0});
    scan_.Offers(v, [&](NodeId label, double listed) {
      const double cost = listed + clusters.Toll(v, label);
      if (label == homes[k]) {
        offers[begin[k]].cost = cost;
      } else if (cost <= 0) {
        offers.push_back({label, cost});
      }
    });
    Matching::Offer& home = offers[begin[k]];
    if (home.cost == HUGE_VAL) home.cost = CostIn(incidence_, clusters, v, homes[k]);
    noisy.assign(offers.begin() + static_cast<ptrdiff_t>(begin[k]), offers.end());
    for (auto& [label, cost] : noisy) cost -= temperature * gumbel[random.Below(kNoiseSize)];
    matching_.AddRow(noisy);
  }

  const bool whole = begin.size() == nodes.size();
  for (size_t k = 0; k < nodes.size(); ++k) {
    NodeId to = homes[k];
    if (whole) {
      const Matching::Offer& taken = offers[begin[k] + matching_.Choice(k)];
      to = taken.column;
      moves.Add(taken.cost - offers[begin[k]].cost);
    }
    if (to < n) clusters.Move(nodes[k], to);
  }
}

}  // namespace cubicut
