#include "client/report/picture.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "client/formats/labels.h"
#include "client/model/limits.h"
#include "client/model/repulsion.h"
#include "client/report/bitmap.h"
#include "client/report/chart.h"
#include "client/text/strings.h"

namespace cubicut::cli {
namespace {

constexpr uint32_t kPictureSide = 600;

NodeGroups GroupsToShow(const PackedResult& result) {
  if (const NodeGroups* clusters = KnownClusters(result)) return *clusters;
  NodeGroups groups = result.fixed.settled;
  const std::vector<uint32_t>& nodes = result.subproblems.members().nodes;
  groups.nodes.insert(groups.nodes.end(), nodes.begin(), nodes.end());
  for (size_t index = 0; index < result.subproblems.size(); ++index) {
    groups.sizes.push_back(result.subproblems.MemberCount(index));
  }
  return groups;
}

// Steps of the golden angle keep the hues of successive groups far apart.
Colour GroupColour(uint32_t group) {
  const double hue = 4.2 + 2.399963 * group;
  const double grey = 125 + 25 * (group % 3);
  Colour colour = {};
  for (size_t k = 0; k < 3; ++k) {
    colour[k] = static_cast<uint8_t>(grey + 78 * std::cos(hue - 2 * std::numbers::pi / 3 * k));
  }
  return colour;
}

// From blue at -1 through a light grey to orange at 1.
Colour CostColour(double cost) {
  const Colour full = cost < 0 ? Colour{0, 90, 160} : Colour{213, 94, 0};
  const double strength = std::sqrt(std::min(std::abs(cost), 1.0));
  Colour colour = {};
  for (size_t k = 0; k < 3; ++k) colour[k] = static_cast<uint8_t>(242 + strength * (full[k] - 242));
  return colour;
}

void WriteImage(const Bitmap& bitmap, double width, double height, Output& out) {
  out << "<image width=\"" << width << "\" height=\"" << height
      << "\" style=\"image-rendering:pixelated\" href=\"" << bitmap.DataUrl() << "\"/>\n";
}

void WritePoints(const InstanceFile& file, const NodeGroups& groups, Output& out) {
  constexpr size_t kMostCircles = 2500;
  const std::vector<Point>& points = file.points;
  const auto [left, right] = std::minmax_element(
      points.begin(), points.end(), [](const Point& a, const Point& b) { return a.x < b.x; });
  const auto [bottom, top] = std::minmax_element(
      points.begin(), points.end(), [](const Point& a, const Point& b) { return a.y < b.y; });
  const double extent = std::max({right->x - left->x, top->y - bottom->y, 1e-300});
  const bool as_circles = points.size() <= kMostCircles;
  // In a bitmap, a grid gets one pixel for each point if it can.
  const double side = as_circles
                          ? kPictureSide
                          : std::min(std::round(std::sqrt(points.size())) - 1, 1.0 * kPictureSide);
  const auto scaled = [&](double distance) { return std::round(distance / extent * side); };
  const double width = scaled(right->x - left->x) + 1;
  const double height = scaled(top->y - bottom->y) + 1;
  const double zoom = kPictureSide / side;
  out << "<svg width=\"" << std::round(zoom * width) + 20 << "\" viewBox=\"-10 -10 "
      << std::round(zoom * width) + 20 << ' ' << std::round(zoom * height) + 20 << "\">\n";
  const std::vector<uint32_t> labels = LabelsOf(groups);
  Bitmap bitmap(as_circles ? 1 : width, as_circles ? 1 : height);
  for (uint32_t node = 0; node < points.size(); ++node) {
    const double x = scaled(points[node].x - left->x);
    const double y = scaled(top->y - points[node].y);
    const Colour colour = GroupColour(labels[node]);
    if (!as_circles) {
      bitmap.Set(x, y, colour);
      continue;
    }
    out << "<circle r=\"5\" stroke=\"white\" cx=\"" << x << "\" cy=\"" << y << "\" fill=\"rgb("
        << colour[0] << ',' << colour[1] << ',' << colour[2] << ")\"><title>"
        << Escaped(file.names.Text(node)) << " (" << labels[node] << ")</title></circle>\n";
  }
  if (!as_circles) WriteImage(bitmap, std::round(zoom * width), std::round(zoom * height), out);
  out << "</svg>\n";
}

// The mean cost in each cell. A triple counts for a pair if joining the pair's groups would pay it.
std::vector<double> MeanCosts(const InstanceData& data, std::span<const uint32_t> labels,
                              std::span<const uint32_t> bin_of, size_t bins) {
  std::vector<double> sums(bins * bins);
  std::vector<uint32_t> counts(bins * bins);
  const auto add = [&](uint32_t u, uint32_t v, double cost) {
    const auto [row, column] = std::minmax(bin_of[u], bin_of[v]);
    sums[row * bins + column] += cost;
    ++counts[row * bins + column];
  };
  for (size_t e = 0; e < data.edge_costs.size(); ++e) {
    const uint32_t* ends = &data.edge_nodes[2 * e];
    if (ends[0] == ends[1]) continue;
    add(ends[0], ends[1], data.edge_costs[e] + Repulsion(data).Between(ends[0], ends[1]));
  }
  for (size_t t = 0; t < data.triple_costs.size(); ++t) {
    for (size_t k = 0; k < 3; ++k) {
      const auto node = [&](size_t step) { return data.triple_nodes[3 * t + (k + step) % 3]; };
      if (labels[node(2)] == labels[node(0)] || labels[node(2)] == labels[node(1)]) {
        add(node(0), node(1), data.triple_costs[t]);
      }
    }
  }
  for (size_t cell = 0; cell < sums.size(); ++cell) {
    sums[cell] = counts[cell] == 0 ? NAN : sums[cell] / counts[cell];
  }
  return sums;
}

Bitmap PaintCosts(const std::vector<double>& costs, uint32_t bins) {
  std::vector<double> sizes;
  for (double cost : costs) {
    if (std::isfinite(cost) && cost != 0) sizes.push_back(std::abs(cost));
  }
  std::sort(sizes.begin(), sizes.end());
  const double full = sizes.empty() ? 1 : sizes[sizes.size() * 9 / 10];
  Bitmap bitmap(bins, bins);
  for (uint32_t cell = 0; cell < costs.size(); ++cell) {
    if (std::isnan(costs[cell])) continue;
    bitmap.Set(cell / bins, cell % bins, CostColour(costs[cell] / full));
    bitmap.Set(cell % bins, cell / bins, CostColour(costs[cell] / full));
  }
  return bitmap;
}

// Returns the number of bins.
uint32_t WriteMatrix(const InstanceFile& file, const NodeGroups& groups, Output& out) {
  const size_t n = groups.nodes.size();
  const uint32_t bins = std::min<size_t>(n, kPictureSide / 2);
  std::vector<std::span<const uint32_t>> order = groups.Views();
  const auto is_larger = [](auto a, auto b) { return a.size() > b.size(); };
  if (!std::ranges::is_sorted(order, is_larger)) std::ranges::stable_sort(order, is_larger);
  const bool named = n <= 40;
  const auto pixel = [n](double rank) { return std::round(10 * rank * kPictureSide / n) / 10; };
  std::vector<uint32_t> bin_of(n);
  Output overlay;
  size_t rank = 0;
  for (const std::span<const uint32_t> group : order) {
    if (pixel(group.size()) >= 4) {
      overlay << "<rect fill=\"none\" stroke=\"#222\" x=\"" << pixel(rank) << "\" y=\""
              << pixel(rank) << "\" width=\"" << pixel(group.size()) << "\" height=\""
              << pixel(group.size()) << "\"/>\n";
    }
    for (uint32_t node : group) {
      if (named) {
        overlay << "<text font-size=\"12\" x=\"" << kPictureSide + 8 << "\" y=\""
                << pixel(rank + 0.5) + 4 << "\">" << Escaped(file.names.Text(node)) << "</text>\n";
      }
      bin_of[node] = rank++ * bins / n;
    }
  }
  const uint32_t width = kPictureSide + (named ? 140 : 2);
  out << "<svg width=\"" << width << "\" viewBox=\"-1 -1 " << width << ' ' << kPictureSide + 2
      << "\">\n";
  WriteImage(PaintCosts(MeanCosts(file.data, LabelsOf(groups), bin_of, bins), bins), kPictureSide,
             kPictureSide, out);
  out << overlay.Take() << "</svg>\n";
  return bins;
}

}  // namespace

void WritePicture(const InstanceFile& file, const PackedResult& result, Output& out) {
  const NodeGroups groups = GroupsToShow(result);
  if (groups.nodes.empty()) return;
  const std::string_view what =
      KnownClusters(result) != nullptr ? "cluster" : "settled cluster or subproblem";
  out << "<figure>\n";
  if (!file.points.empty()) {
    WritePoints(file, groups, out);
    out << "<figcaption>The points, with one colour for each " << what << '.';
  } else {
    const uint32_t bins = WriteMatrix(file, groups, out);
    out << "<figcaption>The cost matrix, with a square for each " << what
        << ". Blue attracts, orange repels, and white is not listed"
        << (file.data.repulsion > 0 ? " but repels too." : ".");
    if (HasLimits(file.data)) out << " The limits are not drawn.";
    if (!file.data.lifted_costs.empty()) out << " The lifted edges are not drawn.";
    if (bins < groups.nodes.size()) {
      out << " A row is the mean of about " << Rounded(1.0 * groups.nodes.size() / bins, 4)
          << " nodes.";
    }
    if (!file.data.triple_costs.empty()) {
      out << " A triple counts for a pair if its third node is with one of the two.";
    }
  }
  out << "</figcaption>\n</figure>\n";
}

}  // namespace cubicut::cli
