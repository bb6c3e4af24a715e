#include "client/generate/families.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "absl/strings/str_split.h"
#include "client/formats/points.h"
#include "client/formats/readers.h"
#include "client/generate/portable_math.h"
#include "client/generate/random.h"
#include "core/graph/ids.h"

namespace cubicut::cli {
namespace {

// For each node its higher neighbours.
using HigherNeighbours = std::vector<std::vector<uint32_t>>;

double SixDecimals(double number) { return std::round(number * 1e6) / 1e6 + 0.0; }

absl::Status CheckRange(std::string_view name, double value, double low, double high) {
  if (value >= low && value <= high) return absl::OkStatus();
  return BadInput(name, " is ", value, ", but must be from ", low, " to ", high);
}

absl::Status CheckMultiple(uint32_t nodes, uint32_t factor) {
  if (nodes > 0 && nodes % factor == 0) return absl::OkStatus();
  return BadInput("the number of nodes is ", nodes, ", but must be a positive multiple of ",
                  factor);
}

// Takes sizes as doubles, so that no estimate overflows.
absl::Status CheckEstimate(const SizeCheck& check, double nodes, double edges, double triples) {
  const auto whole = [](double size) { return static_cast<uint64_t>(std::clamp(size, 0.0, 1e18)); };
  return CheckSize({.check_size = check}, whole(nodes), whole(edges), whole(triples));
}

double PairsOf(double n) { return n * (n - 1) / 2; }
double TriplesOf(double n) { return n * (n - 1) * (n - 2) / 6; }

template <typename Visit>
void ForEachTriangle(const HigherNeighbours& graph, Visit visit) {
  std::vector<uint32_t> seen_from(graph.size(), kNone);
  for (uint32_t p = 0; p < graph.size(); ++p) {
    for (uint32_t q : graph[p]) seen_from[q] = p;
    for (uint32_t q : graph[p]) {
      for (uint32_t r : graph[q]) {
        if (seen_from[r] == p) visit(p, q, r);
      }
    }
  }
}

// Asks for the cost of each edge and then, if `cubic`, of each triangle, in the order of the nodes.
template <typename EdgeCost, typename TripleCost>
absl::StatusOr<InstanceFile> PutCosts(HigherNeighbours graph, bool cubic, const SizeCheck& check,
                                      EdgeCost edge_cost, TripleCost triple_cost) {
  size_t edges = 0;
  size_t triples = 0;
  for (std::vector<uint32_t>& row : graph) {
    std::sort(row.begin(), row.end());
    row.erase(std::unique(row.begin(), row.end()), row.end());
    edges += row.size();
  }
  if (cubic) ForEachTriangle(graph, [&](uint32_t, uint32_t, uint32_t) { ++triples; });
  CUBICUT_TRY(CheckSize({.check_size = check}, graph.size(), edges, triples));
  InstanceFile file;
  InstanceData& data = file.data;
  data.node_count = graph.size();
  data.edge_nodes.reserve(2 * edges);
  data.edge_costs.reserve(edges);
  data.triple_nodes.reserve(3 * triples);
  data.triple_costs.reserve(triples);
  for (uint32_t p = 0; p < graph.size(); ++p) {
    for (uint32_t q : graph[p]) {
      data.edge_nodes.insert(data.edge_nodes.end(), {p, q});
      data.edge_costs.push_back(SixDecimals(edge_cost(p, q)));
    }
  }
  if (!cubic) return file;
  ForEachTriangle(graph, [&](uint32_t p, uint32_t q, uint32_t r) {
    data.triple_nodes.insert(data.triple_nodes.end(), {p, q, r});
    data.triple_costs.push_back(SixDecimals(triple_cost(p, q, r)));
  });
  return file;
}

// Normal costs about -`mean` within the planted clusters and about `mean` between them.
absl::StatusOr<InstanceFile> PutPlantedCosts(HigherNeighbours graph,
                                             std::span<const uint32_t> planted, double mean,
                                             double deviation, double beta, Random& random,
                                             const SizeCheck& check) {
  const auto draw = [&](uint32_t p, uint32_t q, uint32_t r) {
    const bool together = planted[p] == planted[q] && planted[p] == planted[r];
    return random.Gauss(together ? -mean : mean, deviation);
  };
  return PutCosts(
      std::move(graph), beta > 0, check,
      [&](uint32_t p, uint32_t q) { return (1 - beta) * draw(p, q, q); },
      [&](uint32_t p, uint32_t q, uint32_t r) { return beta * draw(p, q, r); });
}

// Adds the first pairs that it takes to connect each planted cluster.
void ConnectClusters(std::span<const uint32_t> planted, HigherNeighbours& graph) {
  std::vector<uint32_t> part(graph.size());
  std::iota(part.begin(), part.end(), 0);
  const auto connects = [&](uint32_t p, uint32_t q) {
    const uint32_t absorbed = part[q];
    const uint32_t kept = part[p];
    if (planted[p] != planted[q] || absorbed == kept) return false;
    std::replace(part.begin(), part.end(), absorbed, kept);
    return true;
  };
  for (uint32_t p = 0; p < graph.size(); ++p) {
    for (uint32_t q : graph[p]) connects(p, q);
  }
  for (uint32_t p = 0; p < graph.size(); ++p) {
    for (uint32_t q = p + 1; q < graph.size(); ++q) {
      if (connects(p, q)) graph[p].push_back(q);
    }
  }
}

absl::StatusOr<InstanceFile> Draw(const PartitionFamily& family, const SizeCheck& check) {
  const auto [n, density, alpha, beta, seed] = family;
  CUBICUT_TRY(CheckMultiple(n, 8));
  CUBICUT_TRY(CheckRange("density", density, 0, 1));
  CUBICUT_TRY(CheckRange("alpha", alpha, 0, 1));
  CUBICUT_TRY(CheckRange("beta", beta, 0, 1));
  CUBICUT_TRY(CheckCompleteSize({}, n));  // Each pair takes a draw.
  CUBICUT_TRY(CheckEstimate(check, n, density * PairsOf(n),
                            beta > 0 ? density * density * density * TriplesOf(n) : 0));
  Random random(seed);
  std::vector<uint32_t> planted;
  for (uint32_t cluster : {0, 1, 1, 2, 2, 3, 3, 3}) planted.insert(planted.end(), n / 8, cluster);
  random.Shuffle(planted);
  HigherNeighbours graph(n);
  for (uint32_t p = 0; p < n; ++p) {
    for (uint32_t q = p + 1; q < n; ++q) {
      if (random.Uniform() < density) graph[p].push_back(q);
    }
  }
  ConnectClusters(planted, graph);
  return PutPlantedCosts(std::move(graph), planted, 1 - alpha, 0.1 + 0.3 * alpha, beta, random,
                         check);
}

double Distance(const Point& a, const Point& b) {
  const Point d = {a.x - b.x, a.y - b.y, a.z - b.z};
  return std::sqrt(d.x * d.x + d.y * d.y + d.z * d.z);
}

// Three close points attract, and so do three distant ones that are nearly equilateral.
double TriangleCost(std::array<double, 3> sides, double sigma) {
  std::sort(sides.begin(), sides.end());
  const double close = 4 * sigma;
  if (sides[2] <= close) return close > 0 ? sides[2] / close - 1 : -1;
  if (sides[0] <= close) return 0;
  double deviation = 0;  // Of the angles from 60 degrees, in half turns.
  for (size_t k = 0; k < 3; ++k) {
    const double b = sides[(k + 1) % 3];
    const double c = sides[(k + 2) % 3];
    const double cosine = (b * b + c * c - sides[k] * sides[k]) / (2 * b * c);
    deviation +=
        std::abs(portable::Acos(std::clamp(cosine, -1.0, 1.0)) / std::numbers::pi - 1.0 / 3);
  }
  return deviation <= 1.0 / 6 ? 6 * deviation - 1 : 6.0 / 7 * (deviation - 1.0 / 6);
}

// Each run of `clique` points is complete, and each point meets its nearest and farthest ones.
absl::StatusOr<InstanceFile> PutGeometricCosts(std::vector<Point> points, uint32_t clique,
                                               uint32_t neighbours, double sigma,
                                               const SizeCheck& check) {
  const uint32_t n = points.size();
  HigherNeighbours graph(n);
  std::vector<std::pair<double, uint32_t>> others;
  for (uint32_t p = 0; p < n; ++p) {
    for (uint32_t q = p + 1; q < n && q % clique != 0; ++q) graph[p].push_back(q);
    if (clique == n) continue;
    others.clear();
    for (uint32_t q = 0; q < n; ++q) {
      if (q != p) others.emplace_back(Distance(points[p], points[q]), q);
    }
    std::nth_element(others.begin(), others.begin() + neighbours, others.end());
    std::nth_element(others.begin() + neighbours, others.end() - neighbours, others.end());
    others.erase(others.begin() + neighbours, others.end() - neighbours);
    for (const auto& [distance, q] : others) graph[std::min(p, q)].push_back(std::max(p, q));
  }
  const auto triple_cost = [&](uint32_t p, uint32_t q, uint32_t r) {
    return TriangleCost({Distance(points[p], points[q]), Distance(points[p], points[r]),
                         Distance(points[q], points[r])},
                        sigma);
  };
  const auto no_cost = [](uint32_t, uint32_t) { return 0.0; };
  CUBICUT_ASSIGN(InstanceFile file, PutCosts(std::move(graph), true, check, no_cost, triple_cost));
  file.points = std::move(points);
  return file;
}

bool MeetsAll(uint64_t neighbours, uint64_t n) {
  return neighbours == 0 || 2 * neighbours + 1 >= n;
}

absl::StatusOr<InstanceFile> Draw(const GeometricFamily& family, const SizeCheck& check) {
  const auto [n, neighbours, sigma, seed] = family;
  CUBICUT_TRY(CheckMultiple(n, 9));
  CUBICUT_TRY(CheckRange("sigma", sigma, 0, 1000));
  const uint32_t clique = MeetsAll(neighbours, n) ? n : n / 3;
  const uint32_t cliques = n / clique;
  CUBICUT_TRY(CheckEstimate(check, n, cliques * PairsOf(clique), cliques * TriplesOf(clique)));
  struct Triangle {
    Point centre;
    double side;
    double degrees;
  };
  Random random(seed);
  std::vector<Point> points;
  for (const Triangle& triangle :
       {Triangle{{0, 1}, 1.1, 80}, {{0.5, 0.55}, 0.9, -110}, {{1.5, -0.7}, 1, 60}}) {
    for (uint32_t k = 0; k < n / 3; ++k) {
      const uint32_t corner = k / (n / 9);
      const double angle = (triangle.degrees + 120 * corner) * (std::numbers::pi / 180);
      const double radius = triangle.side / std::numbers::sqrt3;
      const double x = random.Gauss(triangle.centre.x + radius * portable::Cos(angle), sigma);
      const double y = random.Gauss(triangle.centre.y + radius * portable::Sin(angle), sigma);
      points.push_back({x, y});
    }
  }
  CUBICUT_ASSIGN(InstanceFile file,
                 PutGeometricCosts(std::move(points), clique, neighbours, sigma, check));
  for (Point& point : file.points) point = {SixDecimals(point.x), SixDecimals(point.y)};
  return file;
}

// Gives each square of 8 by 8 nodes a random centre, and each node the nearest one.
std::vector<uint32_t> PlantRegions(int side, Random& random) {
  constexpr int kCell = 8;
  const int cells = (side + kCell - 1) / kCell;
  std::vector<Point> centres;
  for (int row = 0; row < cells; ++row) {
    for (int column = 0; column < cells; ++column) {
      const double y = (row + random.Uniform()) * kCell;
      centres.push_back({(column + random.Uniform()) * kCell, y});
    }
  }
  std::vector<uint32_t> regions;
  for (const Point& node : GridPoints(side, static_cast<size_t>(side) * side)) {
    const int row = static_cast<int>(node.y) / kCell;
    const int column = static_cast<int>(node.x) / kCell;
    std::pair<double, uint32_t> nearest = {HUGE_VAL, 0};
    for (int r = std::max(row - 1, 0); r <= std::min(row + 1, cells - 1); ++r) {
      for (int c = std::max(column - 1, 0); c <= std::min(column + 1, cells - 1); ++c) {
        nearest = std::min(nearest, {Distance(centres[r * cells + c], node), r * cells + c});
      }
    }
    regions.push_back(nearest.second);
  }
  return regions;
}

absl::StatusOr<InstanceFile> Draw(const MeshFamily& family, const SizeCheck& check) {
  const auto [side, noise, beta, seed] = family;
  CUBICUT_TRY(CheckRange("side", side, 1, UINT32_MAX));
  CUBICUT_TRY(CheckRange("noise", noise, 0, 1000));
  CUBICUT_TRY(CheckRange("beta", beta, 0, 1));
  const double squares = (side - 1.0) * (side - 1.0);
  CUBICUT_TRY(CheckEstimate(check, 1.0 * side * side, 3 * squares, beta > 0 ? 2 * squares : 0));
  Random random(seed);
  const std::vector<uint32_t> regions = PlantRegions(static_cast<int>(side), random);
  HigherNeighbours graph(regions.size());
  for (uint32_t p = 0; p < graph.size(); ++p) {
    const bool right = p % side + 1 < side;
    const bool below = p / side + 1 < side;
    if (right) graph[p].push_back(p + 1);
    if (below) graph[p].push_back(p + side);
    if (right && below) graph[p].push_back(p + side + 1);
  }
  CUBICUT_ASSIGN(InstanceFile file,
                 PutPlantedCosts(std::move(graph), regions, 1, noise, beta, random, check));
  file.points = GridPoints(side, regions.size());
  return file;
}

}  // namespace

absl::StatusOr<Family> ParseFamily(std::string_view name) {
  const std::vector<std::string> words = absl::StrSplit(std::string(name), '-');
  bool valid = true;
  const auto real = [&](size_t k) {
    const std::optional<double> number = ParseNumber(words[k]);
    valid &= number.has_value();
    return number.value_or(0);
  };
  const auto whole = [&](size_t k) {
    const uint64_t number = ParseWhole(words[k]).value_or(UINT64_MAX);
    valid &= number <= UINT32_MAX;
    return static_cast<uint32_t>(number);
  };
  Family family;
  if (words[0] == "partition" && words.size() == 6) {
    family = PartitionFamily{whole(1), real(2), real(3), real(4), whole(5)};
  } else if (words[0] == "geometric" && words.size() == 5) {
    family = GeometricFamily{whole(1), whole(2), real(3), whole(4)};
  } else if (words[0] == "mesh" && words.size() == 5) {
    family = MeshFamily{whole(1), real(2), real(3), whole(4)};
  } else {
    valid = false;
  }
  if (valid) return family;
  return BadInput(Quoted(name),
                  " is none of partition-NODES-DENSITY-ALPHA-BETA-SEED, "
                  "geometric-NODES-NEIGHBOURS-SIGMA-SEED and mesh-SIDE-NOISE-BETA-SEED");
}

std::string FamilyName(const Family& family) {
  const auto real = [](double x) { return Cat('-', x, x == std::trunc(x) ? ".0" : ""); };
  if (const auto* f = std::get_if<PartitionFamily>(&family)) {
    return Cat("partition-", f->nodes, real(f->density), real(f->alpha), real(f->beta), '-',
               f->seed);
  }
  if (const auto* f = std::get_if<GeometricFamily>(&family)) {
    return Cat("geometric-", f->nodes, '-', f->neighbours, real(f->sigma), '-', f->seed);
  }
  const auto& f = std::get<MeshFamily>(family);
  return Cat("mesh-", f.side, real(f.noise), real(f.beta), '-', f.seed);
}

absl::StatusOr<InstanceFile> Generate(const Family& family, const SizeCheck& check_size) {
  return std::visit([&](const auto& parameters) { return Draw(parameters, check_size); }, family);
}

absl::StatusOr<InstanceFile> Generate(std::string_view name) {
  CUBICUT_ASSIGN(const Family family, ParseFamily(name));
  return Generate(family);
}

absl::StatusOr<InstanceFile> GenerateOnPoints(std::vector<Point> points, uint32_t neighbours,
                                              double sigma, const SizeCheck& check_size) {
  CUBICUT_TRY(CheckRange("sigma", sigma, 0, 1e100));
  const auto n = static_cast<double>(points.size());
  const bool complete = MeetsAll(neighbours, points.size());
  CUBICUT_TRY(At(Cat("with ", complete ? "all" : Cat(neighbours), " neighbours"),
                 CheckEstimate(check_size, n, complete ? PairsOf(n) : n * neighbours,
                               complete ? TriplesOf(n) : 0)));
  const uint32_t clique = complete ? points.size() : 1;
  return PutGeometricCosts(std::move(points), clique, neighbours, sigma, check_size);
}

}  // namespace cubicut::cli
