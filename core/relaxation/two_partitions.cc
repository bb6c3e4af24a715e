// Finds violated 2-partition inequalities (Grötschel and Wakabayashi, 1990): for disjoint node sets
// S and T, the joined pairs between them, less those inside either, are at most min(|S|, |T|).
//
// They cut off the point where every attractive edge is ½, which satisfies all cycles.

#include <algorithm>
#include <array>
#include <vector>

#include "core/relaxation/families.h"

namespace cubicut {
namespace {

constexpr float kFraction = 0.03F;

bool IsFractional(float level) { return level > kFraction && level < 1 - kFraction; }

class PartitionFinder {
 public:
  PartitionFinder(Relaxation& relaxation, Budget& budget)
      : relaxation_(relaxation),
        graph_(relaxation.graph()),
        budget_(budget),
        index_(graph_.node_count(), kNone) {}

  size_t Run() {
    const size_t n = graph_.node_count();
    const uint64_t last_work = budget_.work() + 2000 * graph_.edge_slots() + 1'000'000;
    const size_t first = budget_.work() % n;
    for (size_t k = 0; k < n && budget_.work() < last_work && !budget_.expired(); ++k) {
      if (!relaxation_.HasRoom()) break;
      if (!Gather(static_cast<NodeId>((first + k) % n))) continue;
      int found = 0;
      for (size_t start = 0;
           start < std::min<size_t>(neighbours_, kMostStarts) && found < kMostRowsPerCentre;
           ++start) {
        found += GrowFrom(1 + (start + first) % neighbours_) ? 1 : 0;
      }
      added_ += found;
    }
    return added_;
  }

 private:
  static constexpr size_t kMostNodes = 48;
  static constexpr size_t kMostMembers = 14;
  static constexpr size_t kMostStarts = 6;
  static constexpr int kMostRowsPerCentre = 4;
  static constexpr float kLeastGain = 0.05F;
  static constexpr float kLeastExcess = 0.1F;
  enum Side : int8_t { kOutside = 0, kInS = 1, kInT = -1 };

  // Lists the centre, its fractional neighbours and theirs, and the values between them.
  bool Gather(NodeId centre) {
    if (graph_.degree(centre) < 3) return false;
    for (NodeId v : nodes_) index_[v] = kNone;
    nodes_ = {centre};
    index_[centre] = 0;
    for (size_t k = 0; k <= (k == 0 ? 0 : neighbours_) && nodes_.size() < kMostNodes; ++k) {
      const std::span<const Arc> arcs = graph_.arcs(nodes_[k]);
      budget_.Spend(2 * arcs.size());
      const size_t first = budget_.work() % arcs.size();
      for (size_t a = 0; a < arcs.size() && nodes_.size() < kMostNodes; ++a) {
        const Arc& arc = arcs[first + a < arcs.size() ? first + a : first + a - arcs.size()];
        if (index_[arc.head] != kNone || !IsFractional(relaxation_.level(arc.edge))) continue;
        index_[arc.head] = nodes_.size();
        nodes_.push_back(arc.head);
      }
      if (k == 0) neighbours_ = nodes_.size() - 1;
      if (neighbours_ < 3) return false;
    }
    known_.assign(nodes_.size(), false);
    return true;
  }

  const std::array<float, kMostNodes>& ValuesAt(size_t k) {
    std::array<float, kMostNodes>& values = value_[k];
    if (known_[k]) return values;
    known_[k] = true;
    // A pair that is no variable yet can be as low as the triangle with the centre allows.
    values.fill(0);
    for (size_t other = 1; k != 0 && other <= neighbours_; ++other) {
      values[other] = std::max(0.0F, ValuesAt(0)[k] + ValuesAt(0)[other] - 1);
    }
    budget_.Spend(kMostNodes + 2 * graph_.degree(nodes_[k]));
    for (const Arc& arc : graph_.arcs(nodes_[k])) {
      if (index_[arc.head] != kNone) values[index_[arc.head]] = relaxation_.value(arc.edge);
    }
    values[k] = 0;
    return values;
  }

  bool GrowFrom(size_t start) {
    std::array<Side, kMostNodes> side = {};
    std::array<float, kMostNodes> lean = {};  // The value towards S, less that towards T.
    std::vector<size_t> members;
    int in_s = 0;
    int in_t = 0;
    float left = 0;
    const auto add = [&](size_t k, Side to) {
      side[k] = to;
      members.push_back(k);
      ++(to == kInS ? in_s : in_t);
      left -= static_cast<float>(to) * lean[k];
      const std::array<float, kMostNodes>& values = ValuesAt(k);
      for (size_t other = 0; other < kMostNodes; ++other) {
        lean[other] += static_cast<float>(to) * values[other];
      }
      budget_.Spend(3 * nodes_.size());
    };
    add(0, kInS);
    add(start, kInT);
    while (members.size() < kMostMembers) {
      float best = kLeastGain;
      size_t chosen = 0;
      for (size_t k = 1; k < nodes_.size(); ++k) {
        const float gain =
            std::max(lean[k] - (in_t < in_s ? 1.0F : 0.0F), -lean[k] - (in_s < in_t ? 1.0F : 0.0F));
        if (side[k] == kOutside && gain > best) {
          best = gain;
          chosen = k;
        }
      }
      if (chosen == 0) break;
      add(chosen, lean[chosen] > 0 ? kInT : kInS);
    }
    const auto limit = static_cast<float>(std::min(in_s, in_t));
    if (members.size() < 4 || left < limit + kLeastExcess) return false;

    std::vector<Term> terms;
    for (size_t a : members) {
      for (size_t b : members) {
        if (a >= b) continue;
        budget_.Spend(15);
        terms.push_back({relaxation_.Variable(nodes_[a], nodes_[b], value_[a][b]),
                         side[a] == side[b] ? -1.0F : 1.0F});
      }
    }
    return relaxation_.AddRow(terms, limit);
  }

  Relaxation& relaxation_;
  const Graph& graph_;
  Budget& budget_;
  std::vector<NodeId> nodes_;
  size_t neighbours_ = 0;  // They follow the centre in nodes_.
  std::vector<uint32_t> index_;
  std::vector<bool> known_;
  std::array<std::array<float, kMostNodes>, kMostNodes> value_;
  size_t added_ = 0;
};

}  // namespace

size_t AddTwoPartitions(Relaxation& relaxation, Budget& budget) {
  return PartitionFinder(relaxation, budget).Run();
}

}  // namespace cubicut
