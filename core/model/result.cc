#include "core/model/result.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace cubicut {

NodeGroups NodeGroups::FromLabels(std::span<const uint32_t> labels) {
  NodeGroups groups;
  std::vector<uint32_t> group_of(labels.size(), kNone);
  for (uint32_t label : labels) {
    if (group_of[label] == kNone) {
      group_of[label] = groups.sizes.size();
      groups.sizes.push_back(0);
    }
    ++groups.sizes[group_of[label]];
  }
  std::vector<uint32_t> next(groups.size());
  std::exclusive_scan(groups.sizes.begin(), groups.sizes.end(), next.begin(), 0U);
  groups.nodes.resize(labels.size());
  for (NodeId v : Ids<NodeId>(labels.size())) groups.nodes[next[group_of[labels[v]]]++] = v;
  return groups;
}

std::vector<std::span<const uint32_t>> NodeGroups::Views() const {
  std::vector<std::span<const uint32_t>> views;
  views.reserve(sizes.size());
  size_t begin = 0;
  for (uint32_t size : sizes) {
    views.emplace_back(nodes.data() + begin, size);
    begin += size;
  }
  return views;
}

void Fixed::Append(const Fixed& more) {
  const auto append = [](std::vector<uint32_t>& to, const std::vector<uint32_t>& from) {
    to.insert(to.end(), from.begin(), from.end());
  };
  append(joined, more.joined);
  append(cut, more.cut);
  append(cut_triples, more.cut_triples);
  append(settled.nodes, more.settled.nodes);
  append(settled.sizes, more.settled.sizes);
}

double Gap(const Bounds& bounds) {
  if (bounds.upper <= bounds.lower) return 0;
  return (bounds.upper - bounds.lower) / std::max(std::abs(bounds.upper), std::abs(bounds.lower));
}

std::string_view OutcomeName(Outcome outcome) {
  if (outcome == Outcome::kGap) return "gap";
  if (outcome == Outcome::kSolved) return "solved";
  return outcome == Outcome::kReduced ? "reduced" : "time_limit";
}

}  // namespace cubicut
