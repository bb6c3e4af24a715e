// Simulated annealing over node moves, by heat bath: each node in turn goes to a cluster with a
// probability that falls exponentially with what it would pay there.
//
// The temperatures at which a problem freezes span a narrow band that no formula finds. So what
// falls is the share of nodes that move uphill in a sweep, and the temperature is steered to match
// it.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "core/graph/union_find.h"
#include "core/heuristics/heuristics.h"
#include "core/heuristics/scan_gains.h"
#include "core/heuristics/table_gains.h"

namespace cubicut {
namespace {

// The library's logarithm may differ between machines in its last bit.
double PortableLog(double x) {
  int exponent = 0;
  const double mantissa = std::frexp(x, &exponent);
  const double ratio = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (int k = 25; k > 0; k -= 2) sum = sum * ratio * ratio + 2.0 / k;
  return sum * ratio + exponent * 0.6931471805599453;
}

// The least of several costs, each less Gumbel noise, is a draw by heat bath.
constexpr size_t kNoiseSize = 4096;
const std::array<float, kNoiseSize>& GumbelNoise() {
  static const auto table = [] {
    std::vector<float> values;
    for (size_t k = 0; k < kNoiseSize; ++k) {
      values.push_back(static_cast<float>(-PortableLog(-PortableLog((k + 0.5) / kNoiseSize))));
    }
    Random().Shuffle(values);
    std::array<float, kNoiseSize> shuffled = {};
    std::ranges::copy(values, shuffled.begin());
    return shuffled;
  }();
  return table;
}

template <typename Gains>
class Annealer {
 public:
  Annealer(const Incidence& incidence, Clusters& clusters, Gains& gains, Random& random,
           Budget& budget)
      : incidence_(incidence),
        clusters_(clusters),
        gains_(gains),
        random_(random),
        budget_(budget),
        nodes_(clusters.labels().size()) {}

  void Run(double heat, uint64_t work) {
    constexpr double kLastHeat = 0.04;  // As a share of the first.
    constexpr double kMovesPerMeasurement = 24;
    constexpr int kMostQuenches = 6;
    const auto n = static_cast<double>(clusters_.labels().size());
    double temperature = (0.05 + heat) * TypicalMargin();
    const double coldest = temperature / 4096;
    const double hottest = temperature * 4096;
    double wanted = 0;
    double seen = 0;
    int measurements = 0;
    Labels best;
    double least = HUGE_VAL;
    for (const uint64_t start = budget_.work();
         budget_.work() < start + work && !budget_.expired();) {
      const double left =
          1 - static_cast<double>(budget_.work() - start) / static_cast<double>(work);
      wanted += n * heat * (kLastHeat + left * left);
      seen += static_cast<double>(Sweep(temperature).uphill);
      if (cost_ < least) {
        least = cost_;
        best = clusters_.labels();
      }
      if (wanted + seen < kMovesPerMeasurement) continue;
      // Boldly until the band is found, then gently.
      const double gain = 0.03 + 1.5 / (2 + measurements++);
      temperature *= 1 + gain * (wanted - seen) / (wanted + seen);
      temperature = std::clamp(temperature, coldest, hottest);
      wanted = seen = 0;
    }
    if (least < cost_) GoTo(best);
    for (int pass = 0; pass < kMostQuenches && Sweep(0).downhill > 0; ++pass) {
    }
  }

  // Undoes each connected set of moves that did harm. On a large graph there are many of them, and
  // the others then still count.
  void KeepWhatGained(const Labels& start) {
    const Labels end = clusters_.labels();
    UnionFind linked(end.size());
    for (NodeId v : nodes_) {
      if (end[v] == start[v]) continue;
      budget_.Spend(3 * incidence_.edges[v].size());
      for (const auto [node, cost] : incidence_.edges[v]) {
        // Two moves that have no cluster in common do not affect each other.
        if (end[node] != start[node] && (end[node] == end[v] || end[node] == start[v] ||
                                         start[node] == end[v] || start[node] == start[v])) {
          linked.Unite(v, node);
        }
      }
    }
    const Buckets<NodeId> sets(end.size(), budget_, [&](auto add) {
      for (NodeId v : nodes_) {
        if (end[v] != start[v]) add(linked.Find(v), v);
      }
    });
    for (NodeId first : nodes_) {
      double change = 0;
      for (NodeId v : sets[first]) {
        change += CostIn(v, start[v]) - CostIn(v, end[v]);
        Move(v, start[v]);
      }
      if (change < 0) continue;
      for (NodeId v : sets[first]) Move(v, end[v]);
    }
  }

 private:
  // The median of what the nodes would lose by their best other move.
  double TypicalMargin() {
    constexpr size_t kSample = 1024;
    std::vector<double> margins;
    const size_t n = clusters_.labels().size();
    for (size_t k = 0; k < n; k += n / kSample + 1) {
      const auto v = static_cast<NodeId>(k);
      double other = clusters_.size(clusters_[v]) > 1 ? 0 : HUGE_VAL;
      const double own = gains_.Offers(v, [&](NodeId label, double cost) {
        other = std::min(other, cost + clusters_.Repulsion(v, label));
      });
      const double margin = other - own - clusters_.Repulsion(v, clusters_[v]);
      if (margin > 0 && margin < static_cast<double>(kMostAttraction)) margins.push_back(margin);
    }
    if (margins.empty()) return 1;  // Still enough to break ties at random.
    std::ranges::nth_element(margins, margins.begin() + margins.size() / 2);
    return margins[margins.size() / 2];
  }

  struct Moves {
    size_t uphill = 0;
    size_t downhill = 0;
  };

  Moves Sweep(double temperature) {
    Moves moves;
    for (NodeId v : nodes_) {
      const uint64_t bits = random_.Bits();
      auto draw = [&, at = bits, stride = bits >> 32 | 1]() mutable {
        return temperature * noise_[(at += stride) % kNoiseSize];
      };
      const NodeId from = clusters_[v];
      NodeId to = kNoNode;
      double least = clusters_.size(from) > 1 ? -draw() : HUGE_VAL;
      double paid = 0;
      double own = gains_.Offers(v, [&](NodeId label, double cost) {
        cost += clusters_.Repulsion(v, label);
        const double drawn = cost - draw();
        paid = drawn < least ? cost : paid;
        to = drawn < least ? label : to;
        least = std::min(least, drawn);
      });
      own += clusters_.Repulsion(v, from);
      if (own - draw() <= least) continue;
      Move(v, to == kNoNode ? clusters_.Alone(v) : to);
      cost_ += paid - own;
      moves.uphill += paid > own ? 1 : 0;
      moves.downhill += paid < own ? 1 : 0;
    }
    return moves;
  }

  void Move(NodeId v, NodeId to) {
    gains_.Moving(v, to);
    clusters_.Move(v, to);
  }

  void GoTo(const Labels& labels) {
    for (NodeId v : nodes_) {
      if (labels[v] != clusters_[v]) Move(v, labels[v]);
    }
  }

  double CostIn(NodeId v, NodeId label) {
    budget_.Spend(2 * (incidence_.edges[v].size() + incidence_.triples[v].size()));
    double sum = clusters_.Repulsion(v, label);
    for (const auto [node, cost] : incidence_.edges[v]) sum += clusters_[node] == label ? cost : 0;
    for (const auto [first, second, cost] : incidence_.triples[v]) {
      if (clusters_[first] == label && clusters_[second] == label) sum += cost;
    }
    return sum;
  }

  const Incidence& incidence_;
  Clusters& clusters_;
  Gains& gains_;
  Random& random_;
  Budget& budget_;
  const Ids<NodeId> nodes_;
  double cost_ = 0;  // Since the start, as far as sweeps have moved it.
  const std::array<float, kNoiseSize>& noise_ = GumbelNoise();
};

}  // namespace

Labels Anneal(const Problem& problem, const Labels& start, double heat, uint64_t work,
              Random& random, Budget& budget) {
  const Incidence incidence(problem, budget);
  Clusters clusters(problem, start);
  if (const double unit = TableGains::Unit(problem, incidence, budget); unit > 0) {
    TableGains gains(incidence, clusters, unit, budget);
    Annealer(incidence, clusters, gains, random, budget).Run(heat, work);
  } else {
    ScanGains gains(incidence, clusters, budget);
    Annealer annealer(incidence, clusters, gains, random, budget);
    annealer.Run(heat, work);
    annealer.KeepWhatGained(start);
  }
  return clusters.labels();
}

}  // namespace cubicut
