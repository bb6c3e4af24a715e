// A matrix as a table, with or without the names of its columns and rows.

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "client/formats/column_names.h"
#include "client/formats/name_table.h"
#include "client/formats/readers.h"
#include "client/formats/table_head.h"
#include "client/text/table.h"

namespace cubicut::cli {
namespace {

bool IsHole(std::string_view field) { return field.empty() || MeansMissing(field) || field == "-"; }
bool IsCell(std::string_view field) { return IsHole(field) || ParseNumber(field); }

// R turns the column "1 a" into "X1.a".
bool IsSameName(std::string_view column, std::string_view row) {
  if (column.size() == row.size() + 1 && column[0] == 'X') column.remove_prefix(1);
  return std::ranges::equal(column, row, [](char c, char r) {
    return absl::ascii_tolower(c) == absl::ascii_tolower(r) ||
           (c == '.' && !absl::ascii_isalnum(r));
  });
}

// The top of the table, and what it says of the rest.
class MatrixLayout {
 public:
  MatrixLayout(const Source& source, const ReadOptions& options)
      : separator_(options.separator ? *options.separator
                                     : DetectSeparator(source, /*values=*/false)) {
    constexpr size_t kSampleRows = 12;
    size_t width = 0;
    TableReader table(source, separator_);
    // A square table ends soon after as many rows as it has columns.
    while (row_count_ < width + kSampleRows && table.Next()) {
      if (table.is_comment() || ++row_count_ > kSampleRows) continue;
      width = std::max(width, table.width());
      rows_.push_back(
          {table.line(), {table.fields().begin(), table.fields().begin() + table.width()}});
    }
    const auto is_title = [width](const HeadRow& row) {
      return !IsCell(row.fields[0]) &&
             (row.fields.size() == 1 || (row.fields.size() + 1 < width && !IsCell(row.fields[1])));
    };
    while (rows_.size() > 1 && is_title(rows_[0])) {
      title_line_ = rows_[0].line;
      DropFirstRow();
    }
    if (rows_.size() > 1 && options.header.value_or(HasHeader(width))) {
      header_ = rows_[0];
      DropFirstRow();
    }
    if (rows_.empty()) return;
    const std::string& first = rows_[0].fields[0];
    has_row_names_ = !IsCell(first) || (!header_.fields.empty() && HasCorner(width, first));
    size_ = width - (has_row_names_ ? 1 : 0);
    if (has_row_names_ && header_.fields.size() == width)
      header_.fields.erase(header_.fields.begin());
  }

  char separator() const { return separator_; }
  size_t size() const { return size_; }  // The number of columns that hold cells.
  size_t first_line() const { return rows_.empty() ? 1 : rows_[0].line; }
  size_t title_line() const { return title_line_; }
  const HeadRow& header() const { return header_; }  // With no fields if there is none.
  bool has_row_names() const { return has_row_names_; }

  enum class Verdict : uint8_t { kNo, kYes, kOrEdgeList };

  Verdict IsSquareMatrix() const {
    const std::vector<std::string>& names = header_.fields;
    const auto has_cells = [this](const HeadRow& row) {
      return std::all_of(row.fields.begin() + (has_row_names_ ? 1 : 0), row.fields.end(), IsCell);
    };
    if (size_ < 2 || rows_.size() < 2) return Verdict::kNo;
    const size_t listed = std::ranges::count_if(rows_, [&](const HeadRow& row) {
      return has_row_names_ && std::ranges::any_of(names, [&](std::string_view name) {
               return IsSameName(name, row.fields[0]);
             });
    });
    const auto has_number = [](const HeadRow& row) {
      return row.HasNumberAt(1) || row.HasNumberAt(2);
    };
    // Names that agree tell a matrix even if it has faults, which the reader can then name.
    if (listed > 1 && 2 * listed > rows_.size() && !header_.HasNumber() &&
        std::ranges::any_of(rows_, has_number) && rows_[0].fields[0] != rows_[1].fields[0]) {
      return Verdict::kYes;
    }
    if (!std::ranges::all_of(rows_, has_cells)) return Verdict::kNo;
    const bool names_agree = listed == rows_.size();
    if (header_.NamesNodesBeyondDoubt() || !ValueColumns(names).empty()) return Verdict::kNo;
    const bool mirrored = IsMirrored();
    if (mirrored && std::min(size_, rows_.size()) >= 5) return Verdict::kYes;
    if (row_count_ != size_ || (has_row_names_ && !names.empty() && !names_agree))
      return Verdict::kNo;
    if (has_row_names_ && names.empty())
      return mirrored && size_ > 2 ? Verdict::kYes : Verdict::kNo;
    if (!StartsWithIds())
      return mirrored || size_ > 3 ? Verdict::kYes
             : size_ == 3          ? Verdict::kOrEdgeList
                                   : Verdict::kNo;
    if (size_ > 3) return mirrored || size_ > 5 ? Verdict::kYes : Verdict::kNo;
    const bool even_diagonal = size_ == 3 && Cell(0, 0) == Cell(1, 1) && Cell(1, 1) == Cell(2, 2);
    return !mirrored || !even_diagonal ? Verdict::kNo
           : names_agree               ? Verdict::kYes
                                       : Verdict::kOrEdgeList;
  }

 private:
  void DropFirstRow() {
    rows_.erase(rows_.begin());
    --row_count_;
  }

  bool HasHeader(size_t width) const {
    const std::vector<std::string>& top = rows_[0].fields;
    if (!std::all_of(top.begin() + 1, top.end(), IsCell)) return true;
    if (top.size() > 1 && !IsCell(top[0])) return top[1] == rows_[1].fields[0];
    // Names that are numbers show in a row too many.
    const bool has_corner = top[0].empty();
    return (has_corner && row_count_ == width && top.size() > 1 && top[1] == rows_[1].fields[0]) ||
           (top.size() + 1 == width && top[0] == rows_[1].fields[0]) ||
           (row_count_ == width + 1 && CountsUp(top));
  }

  // Whether the first column holds names, although they are numbers.
  bool HasCorner(size_t width, std::string_view first) const {
    const std::vector<std::string>& top = header_.fields;
    return top.size() + 1 == width || NamesAnIndex(top[0]) ||
           (top.size() > 1 && row_count_ + 1 == width && IsSameName(top[1], first));
  }

  static bool CountsUp(std::span<const std::string> names) {
    uint64_t next = names[0] == "1" ? 1 : 0;
    return std::ranges::all_of(names,
                               [&next](std::string_view name) { return name == Cat(next++); });
  }

  // Holes count as 0.
  double Cell(size_t row, size_t column) const {
    const std::vector<std::string>& fields = rows_[row].fields;
    column += has_row_names_ ? 1 : 0;
    return column >= fields.size() || IsHole(fields[column])
               ? 0
               : ParseNumber(fields[column]).value_or(0);
  }

  // Whether the corner is symmetric or triangular.
  bool IsMirrored() const {
    bool symmetric = true;
    bool upper = true;
    bool lower = true;
    for (size_t row = 0; row < std::min(size_, rows_.size()); ++row) {
      for (size_t column = 0; column < row; ++column) {
        const double below = Cell(row, column);
        const double above = Cell(column, row);
        symmetric &= below == above || std::abs(below - above) <= 1e-6 * std::abs(above);
        upper &= below == 0;
        lower &= above == 0;
      }
    }
    return symmetric || upper || lower;
  }

  // Whether the first two cells of each row could be the nodes of an edge.
  bool StartsWithIds() const {
    for (size_t row = 0; row < rows_.size(); ++row) {
      for (const double cell : {Cell(row, 0), Cell(row, 1)}) {
        if (!(cell >= 0) || cell != std::trunc(cell)) return false;
      }
    }
    return true;
  }

  char separator_;
  HeadRow header_;
  std::vector<HeadRow> rows_;
  size_t row_count_ = 0;  // Exact if the table is square.
  size_t size_ = 0;
  size_t title_line_ = 0;
  bool has_row_names_ = false;
};

// The names of a square matrix. Renumbers the rows of its entries if they come in another order
// than the columns.
absl::Status NameSquareMatrix(const Source& source, const MatrixLayout& layout,
                              const std::vector<std::string>& row_names, Network& network) {
  const std::vector<std::string>& column_names = layout.header().fields;
  // Letter case may differ between the two, unless it is all that tells two names apart.
  const bool permuted =
      column_names != row_names && std::ranges::is_permutation(column_names, row_names);
  const bool in_order = !permuted && (column_names.empty() ||
                                      std::ranges::equal(column_names, row_names, IsSameName));
  const std::vector<std::string>& texts = in_order && !row_names.empty() ? row_names : column_names;
  std::optional<NodeNames> names = DistinctNames(texts);
  if (!names) return source.Error(network.line, "a name of the matrix is empty or stands twice");
  network.names = *std::move(names);
  if (in_order || row_names.empty()) return absl::OkStatus();
  const NodeFinder finder(network.names, network.node_count);
  std::vector<uint32_t> node_of;
  std::vector<bool> taken(network.node_count);
  for (const std::string& name : row_names) {
    const std::optional<uint32_t> node = finder.Find(name);
    if (!node || taken[*node]) {
      return source.Error(network.line, "the row ", Quoted(name),
                          " has no column of its own; give ",
                          "--bipartite if the rows and the columns are different things");
    }
    taken[*node] = true;
    node_of.push_back(*node);
  }
  for (size_t at = 0; at < network.edge_nodes.size(); at += 2) {
    network.edge_nodes[at] = node_of[network.edge_nodes[at]];
  }
  return absl::OkStatus();
}

absl::Status NameBothSides(const Source& source, const MatrixLayout& layout, uint32_t rows,
                           const std::vector<std::string>& row_names, Network& network) {
  const std::optional<NodeNames> of_rows = DistinctNames(row_names);
  const std::optional<NodeNames> of_columns = DistinctNames(layout.header().fields);
  if (!of_rows || !of_columns) {
    return source.Error(network.line, "a name of the matrix is empty or stands twice");
  }
  network.node_count = rows + layout.size();
  network.names = RowsAndColumns(*of_rows, rows, *of_columns, layout.size());
  for (size_t at = 1; at < network.edge_nodes.size(); at += 2) network.edge_nodes[at] += rows;
  return absl::OkStatus();
}

}  // namespace

bool IsMatrix(const Source& source, const ReadOptions& options) {
  if (!options.columns.empty() || options.header) return false;
  const MatrixLayout::Verdict verdict = MatrixLayout(source, options).IsSquareMatrix();
  return verdict == MatrixLayout::Verdict::kYes ||
         (verdict == MatrixLayout::Verdict::kOrEdgeList && !options.format);
}

absl::StatusOr<Network> ReadMatrix(Source& source, const ReadOptions& options) {
  const MatrixLayout layout(source, options);
  const HeadRow& header = layout.header();
  const size_t size = layout.size();
  Network network{.name = source.name,
                  .node_count = static_cast<uint32_t>(size),
                  .line = header.fields.empty() ? layout.first_line() : header.line};
  if (!options.format && layout.IsSquareMatrix() == MatrixLayout::Verdict::kOrEdgeList) {
    return network.Error(
        "these rows may be a matrix or three edges; give --format matrix or "
        "--format edges");
  }
  if (layout.title_line() != 0) source.Warn(layout.title_line(), "this line is skipped as a title");
  if (!header.fields.empty() && header.fields.size() != size) {
    return network.Error("the header has ", Counted(header.fields.size(), "name"), " for ",
                         Counted(size, "column"));
  }
  if (!options.bipartite) {
    CUBICUT_TRY(At(Cat(source.name, ':', network.line), CheckCompleteSize(options, size)));
  }

  const size_t first = layout.has_row_names() ? 1 : 0;
  std::vector<std::string> row_names;
  uint32_t rows = 0;
  NumberReader numbers(source);
  TableReader table(source, layout.separator());
  while (table.Next()) {
    if (table.line() < layout.first_line() || table.is_comment()) continue;
    const auto fields = table.fields();
    if (fields.size() < first + size || table.width() > first + size) {
      return source.Error(table.line(), "expected ", Counted(size, "value"), ", but found ",
                          (fields.size() < first + size ? fields.size() : table.width()) - first);
    }
    if (first == 1) row_names.emplace_back(WithoutFormulaGuard(fields[0]));
    for (uint32_t column = 0; column < size; ++column) {
      double value = NAN;
      if (!IsHole(fields[first + column])) {
        CUBICUT_ASSIGN(
            value, numbers.Read(fields[first + column], table.line(), layout.separator() == ';'));
      } else if (options.bipartite) {
        continue;
      }
      network.AddEdge(rows, column, value, table.line());
      CUBICUT_TRY(CheckGrowth(options, network));
    }
    ++rows;
  }
  CUBICUT_TRY(table.status());
  CUBICUT_TRY(numbers.Finish());
  if (rows == 0) return network.Error("the matrix has no rows");
  if (options.bipartite) {
    CUBICUT_TRY(NameBothSides(source, layout, rows, row_names, network));
    return network;
  }
  if (rows != size) {
    return source.Error(table.line(), "the matrix has ", Counted(rows, "row"), " and ",
                        Counted(size, "column"), rows < size ? ", so it may be cut off" : "",
                        "; give --bipartite if the rows and the columns are different things");
  }
  CUBICUT_TRY(NameSquareMatrix(source, layout, row_names, network));
  network.direction = Direction::kMatrix;
  return network;
}

}  // namespace cubicut::cli
