// CP-Lib: the node count, then the upper triangle of weights, whose sum within clusters is
// maximised.

#include <algorithm>

#include "client/formats/readers.h"

namespace cubicut::cli {
namespace {

enum class Shape : uint8_t { kWeights, kEdges, kEither };

// What follows the count, at which `scanner` stands. Edges are rows of equal length that start with
// two different ids within the count; there may be just as many numbers in them as CP-Lib has.
Shape ShapeAfterCount(Scanner& scanner) {
  const uint64_t count = ParseWhole(scanner.fields()[0]).value_or(0);
  uint64_t rows = 0;
  uint64_t largest = 0;
  size_t width = 0;
  for (; scanner.NextLine(); ++rows) {
    const auto fields = scanner.fields();
    // A lone number may also be the title of a table, such as a year.
    if (rows == 0 && !ParseNumber(fields[0])) return Shape::kEdges;
    if (rows == 0) width = fields.size();
    if (fields.size() != width || width < 2 || width > 3) return Shape::kWeights;
    const std::optional<uint64_t> u = ParseWhole(fields[0]);
    const std::optional<uint64_t> v = ParseWhole(fields[1]);
    if (!u || !v || u == v) return Shape::kWeights;
    largest = std::max({largest, *u, *v});
  }
  if (rows < 2 || (largest > count && rows != count)) return Shape::kWeights;
  return rows * width == count * (count - 1) / 2 ? Shape::kEither : Shape::kEdges;
}

}  // namespace

bool IsCplib(const Source& source, const ReadOptions& options) {
  Scanner scanner(source, Scanner::kGlance);
  if (SeekOpening(scanner) != Format::kCplib) return false;
  const Shape shape = ShapeAfterCount(scanner);
  const bool meant_as_list = options.meaning.weights || !options.columns.empty() ||
                             options.meaning.objective != Objective::kCorrelation;
  return shape == Shape::kWeights || (shape == Shape::kEither && !meant_as_list);
}

absl::StatusOr<InstanceFile> ReadCplib(Source& source, const ReadOptions& options) {
  Scanner scanner(source);
  do {
    if (!scanner.NextLine()) return scanner.Error("expected the number of nodes");
  } while (!ParseNumber(scanner.fields()[0]));
  CUBICUT_ASSIGN(const uint64_t n, scanner.Whole(0, "the number of nodes"));
  CUBICUT_TRY(At(Cat(source.name, ':', scanner.line()), CheckCompleteSize(options, n)));
  if (Scanner ahead = scanner; !options.format && ShapeAfterCount(ahead) == Shape::kEither) {
    return scanner.Error(
        "edges may follow this count, or the weights of CP-Lib; give --format "
        "edges or --format cplib");
  }

  InstanceFile file{.names = NodeNames::CountingFrom(1), .sense = Sense::kSimilarity};
  file.data.node_count = n;
  const auto expectation = [&] {
    return Cat("CP-Lib has ", Counted(n * (n - 1) / 2, "weight"), " for ", Counted(n, "node"));
  };
  std::array<uint32_t, 2> pair = {0, 1};
  size_t field = 1;
  do {
    for (; field < scanner.fields().size(); ++field) {
      if (pair[1] >= n) return scanner.Error("too many numbers: ", expectation());
      CUBICUT_ASSIGN(const double weight, scanner.Number(field));
      if (const absl::Status added = AddTerm(pair, -weight, file.data); !added.ok()) {
        return scanner.Error(MessageOf(added));
      }
      if (++pair[1] == n) pair = {pair[0] + 1, pair[0] + 2};
    }
    field = 0;
  } while (scanner.NextLine());
  if (pair[1] < n) {
    return scanner.Error("the file is cut off after ",
                         Counted(file.data.edge_costs.size(), "weight"), ": ", expectation());
  }
  CUBICUT_TRY(scanner.Finish());
  return file;
}

}  // namespace cubicut::cli
