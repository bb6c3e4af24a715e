#include "tests/core/support/solvers.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <map>
#include <numeric>
#include <set>
#include <stdexcept>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/checker/check.h"
#include "core/engine/engine.h"
#include "tests/core/support/instances.h"

namespace cubicut::testing {
namespace {

uint64_t SizeOf(const InstanceData& data, uint32_t v) {
  return data.node_sizes.empty() ? 1 : data.node_sizes[v];
}

// A term as its last node sees it, with its first two nodes.
struct Ending {
  uint32_t first;
  uint32_t second;
  double cost;
};

// Solves the last node alone, then the last two, and so on. Each optimum bounds the next search.
class Exhaustive {
 public:
  explicit Exhaustive(const InstanceData& data)
      : data_(data),
        n_(data.node_count),
        size_(n_),
        terms_(TermsOf(data)),
        labels_(n_),
        optimum_from_(n_ + 1) {
    for (CostOn& term : terms_) std::sort(term.nodes.begin(), term.nodes.end());
  }

  Clustering Solve() {
    for (uint32_t first = n_; first-- > 0;) {
      ending_at_.assign(n_, {});
      straddling_.assign(n_ + 1, 0);
      for (const CostOn& term : terms_) {
        if (term.nodes[0] < first) continue;
        ending_at_[term.nodes.back()].push_back({term.nodes[0], term.nodes[1], term.cost});
        for (uint32_t v = term.nodes[0] + 1; v <= term.nodes.back(); ++v) {
          straddling_[v] += std::min(0.0, term.cost);
        }
      }
      best_cost_ = kInf;
      optimum_from_[first] = -kInf;
      Place(first, 0, 0);
      optimum_from_[first] = best_cost_;
    }
    return best_;
  }

 private:
  void Place(uint32_t v, uint32_t clusters, double cost) {
    if (cost + straddling_[v] + optimum_from_[v] >= best_cost_) return;
    if (v == n_) {
      best_cost_ = cost;
      best_ = labels_;
      return;
    }
    for (uint32_t label = 0; label <= clusters; ++label) {
      if (size_[label] + SizeOf(data_, v) > data_.max_size.value_or(UINT64_MAX)) continue;
      size_[label] += SizeOf(data_, v);
      labels_[v] = label;
      double more = 0;
      for (const Ending& term : ending_at_[v]) {
        if (labels_[term.first] == label && labels_[term.second] == label) more += term.cost;
      }
      Place(v + 1, std::max(clusters, label + 1), cost + more);
      size_[label] -= SizeOf(data_, v);
    }
  }

  const InstanceData& data_;
  const uint32_t n_;
  std::vector<uint64_t> size_;  // Of each cluster.
  std::vector<CostOn> terms_;
  std::vector<std::vector<Ending>> ending_at_;
  std::vector<double> straddling_;  // The attraction between the nodes before v and the rest.
  Clustering labels_;
  std::vector<double> optimum_from_;
  Clustering best_;
  double best_cost_ = 0;
};

// Names each node after the first that edges within its cluster connect it to.
Clustering Flooded(const InstanceData& data, const Clustering& labels) {
  Clustering part(data.node_count);
  std::iota(part.begin(), part.end(), 0);
  const std::vector<CostOn> terms = TermsOf(data);
  for (bool changed = true; std::exchange(changed, false);) {
    for (const CostOn& term : terms) {
      for (uint32_t a : term.nodes) {
        for (uint32_t b : term.nodes) {
          if (labels[a] != labels[b] || part[a] <= part[b]) continue;
          part[a] = part[b];
          changed = true;
        }
      }
    }
  }
  return part;
}

// Prices each set of nodes as a cluster, and finds the cheapest split of each into connected ones.
Clustering SolveBySets(const InstanceData& data) {
  const uint32_t n = data.node_count;
  std::vector<uint32_t> near(n);
  std::vector<std::pair<uint32_t, double>> terms;
  const auto bits = [](std::span<const uint32_t> nodes) {
    uint32_t set = 0;
    for (uint32_t v : nodes) set |= 1U << v;
    return set;
  };
  for (const CostOn& term : TermsOf(data)) {
    for (uint32_t v : term.nodes) near[v] |= bits(term.nodes);
  }
  for (const CostOn& term : TermsOf(WrittenOut(data)))
    terms.emplace_back(bits(term.nodes), term.cost);
  for (size_t k = 0; k < data.lifted_costs.size(); ++k) {
    terms.emplace_back(bits(std::span(data.lifted_nodes).subspan(2 * k, 2)), data.lifted_costs[k]);
  }
  std::vector<double> alone(size_t{1} << n);
  std::vector<double> least(alone.size());
  std::vector<uint32_t> first(alone.size());
  for (uint32_t set = 1; set < alone.size(); ++set) {
    const uint32_t lowest = set & -set;
    uint32_t reached = lowest;
    for (uint32_t k = 0; k < n * n; ++k) reached |= (reached >> k % n & 1) * (near[k % n] & set);
    uint64_t size = 0;
    for (uint32_t v = 0; v < n; ++v) size += (set >> v & 1) * SizeOf(data, v);
    alone[set] = reached == set && size <= data.max_size.value_or(UINT64_MAX) ? 0 : kInf;
    for (const auto& [nodes, cost] : terms) alone[set] += (nodes & ~set) == 0 ? cost : 0;
    least[set] = kInf;
    for (uint32_t cluster = set; cluster != 0; cluster = (cluster - 1) & set) {
      if ((cluster & lowest) == 0 || alone[cluster] + least[set ^ cluster] >= least[set]) continue;
      least[set] = alone[cluster] + least[set ^ cluster];
      first[set] = cluster;
    }
  }
  Clustering labels(n);
  for (auto set = static_cast<uint32_t>(alone.size() - 1); set != 0; set ^= first[set]) {
    for (uint32_t v = 0; v < n; ++v) {
      if ((first[set] >> v & 1) != 0) labels[v] = std::countr_zero(set);
    }
  }
  return labels;
}

// Places one node after the other, and keeps the cheapest way to each clustering of the frontier:
// the nodes so far that have terms with later ones.
class StripSolver {
 public:
  explicit StripSolver(const InstanceData& data)
      : ending_at_(data.node_count), last_partner_(data.node_count), place_(data.node_count) {
    for (CostOn& term : TermsOf(data)) {
      std::ranges::sort(term.nodes);
      const uint32_t last = term.nodes.back();
      for (uint32_t v : term.nodes) last_partner_[v] = std::max(last_partner_[v], last);
      ending_at_[last].push_back({term.nodes[0], term.nodes[1], term.cost});
    }
  }

  Clustering Solve() {
    const auto n = static_cast<uint32_t>(place_.size());
    std::vector<std::vector<Way>> ways = {{Way()}};
    for (uint32_t v = 0; v < n; ++v) ways.push_back(Place(v, ways.back()));
    Clustering labels(n);
    for (uint32_t v = n, way = 0; v > 0; way = ways[v--][way].before) {
      labels[v - 1] = ways[v][way].partner;
    }
    for (uint32_t v = 0; v < n; ++v) labels[v] = labels[labels[v]];
    return labels;
  }

 private:
  struct Way {
    uint64_t clusters = 0;  // Four bits for each node of the frontier: its cluster's first place.
    double cost = 0;
    uint32_t before = 0;   // The way that it continues.
    uint32_t partner = 0;  // An earlier node in the cluster of the newest, or else that itself.
  };

  std::vector<Way> Place(uint32_t v, const std::vector<Way>& ways) {
    const auto newest = static_cast<uint32_t>(frontier_.size());
    if (newest > 12) throw std::invalid_argument("the instance is no strip");
    frontier_.push_back(v);
    for (uint32_t k = 0; k <= newest; ++k) place_[frontier_[k]] = k;
    std::vector<Way> next;
    for (uint32_t before = 0; before < ways.size(); ++before) {
      for (uint64_t first = 0; first <= newest; ++first) {
        const uint64_t clusters = ways[before].clusters | first << 4 * newest;
        if (At(clusters, first) != first) continue;
        double cost = ways[before].cost;
        for (const Ending& term : ending_at_[v]) {
          const bool together = At(clusters, place_[term.first]) == first &&
                                At(clusters, place_[term.second]) == first;
          cost += together ? term.cost : 0;
        }
        next.push_back({WithoutFinished(clusters, v), cost, before, frontier_[first]});
      }
    }
    std::erase_if(frontier_, [&](uint32_t u) { return last_partner_[u] <= v; });
    std::sort(next.begin(), next.end(), [](const Way& a, const Way& b) {
      return a.clusters != b.clusters ? a.clusters < b.clusters : a.cost < b.cost;
    });
    const auto same = [](const Way& a, const Way& b) { return a.clusters == b.clusters; };
    return {next.begin(), std::unique(next.begin(), next.end(), same)};
  }

  static uint64_t At(uint64_t clusters, uint64_t place) { return clusters >> 4 * place & 15; }

  // The clustering of those nodes of the frontier that have terms beyond v.
  uint64_t WithoutFinished(uint64_t clusters, uint32_t v) const {
    uint64_t kept = 0;
    uint64_t count = 0;
    uint64_t names = 0;  // For each cluster that has one, its new first place plus 1.
    for (uint32_t k = 0; k < frontier_.size(); ++k) {
      if (last_partner_[frontier_[k]] <= v) continue;
      const uint64_t cluster = At(clusters, k);
      if (At(names, cluster) == 0) names |= (count + 1) << 4 * cluster;
      kept |= (At(names, cluster) - 1) << 4 * count++;
    }
    return kept;
  }

  std::vector<std::vector<Ending>> ending_at_;
  std::vector<uint32_t> last_partner_;
  std::vector<uint32_t> frontier_;
  std::vector<uint32_t> place_;  // Of each node in the frontier.
};

// The pairs that some negative cost holds together, in both orders.
std::set<std::pair<uint32_t, uint32_t>> Attracted(const InstanceData& data) {
  std::set<std::pair<uint32_t, uint32_t>> pairs;
  for (const auto& [nodes, cost] : TermsOf(data)) {
    for (uint32_t a : nodes) {
      for (uint32_t b : nodes) {
        if (cost < 0) pairs.emplace(a, b);
      }
    }
  }
  return pairs;
}

// Only triangles that extend a path by an attracted pair are stated. So the components of the
// joined attracted pairs are wholly joined, and whatever else is joined gains nothing.
void WriteModel(const InstanceData& data, std::ostream& out) {
  const auto attracted = Attracted(data);
  const auto x = [](uint32_t a, uint32_t b) {
    return absl::StrCat("x", std::min(a, b) * 1000 + std::max(a, b));
  };
  std::string rows;
  int count = 0;
  out << "Minimize\n obj: 0 none\n";
  for (const auto& [v, cost] : TermsOf(Checked(data).ToData())) {
    const std::string name = v.size() == 2 ? x(v[0], v[1]) : absl::StrCat("y", ++count);
    out << absl::StrFormat(" %+.17g %s\n", cost, name);
    if (v.size() == 2) continue;
    const std::array<std::string, 3> sides = {x(v[0], v[1]), x(v[0], v[2]), x(v[1], v[2])};
    for (const std::string& side : sides) absl::StrAppend(&rows, name, " - ", side, " <= 0\n");
    absl::StrAppend(&rows, sides[0], " + ", sides[1], " + ", sides[2], " - 2 ", name, " <= 1\n");
  }
  out << "Subject To\n none <= 1\n" << rows;
  std::string binaries;
  for (uint32_t a = 0; a < data.node_count; ++a) {
    for (uint32_t b = 0; b < a; ++b) {
      absl::StrAppend(&binaries, x(a, b), "\n");
      out << x(a, b) << " <= 1\n";
      for (uint32_t c = 0; c < data.node_count; ++c) {
        if (c == a || c == b || attracted.count({a, c}) + attracted.count({b, c}) == 0) continue;
        out << x(a, c) << " + " << x(b, c) << " - " << x(a, b) << " <= 1\n";
      }
    }
  }
  out << "Binaries\n" << binaries << "End\n";
}

}  // namespace

double Price(const InstanceData& data, const Clustering& labels) {
  long double sum = data.constant;
  for (const CostOn& term : TermsOf(data)) {
    const uint32_t label = labels[term.nodes[0]];
    const bool together = label == labels[term.nodes[1]] && label == labels[term.nodes.back()];
    if (term.cost == -kInf && !together) return kInf;
    if (term.cost != -kInf && together) sum += term.cost;
  }
  const Clustering part = data.lifted_costs.empty() ? Clustering() : Flooded(data, labels);
  for (size_t k = 0; k < data.lifted_costs.size(); ++k) {
    if (part[data.lifted_nodes[2 * k]] == part[data.lifted_nodes[2 * k + 1]])
      sum += data.lifted_costs[k];
  }
  std::map<uint32_t, std::array<long double, 2>> so_far;
  std::map<uint32_t, uint64_t> size;
  for (uint32_t v = 0; v < data.node_count && data.repulsion > 0; ++v) {
    const double out = data.node_weights.empty() ? 1 : data.node_weights[v];
    const double in = data.in_weights.empty() ? out : data.in_weights[v];
    auto& [outs, ins] = so_far[labels[v]];
    sum += (outs * in + ins * out) / 2 * data.repulsion;
    outs += out;
    ins += in;
  }
  for (uint32_t v = 0; v < data.node_count && data.max_size; ++v) {
    if ((size[labels[v]] += SizeOf(data, v)) > *data.max_size) return kInf;
  }
  for (const std::span<const uint32_t> list : data.apart.Views()) {
    std::set<uint32_t> used;
    for (uint32_t v : list) {
      if (!used.insert(labels[v]).second) return kInf;
    }
  }
  return static_cast<double>(sum);
}

bool IsConnected(const InstanceData& data, const Clustering& labels) {
  const Clustering part = Flooded(data, labels);
  return std::set(part.begin(), part.end()).size() == std::set(labels.begin(), labels.end()).size();
}

Clustering SolveExhaustively(const InstanceData& data) {
  if (!data.lifted_costs.empty()) return SolveBySets(data);
  return Exhaustive(WrittenOut(data)).Solve();
}

Clustering SolveStrip(const InstanceData& data) {
  EXPECT_TRUE(data.repulsion == 0 && !data.max_size && data.apart.nodes.empty() &&
              data.lifted_costs.empty());
  return StripSolver(data).Solve();
}

Clustering SolveWithProof(const InstanceData& data) {
  ProofRecorder recorder;
  const Summary summary =
      Reduce(Checked(data), {.solve = true, .proof = true}, recorder, Interrupts()).value();
  Clustering labels(data.node_count);
  for (const std::span<const uint32_t> cluster : summary.clusters.Views()) {
    for (uint32_t v : cluster) labels[v] = cluster[0];
  }
  const checker::Verdict verdict = checker::Check(CccOf(data), recorder.proof);
  EXPECT_EQ(verdict.refusal, "");
  const double price = Price(data, labels);
  EXPECT_NEAR(verdict.lower_bound, price, 1e-9 * (1 + std::abs(price)));
  return labels;
}

Clustering SolveWithCbc(const InstanceData& data) {
  const std::string base = absl::StrCat(::testing::TempDir(), "cubicut-cbc-", getpid());
  {
    std::ofstream model(base + ".lp");
    WriteModel(data, model);
  }
  const std::string command = absl::StrFormat(
      "cbc '%s.lp' cuts off heuristics off preprocess off solve solution '%s.sol' >/dev/null", base,
      base);
  EXPECT_EQ(std::system(command.c_str()), 0) << "this test needs the package coinor-cbc";
  std::ifstream solution(base + ".sol");
  std::string line;
  std::getline(solution, line);
  EXPECT_TRUE(line.starts_with("Optimal")) << line;
  Clustering labels(data.node_count);
  std::iota(labels.begin(), labels.end(), 0);
  const auto attracted = Attracted(data);
  std::string name;
  for (double index = 0, value = 0, cost = 0; solution >> index >> name >> value >> cost;) {
    if (name[0] != 'x' || value < 0.5) continue;
    const uint32_t pair = std::stoul(name.substr(1));
    const auto [from, to] = std::pair(labels[pair % 1000], labels[pair / 1000]);
    if (attracted.contains({pair % 1000, pair / 1000})) std::ranges::replace(labels, from, to);
  }
  std::filesystem::remove(base + ".lp");
  std::filesystem::remove(base + ".sol");
  return labels;
}

}  // namespace cubicut::testing
