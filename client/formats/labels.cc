#include "client/formats/labels.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "client/model/name_table.h"
#include "client/text/numbers.h"
#include "client/text/table.h"

namespace cubicut::cli {
namespace {

bool NamesALabel(std::string_view field) {
  const std::string name = Lower(field);
  return IsOneOf(name, {"cluster", "label", "labels", "cluster_id", "cluster id", "community",
                        "group", "class", "part", "partition", "membership"});
}

using Fields = std::span<const std::string_view>;

// A table with a column of labels: its layout, its rows, and the numbers of its labels.
class LabelTable {
 public:
  LabelTable(Source& source, const NodeNames& names, uint32_t node_count)
      : source_(source),
        names_(names),
        finder_(names, node_count),
        separator_(DetectSeparator(source, /*values=*/false)),
        most_fields_(node_count + TableReader::kMostFields) {
    FindHeader();
  }

  // Calls `read(table)` for each row below the header. Its error gets the row's place.
  template <typename Read>
  absl::Status ForEachRow(Read read) {
    TableReader table(source_, separator_, most_fields_);
    while (table.Next()) {
      line_ = table.line();
      if (line_ <= header_line_ || IsComment(table)) continue;
      if (const absl::Status status = read(table); !status.ok()) {
        return source_.Error(line_, MessageOf(status));
      }
    }
    return table.status();
  }

  size_t line() const { return line_; }
  size_t width() const { return width_; }  // 0 unless the header names the labels.
  size_t label_column() const { return label_column_; }
  bool HasNodeIn(Fields fields) const { return fields.size() > node_column_; }

  std::string NameIn(Fields fields) const {
    if (part_columns_.empty()) return std::string(fields[node_column_]);
    std::string name;
    for (size_t column : std::span(part_columns_).first(part_columns_.size() - 1)) {
      name += NamePrefix(WithoutFormulaGuard(fields[column]));
    }
    const std::string_view id = WithoutFormulaGuard(fields[part_columns_.back()]);
    return name += IsSpelledAsFloat(id) && !Find(Cat(name, id)) ? PlainId(id) : std::string(id);
  }
  std::optional<uint32_t> Find(std::string_view name) const { return finder_.Find(name); }

  uint32_t NumberOf(std::string_view label) {
    const auto [entry, is_new] = numbers_.emplace(Spelling(label), numbers_.size());
    if (is_new) texts_.push_back(entry->first);
    return entry->second;
  }

  // Where rows may name strangers, a header that was only guessed is a row after all if its label
  // comes again below. Otherwise it gets a warning.
  bool DropGuessedHeader() {
    if (!guessed_label_) return false;
    if (!numbers_.contains(Spelling(*guessed_label_))) {
      source_.Warn(header_line_, "this line is taken for the header, since it names no node");
      return false;
    }
    header_line_ = 0;
    return true;
  }

  void WarnOfTwinLabels() {
    if (const auto twins = WarnOfTwins(texts_, "clusters")) {
      source_.warnings.push_back(Cat(source_.name, ": ", *twins));
    }
  }

 private:
  static std::string Spelling(std::string_view label) {
    const std::optional<uint64_t> whole = ParseWhole(label);
    return whole ? Cat(*whole) : ComposedForm(label);
  }

  bool IsComment(const TableReader& table) const {
    return table.is_comment() && !finder_.Find(table.fields()[0]);
  }

  // The header is the first row that names the label's column. Failing that, it is a first row of
  // two words that does not start with a node. A title may stand above either.
  void FindHeader() {
    TableReader table(source_, separator_, most_fields_);
    for (int rows = 0; rows < 20 && table.Next();) {
      if (IsComment(table)) continue;
      ++rows;
      const auto fields = table.fields().first(table.width());
      const size_t label = LabelColumnOf(fields);
      const bool is_data = fields.size() > 1 ? finder_.Find(fields[0]).has_value()
                                             : ParseNumber(fields[0]).has_value();
      const bool is_own_header =
          fields.size() == 2 && fields[0] == "node" && fields[1] == "cluster";
      if (is_data && !is_own_header) return;
      if (label < fields.size()) {
        header_line_ = table.line();
        guessed_label_.reset();
        width_ = fields.size();
        label_column_ = label;
        const auto names_node = [](std::string_view field) { return Lower(field) == "node"; };
        node_column_ = std::find_if(fields.begin(), fields.end(), names_node) - fields.begin();
        if (node_column_ < fields.size()) return;
        node_column_ = label == 0 ? 1 : 0;
        FindNameParts(fields);
        return;
      }
      if (rows == 1 && fields.size() == 2 && !ParseNumber(fields[1])) {
        header_line_ = table.line();
        if (!IsOneOf(Lower(fields[0]), {"node", "name", "id"})) guessed_label_ = fields[1];
      }
    }
  }

  // The one that is named as such, or else the only one beside the parts of the nodes' names.
  size_t LabelColumnOf(Fields header) const {
    const size_t named = std::ranges::find_if(header, NamesALabel) - header.begin();
    const auto is_other = [this](std::string_view field) {
      return std::ranges::count(names_.columns(), Lower(field), Lower) == 0;
    };
    const bool is_only = header.size() > 2 && header.size() == names_.columns().size() + 1 &&
                         std::ranges::count_if(header, is_other) == 1;
    return is_only ? std::ranges::find_if(header, is_other) - header.begin() : named;
  }

  // A user's own table names a node by the same columns as the instance's file did.
  void FindNameParts(Fields header) {
    std::vector<size_t> columns;
    for (const std::string& name : names_.columns()) {
      auto found = std::ranges::find(header, name);
      if (found == header.end()) found = std::ranges::find(header, Lower(name), Lower);
      columns.push_back(found - header.begin());
      if (columns.back() == header.size()) return;
    }
    if (columns.empty()) return;
    node_column_ = *std::max_element(columns.begin(), columns.end());
    part_columns_ = std::move(columns);
  }

  Source& source_;
  const NodeNames& names_;
  NodeFinder finder_;
  char separator_;
  size_t most_fields_;
  size_t line_ = 1;
  size_t header_line_ = 0;
  std::optional<std::string> guessed_label_;
  size_t width_ = 0;
  size_t node_column_ = 0;
  std::vector<size_t> part_columns_;
  size_t label_column_ = 1;
  absl::flat_hash_map<std::string, uint32_t> numbers_;
  std::vector<std::string> texts_;  // Of the distinct labels.
};

absl::Status WrongFields(std::string_view expected, size_t found) {
  return BadInput("expected ", expected, ", but found ", Counted(found, "field"));
}

// Whether it has every part that the names have.
bool CouldName(const std::string& name, const NodeNames& names) {
  const std::vector<std::string> parts = NodeNames::FromTexts({name}, names.columns()).Parts(0);
  return !name.empty() && std::ranges::none_of(parts, &std::string::empty);
}

// Reads one label for each node.
class LabelReader {
 public:
  LabelReader(Source& source, const NodeNames& names, uint32_t node_count)
      : source_(source),
        names_(names),
        table_(source, names, node_count),
        width_(table_.width()),
        labels_(node_count, kNone) {}

  absl::StatusOr<std::vector<uint32_t>> Read() {
    CUBICUT_TRY(table_.ForEachRow(
        [this](const TableReader& row) { return ReadRow(row.fields().first(row.width())); }));
    const auto missing = std::find(labels_.begin(), labels_.end(), kNone);
    if (missing != labels_.end()) {
      return source_.Error(table_.line(), "the file ends with labels for ", count_, " of ",
                           Counted(labels_.size(), "node"), "; node ",
                           Quoted(names_.Text(missing - labels_.begin())), " has none");
    }
    table_.WarnOfTwinLabels();
    return std::move(labels_);
  }

 private:
  absl::Status ReadRow(Fields fields) {
    const bool whole_list =
        count_ == 0 && width_ == 0 && fields.size() > 2 && fields.size() == labels_.size();
    if (width_ == 0) width_ = whole_list ? 1 : std::min<size_t>(fields.size(), 2);
    if (whole_list || (width_ == 1 && fields.size() == 1)) {
      for (std::string_view label : fields) {
        if (count_ == labels_.size()) {
          return BadInput("more labels than the ", Counted(labels_.size(), "node"));
        }
        labels_[count_++] = table_.NumberOf(label);
      }
      return absl::OkStatus();
    }
    const size_t column = table_.label_column();
    if (width_ == 1 || fields.size() > width_ || !table_.HasNodeIn(fields) ||
        fields.size() <= column || fields[column].empty()) {
      return WrongFields(width_ == 1 ? "one label" : "a node and its label", fields.size());
    }
    const std::string name = table_.NameIn(fields);
    const std::optional<uint32_t> node = table_.Find(name);
    if (!node) {
      return BadInput(Quoted(name), " is none of the instance's ", Counted(labels_.size(), "node"));
    }
    if (labels_[*node] != kNone) return BadInput("node ", Quoted(name), " has a label already");
    labels_[*node] = table_.NumberOf(fields[column]);
    ++count_;
    return absl::OkStatus();
  }

  Source& source_;
  const NodeNames& names_;
  LabelTable table_;
  size_t width_;
  std::vector<uint32_t> labels_;
  size_t count_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<uint32_t>> ReadLabels(Source& source, const NodeNames& names,
                                                 uint32_t node_count) {
  return LabelReader(source, names, node_count).Read();
}

absl::StatusOr<SomeLabels> ReadSomeLabels(Source& source, const NodeNames& names,
                                          uint32_t node_count) {
  LabelTable table(source, names, node_count);
  const size_t column = table.label_column();
  std::vector<LabelRow> rows;
  NameTable strangers;
  std::optional<std::pair<size_t, std::string>> missing;  // The first such label, and its line.
  const auto read = [&](const TableReader& row) -> absl::Status {
    const Fields fields = row.fields();
    if (row.width() > std::max<size_t>(table.width(), 2) || fields.size() <= column ||
        !table.HasNodeIn(fields)) {
      return WrongFields("a node and its label", row.width());
    }
    const bool is_missing = MeansMissing(fields[column]) && !row.is_quoted(column);
    if (is_missing && !missing) missing.emplace(row.line(), fields[column]);
    if (is_missing || fields[column].empty()) return absl::OkStatus();
    if (IsFailedFormula(fields[column])) return BadInput(fields[column], " is no label");
    const std::string name = table.NameIn(fields);
    const std::optional<uint32_t> node = table.Find(name);
    if (!node && !CouldName(name, names)) {
      return BadInput(Quoted(name), " cannot name a node",
                      node_count == 0 ? "" : Cat(" such as ", Quoted(names.Text(0))));
    }
    rows.push_back({node ? *node : node_count + strangers.Add(WithoutFormulaGuard(name)),
                    table.NumberOf(fields[column]), row.line()});
    return absl::OkStatus();
  };
  CUBICUT_TRY(table.ForEachRow(read));
  if (table.DropGuessedHeader()) {
    rows.clear();
    CUBICUT_TRY(table.ForEachRow(read));
  }
  if (missing) {
    source.Warn(missing->first, missing->second,
                " is read as no label, here and below; put quotes around it if it is one");
  }
  table.WarnOfTwinLabels();
  return SomeLabels{std::move(rows), {strangers.names().begin(), strangers.names().end()}};
}

void WriteLabels(std::span<const uint32_t> labels, const NodeNames& names, Output& out) {
  out << "node,cluster";
  for (const std::string& column : names.columns()) WriteCsvField(column, out << ',');
  out << '\n';
  for (uint32_t node = 0; node < labels.size(); ++node) {
    names.WriteCsv(node, out);
    out << ',' << labels[node];
    for (const std::string& part : names.Parts(node)) WriteCsvField(part, out << ',');
    out << '\n';
  }
}

std::vector<uint32_t> LabelsOf(const NodeGroups& clusters) {
  std::vector<uint32_t> labels(clusters.nodes.size());
  const uint32_t* node = clusters.nodes.data();
  for (uint32_t label = 0; label < clusters.size(); ++label) {
    for (uint32_t left = clusters.sizes[label]; left > 0; --left) labels[*node++] = label;
  }
  return labels;
}

const NodeGroups* KnownClusters(const PackedResult& result) {
  if (result.summary.bounds) return &result.summary.clusters;
  return result.subproblems.empty() ? &result.fixed.settled : nullptr;
}

}  // namespace cubicut::cli
