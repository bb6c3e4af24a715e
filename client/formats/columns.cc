#include "client/formats/columns.h"

#include <algorithm>

#include "absl/strings/str_split.h"
#include "client/formats/column_names.h"
#include "client/text/numbers.h"
#include "client/text/table.h"

namespace cubicut::cli {
namespace {

struct HeadRow {
  size_t line = 0;
  std::vector<std::string> fields;
  bool is_comment = false;

  bool HasNumberAt(size_t column) const {
    return column < fields.size() &&
           (ParseNumber(fields[column]) || IsOneOf(fields[column], {"+", "-"}));
  }
  bool HasNumber() const {
    return std::any_of(fields.begin(), fields.end(),
                       [](std::string_view field) { return ParseNumber(field).has_value(); });
  }
  std::vector<size_t> ColumnsOf(std::initializer_list<ColumnKind> kinds) const {
    std::vector<size_t> columns;
    for (size_t column = 0; column < fields.size(); ++column) {
      if (std::count(kinds.begin(), kinds.end(), KindOfColumn(fields[column])) > 0) {
        columns.push_back(column);
      }
    }
    return columns;
  }
  // The columns that are named as values; those with a sense, if there are any.
  std::vector<size_t> ValueColumns() const {
    std::vector<size_t> columns = ColumnsOf({ColumnKind::kCost, ColumnKind::kSimilarity});
    return columns.empty() ? ColumnsOf({ColumnKind::kValue}) : columns;
  }
  bool NamesTwoNodes() const {
    return ColumnsOf({ColumnKind::kFirstNode}).size() == 1 &&
           ColumnsOf({ColumnKind::kSecondNode}).size() == 1;
  }
};

// The first rows. Of the comments it keeps the last before the data, which may be the header.
absl::StatusOr<std::vector<HeadRow>> ReadHead(const Source& source, char separator) {
  constexpr size_t kHeadRows = 60;
  std::vector<HeadRow> head;
  TableReader table(source, separator);
  while (head.size() < kHeadRows && table.Next()) {
    HeadRow row{table.line(),
                {table.fields().begin(), table.fields().begin() + table.width()},
                table.is_comment()};
    if (row.is_comment) {
      std::string& first = row.fields[0];
      const bool may_be_hashtag = first.size() > 1 && first[0] == '#' && first[1] != ' ' &&
                                  row.fields.size() > 1 && row.fields[1].starts_with('#');
      if (may_be_hashtag) {
        row.is_comment = false;
      } else {
        first.erase(0, first.find_first_not_of("#%/ "));
        if (first.empty()) row.fields.erase(row.fields.begin());
        if (!head.empty() && !head[0].is_comment) continue;
        if (row.fields.size() < 2) continue;
        head.clear();
      }
    }
    head.push_back(std::move(row));
  }
  CUBICUT_TRY(table.status());
  return head;
}

class ColumnFinder {
 public:
  ColumnFinder(Source& source, char separator, std::vector<HeadRow> head, bool unweighted)
      : source_(source), separator_(separator), head_(std::move(head)), unweighted_(unweighted) {}

  absl::StatusOr<Columns> Find(const ReadOptions& options) {
    const std::optional<size_t> header = FindHeader();
    size_t first = header ? *header : head_[0].is_comment ? 1 : 0;
    if (first == head_.size()) return source_.Error(head_[0].line, "the file has only comments");
    const bool has_title = !header && first + 1 < head_.size() && head_[first].fields.size() == 1 &&
                           !head_[first].HasNumber() && head_[first + 1].fields.size() > 2;
    if (has_title) source_.Warn(head_[first++].line, "this line is skipped as a title");
    const HeadRow& row = head_[first];
    Columns columns;
    if (!options.columns.empty()) {
      CUBICUT_ASSIGN(columns, ParseColumns(options.columns));
      if (header && row.fields.size() != columns.count) {
        return source_.Error(row.line, "the header has ", Counted(row.fields.size(), "column"),
                             ", but --columns names ", columns.count);
      }
    } else {
      CUBICUT_ASSIGN(columns, header ? FromHeader(row, options) : FromWidth(row));
    }
    if (header) CUBICUT_TRY(TakeHeader(*header, columns));
    if (has_title) columns.header_line = head_[first - 1].line;
    if (options.weights) columns.sense = options.weights;
    if (unweighted_) return columns;
    if (!columns.value) {
      return source_.Error(
          row.line,
          "the edges have no values. If they all attract and nothing repels, each connected part "
          "is "
          "one cluster; with --format unweighted the missing pairs repel (cluster editing)");
    }
    if (!columns.sense) {
      return source_.Error(row.line,
                           "nothing says which way the numbers point; give --weights similarity if "
                           "a positive one attracts, or --weights cost if it repels");
    }
    return columns;
  }

 private:
  bool Recurs(size_t index) const {
    const std::vector<std::string>& names = head_[index].fields;
    return std::any_of(head_.begin() + index + 1, head_.end(), [&](const HeadRow& row) {
      return row.fields != names &&
             std::find_first_of(row.fields.begin(), row.fields.end(), names.begin(), names.end()) !=
                 row.fields.end();
    });
  }

  // Whether the next row has as many fields, or is a pair under a header of triples.
  bool NextFits(size_t index) const {
    if (index + 1 == head_.size()) return true;
    const size_t next = head_[index + 1].fields.size();
    const size_t width = head_[index].fields.size();
    const bool may_be_shorter =
        !head_[index].is_comment || !head_[index].ColumnsOf({ColumnKind::kThirdNode}).empty();
    return next == width || (next >= 3 && next < width && may_be_shorter);
  }

  std::optional<size_t> FindHeader() const {
    // Best is a row that names the value, with a number below that name.
    std::optional<size_t> named;
    for (size_t index = 0; index < head_.size(); ++index) {
      const HeadRow& row = head_[index];
      const std::vector<size_t> values = row.ValueColumns();
      if (row.fields.size() < 3 || row.HasNumber() || values.empty()) continue;
      if (row.is_comment && !row.NamesTwoNodes()) continue;
      const bool number_below = index + 1 < head_.size() && head_[index + 1].HasNumber();
      if (number_below && NextFits(index)) return index;
      if (!row.is_comment && (!named || row.NamesTwoNodes())) named = index;
    }
    if (named) return named;
    // Else a row of words that names two nodes, or that stands over numbers.
    for (size_t index = 0; index < head_.size(); ++index) {
      const HeadRow& row = head_[index];
      if (row.fields.size() >= 2 && !row.HasNumber() && NextFits(index) && !Recurs(index) &&
          (NamesNodesBeyondDoubt(row) || (!row.is_comment && StandsOverNumbers(index)))) {
        return index;
      }
      const bool is_data = !row.is_comment && row.fields.size() >= 2 && NextFits(index);
      if (is_data) break;
    }
    return std::nullopt;
  }

  // "a b" and "n1 n2" are as likely an edge.
  static bool NamesNodesBeyondDoubt(const HeadRow& row) {
    if (!row.NamesTwoNodes()) return false;
    const std::string first = Lower(row.fields[row.ColumnsOf({ColumnKind::kFirstNode})[0]]);
    return row.is_comment || first == "u" || (first.size() > 2 && !IsDigit(first.back())) ||
           IsOneOf(first, {"node1", "node_1", "node 1", "id1", "id_1"});
  }

  bool StandsOverNumbers(size_t index) const {
    const std::vector<std::string>& names = head_[index].fields;
    const auto is_gap = [](std::string_view name) {
      return name.starts_with('#') ||
             std::any_of(name.begin() + 1, name.end(),
                         [](char c) { return c == '.' || c == ','; }) ||
             IsOneOf(Lower(name), {"na", "n/a", "null", "none", "?", "-", "+"});
    };
    // A first row whose value is missing or mistyped is no header.
    if (names.size() >= 3 && (names[2].empty() || is_gap(names[2]))) return false;
    if (index + 1 == head_.size()) return false;
    for (size_t column = 0; column < names.size(); ++column) {
      const auto numeric = [column](const HeadRow& row) { return row.HasNumberAt(column); };
      if (std::all_of(head_.begin() + index + 1, head_.end(), numeric)) return true;
    }
    return false;
  }

  absl::Status AskForColumns(const HeadRow& row, std::string_view doubt) const {
    std::string skipped;
    for (size_t column = 4; column < row.fields.size(); ++column) skipped += ",-";
    return source_.Error(row.line, doubt, "; name them with --columns, such as u,v,value,-",
                         skipped, " to skip the fourth or u,v,w,value", skipped, " for triples");
  }

  absl::StatusOr<Columns> FromWidth(const HeadRow& row) const {
    const size_t count = row.fields.size();
    if (count < 2) {
      return source_.Error(row.line, Quoted(row.fields[0]),
                           " is no edge, and the file opens like none of the formats CUBIC, "
                           "MULTICUT, CP-Lib and PACE");
    }
    if (count > 3) return AskForColumns(row, Cat("there are ", count, " columns and no header"));
    return Columns{count, {0, 1}, count == 3 ? std::optional<size_t>(2) : std::nullopt};
  }

  absl::StatusOr<Columns> FromHeader(const HeadRow& row, const ReadOptions& options) const {
    using enum ColumnKind;
    Columns columns{.count = row.fields.size()};
    std::vector<size_t> values = row.ValueColumns();
    std::vector<size_t> unknown = row.ColumnsOf({kUnknown});
    if (row.NamesTwoNodes()) {
      columns.nodes = {row.ColumnsOf({kFirstNode})[0], row.ColumnsOf({kSecondNode})[0]};
      const std::vector<size_t> third = row.ColumnsOf({kThirdNode});
      if (values.empty() && third.size() + unknown.size() == 1) {
        values = third.empty() ? unknown : third;
      } else if (third.size() == 1) {
        columns.nodes.push_back(third[0]);
        if (values.empty() && unknown.size() == 1) values = unknown;
      }
      // A column of unknown meaning between the nodes and the value may be a third node.
      for (size_t column : unknown) {
        if (columns.nodes.size() == 2 && column == columns.nodes[1] + 1 && !unweighted_ &&
            (values.empty() || column < values[0])) {
          return AskForColumns(row, Cat("the column ", Quoted(row.fields[column]),
                                        " may be a third node, the value or neither"));
        }
      }
    } else if (columns.count <= 3) {
      if (values.empty() && columns.count == 3) values = {2};
      for (size_t column = 0; column < columns.count; ++column) {
        if (values.empty() || column != values[0]) columns.nodes.push_back(column);
      }
    } else {
      columns.nodes = row.ColumnsOf({kUnknown, kFirstNode, kSecondNode, kThirdNode});
      if (columns.nodes.size() != 2 || (values.empty() && !unweighted_)) {
        return AskForColumns(row, "the header does not tell which columns are nodes");
      }
    }
    if (values.size() > 1 && options.weights) {
      const ColumnKind wanted = options.weights == Sense::kCost ? kCost : kSimilarity;
      if (const auto chosen = row.ColumnsOf({wanted}); chosen.size() == 1) values = chosen;
    }
    if (values.size() > 1 && !unweighted_) {
      return source_.Error(row.line, "both ", Quoted(row.fields[values[0]]), " and ",
                           Quoted(row.fields[values[1]]),
                           " may be the value; choose with --columns, such as u,v,value,-");
    }
    if (!values.empty()) columns.value = values[0];
    if (columns.nodes.size() < 2) return source_.Error(row.line, "the header lacks two nodes");
    return columns;
  }

  absl::Status TakeHeader(size_t index, Columns& columns) {
    const HeadRow& header = head_[index];
    columns.header_line = header.line;
    columns.header = header.fields;
    const size_t value = columns.value.value_or(SIZE_MAX);
    const ColumnKind kind =
        value < header.fields.size() ? KindOfColumn(header.fields[value]) : ColumnKind::kUnknown;
    if (!columns.sense && kind == ColumnKind::kCost) columns.sense = Sense::kCost;
    if (!columns.sense && kind == ColumnKind::kSimilarity) columns.sense = Sense::kSimilarity;
    if (!IsValue(kind) && !NamesNodesBeyondDoubt(header)) {
      source_.Warn(header.line, "this line is taken for the header, not for an edge");
    }
    // Between blanks, a title such as "Trust ratings 2024" has the shape of an edge.
    size_t tolerated = separator_ == ' ' ? 1 : 0;
    for (const HeadRow& row : std::span(head_).first(index)) {
      if (row.is_comment || row.fields.size() != columns.count || !row.HasNumberAt(value)) continue;
      if (tolerated-- == 0) {
        return source_.Error(row.line, "this edge stands above the header in line ", header.line,
                             "; start the line with # if it is a title");
      }
      source_.Warn(row.line, "this line stands above the header and is skipped as a title");
    }
    return absl::OkStatus();
  }

  Source& source_;
  char separator_;
  std::vector<HeadRow> head_;
  bool unweighted_;
};

}  // namespace

absl::StatusOr<Columns> ParseColumns(std::string_view list) {
  Columns columns;
  std::array<std::optional<size_t>, 3> nodes;
  for (absl::string_view piece : absl::StrSplit(Lower(list), ',')) {
    const std::string_view name = Trim({piece.data(), piece.size()});
    const size_t column = columns.count++;
    if (name == "-") continue;
    if (!IsOneOf(name, {"u", "v", "w", "value", "cost", "similarity"})) {
      return BadInput(Quoted(name), " is none of u, v, w, value, cost, similarity and -");
    }
    std::optional<size_t>& slot = name.size() == 1 ? nodes[name[0] - 'u'] : columns.value;
    if (slot) return BadInput(name.size() == 1 ? name : "the value", " stands twice");
    slot = column;
    if (name == "cost") columns.sense = Sense::kCost;
    if (name == "similarity") columns.sense = Sense::kSimilarity;
  }
  if (!nodes[0] || !nodes[1]) return BadInput("u and v must both stand in it");
  if (nodes[2] && !columns.value) return BadInput("w is a third node; the number is called value");
  for (const std::optional<size_t>& node : nodes) {
    if (node) columns.nodes.push_back(*node);
  }
  return columns;
}

absl::StatusOr<Columns> FindColumns(Source& source, char separator, const ReadOptions& options,
                                    bool unweighted) {
  CUBICUT_ASSIGN(std::vector<HeadRow> head, ReadHead(source, separator));
  if (head.empty()) return source.Error(1, "the file has no rows");
  return ColumnFinder(source, separator, std::move(head), unweighted).Find(options);
}

}  // namespace cubicut::cli
