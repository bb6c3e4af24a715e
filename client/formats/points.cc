#include "client/formats/points.h"

#include <algorithm>
#include <cmath>

#include "client/text/numbers.h"
#include "client/text/table.h"

namespace cubicut::cli {
namespace {

struct PointColumns {
  size_t count = 0;
  std::vector<size_t> coordinates = {};
  std::optional<size_t> name = {};
  size_t header_line = 0;
};

absl::StatusOr<PointColumns> FindPointColumns(const Source& source, char separator) {
  TableReader table(source, separator);
  PointColumns plain;
  size_t first_line = 1;
  for (int rows = 0; rows < 20 && table.Next();) {
    std::vector<std::string> names;
    for (std::string_view field : table.fields().first(table.width())) {
      std::string name = Lower(field.substr(std::min(field.find_first_not_of("# "), field.size())));
      if (field != "#") names.push_back(std::move(name));
    }
    PointColumns named{.count = names.size(), .header_line = table.line()};
    for (std::string_view axis : {"x", "y", "z"}) {
      const size_t column = std::find(names.begin(), names.end(), axis) - names.begin();
      if (column == names.size()) break;
      named.coordinates.push_back(column);
    }
    for (size_t column = 0; column < names.size() && !named.name; ++column) {
      if (IsOneOf(names[column], {"node", "name", "id", "point"})) named.name = column;
    }
    if (named.coordinates.size() >= 2) return named;
    if (table.is_comment() || rows++ > 0) continue;
    first_line = table.line();
    plain.count = names.size();
    if (plain.count > 2 && !ParseNumber(names[0])) plain.name = 0;
  }
  CUBICUT_TRY(table.status());
  for (size_t column = plain.name ? 1 : 0; column < plain.count; ++column) {
    plain.coordinates.push_back(column);
  }
  if (plain.coordinates.size() == 2 || plain.coordinates.size() == 3) return plain;
  return source.Error(first_line, "expected two or three coordinates, or a header with x and y");
}

// Whether x runs 0, 1, 2, ... or 1, 2, 3, ...
bool CountsRows(std::span<const Point> points) {
  for (size_t row = 0; row < points.size(); ++row) {
    if (points[row].x != points[0].x + static_cast<double>(row)) return false;
  }
  return points.size() > 2 && (points[0].x == 0 || points[0].x == 1);
}

}  // namespace

absl::StatusOr<PointCloud> ReadPoints(const Source& source) {
  const char separator = DetectSeparator(source, /*values=*/false);
  CUBICUT_ASSIGN(const PointColumns columns, FindPointColumns(source, separator));
  PointCloud cloud;
  NumberReader numbers(source);
  TableReader table(source, separator);
  while (table.Next()) {
    if (table.line() <= columns.header_line || table.is_comment()) continue;
    if (table.fields().size() < columns.count || table.width() > columns.count) {
      return source.Error(table.line(), "expected ", Counted(columns.count, "column"),
                          ", but found ", table.width());
    }
    std::array<double, 3> place = {};
    for (size_t axis = 0; axis < columns.coordinates.size(); ++axis) {
      const std::string_view field = table.fields()[columns.coordinates[axis]];
      CUBICUT_ASSIGN(place[axis], numbers.Read(field, table.line(), separator == ';'));
      if (std::abs(place[axis]) > 1e100) {
        return source.Error(table.line(), "the coordinate ", Quoted(field), " is too large");
      }
    }
    cloud.points.push_back({place[0], place[1], place[2]});
    if (columns.name) cloud.names.emplace_back(table.fields()[*columns.name]);
  }
  CUBICUT_TRY(table.status());
  CUBICUT_TRY(numbers.Finish());
  if (cloud.points.empty()) return source.Error(1, "the file has no points");
  if (columns.header_line == 0 && columns.count == 3 && !columns.name && CountsRows(cloud.points)) {
    return source.Error(1,
                        "the first column may number the points or be a coordinate; add the "
                        "header node,x,y or x,y,z");
  }
  return cloud;
}

absl::StatusOr<std::vector<Point>> PointsOfNodes(const PointCloud& cloud, const NodeNames& names,
                                                 uint32_t node_count) {
  if (cloud.names.empty()) {
    if (names.are_texts())
      return BadInput("the nodes have names, so the points need a column node");
    if (cloud.points.size() == node_count) return cloud.points;
    return BadInput(Counted(cloud.points.size(), "point"), " for ", Counted(node_count, "node"));
  }
  const NodeFinder finder(names, node_count);
  std::vector<Point> points(node_count, {.x = NAN});
  for (size_t row = 0; row < cloud.names.size(); ++row) {
    if (const auto node = finder.Find(cloud.names[row])) points[*node] = cloud.points[row];
  }
  for (uint32_t node = 0; node < node_count; ++node) {
    if (std::isnan(points[node].x)) return BadInput("no point for node ", Quoted(names.Text(node)));
  }
  return points;
}

std::vector<Point> GridPoints(size_t width, size_t count) {
  std::vector<Point> points;
  points.reserve(count);
  for (size_t k = 0; k < count; ++k) {
    const size_t row = k / width;
    points.push_back({static_cast<double>(k % width), static_cast<double>(row)});
  }
  return points;
}

size_t GridWidth(std::span<const Point> points) {
  const size_t width =
      std::find_if(points.begin(), points.end(), [](const Point& point) { return point.y != 0; }) -
      points.begin();
  if (width == 0 || width == points.size() || points.size() % width != 0) return 0;
  const std::vector<Point> grid = GridPoints(width, points.size());
  return std::equal(grid.begin(), grid.end(), points.begin()) ? width : 0;
}

}  // namespace cubicut::cli
