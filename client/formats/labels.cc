#include "client/formats/labels.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"
#include "client/text/numbers.h"
#include "client/text/table.h"

namespace cubicut::cli {
namespace {

bool NamesALabel(std::string_view field) {
  const std::string name = Lower(field);
  return IsOneOf(name, {"cluster", "label", "labels", "cluster_id", "cluster id", "community",
                        "group", "class", "part", "partition", "membership"});
}

class LabelReader {
 public:
  LabelReader(Source& source, const NodeNames& names, uint32_t node_count)
      : source_(source),
        names_(names),
        finder_(names, node_count),
        separator_(DetectSeparator(source, /*values=*/false)),
        labels_(node_count, kNone) {}

  absl::StatusOr<std::vector<uint32_t>> Read() {
    FindHeader();
    TableReader table(source_, separator_, labels_.size() + TableReader::kMostFields);
    size_t line = 1;
    while (table.Next()) {
      line = table.line();
      if (line <= header_line_ || IsComment(table)) continue;
      if (const absl::Status status = ReadRow(table.fields().first(table.width())); !status.ok()) {
        return source_.Error(line, MessageOf(status));
      }
    }
    CUBICUT_TRY(table.status());
    const auto missing = std::find(labels_.begin(), labels_.end(), kNone);
    if (missing != labels_.end()) {
      return source_.Error(line, "the file ends with labels for ", count_, " of ",
                           Counted(labels_.size(), "node"), "; node ",
                           Quoted(names_.Text(missing - labels_.begin())), " has none");
    }
    if (const auto twins = WarnOfTwins(texts_, "clusters")) {
      source_.warnings.push_back(Cat(source_.name, ": ", *twins));
    }
    return std::move(labels_);
  }

 private:
  bool IsComment(const TableReader& table) const {
    return table.is_comment() && !finder_.Find(table.fields()[0]);
  }

  // The header is the first row that names the label's column. Failing that, it is a first row of
  // two words that does not start with a node. A title may stand above either.
  void FindHeader() {
    TableReader table(source_, separator_, labels_.size() + TableReader::kMostFields);
    for (int rows = 0; rows < 20 && table.Next();) {
      if (IsComment(table)) continue;
      ++rows;
      const auto fields = table.fields().first(table.width());
      const size_t label = std::find_if(fields.begin(), fields.end(), NamesALabel) - fields.begin();
      const bool is_data = fields.size() > 1 ? finder_.Find(fields[0]).has_value()
                                             : ParseNumber(fields[0]).has_value();
      const bool is_own_header =
          fields.size() == 2 && fields[0] == "node" && fields[1] == "cluster";
      if (is_data && !is_own_header) return;
      if (label < fields.size()) {
        header_line_ = table.line();
        width_ = fields.size();
        label_column_ = label;
        const auto names_node = [](std::string_view field) { return Lower(field) == "node"; };
        node_column_ = std::find_if(fields.begin(), fields.end(), names_node) - fields.begin();
        if (node_column_ < fields.size()) return;
        node_column_ = label == 0 ? 1 : 0;
        FindNameParts(fields);
        return;
      }
      if (rows == 1 && fields.size() == 2 && !ParseNumber(fields[1])) header_line_ = table.line();
    }
  }

  // A user's own table names a node by the same columns as the instance's file did.
  void FindNameParts(std::span<const std::string_view> header) {
    std::vector<size_t> columns;
    for (const std::string& name : names_.columns()) {
      columns.push_back(std::find(header.begin(), header.end(), name) - header.begin());
      if (columns.back() == header.size()) return;
    }
    if (columns.empty()) return;
    node_column_ = *std::max_element(columns.begin(), columns.end());
    part_columns_ = std::move(columns);
  }

  std::string NameIn(std::span<const std::string_view> fields) const {
    if (part_columns_.empty()) return std::string(fields[node_column_]);
    std::string name;
    for (size_t column : std::span(part_columns_).first(part_columns_.size() - 1)) {
      name += NamePrefix(WithoutFormulaGuard(fields[column]));
    }
    return name += WithoutFormulaGuard(fields[part_columns_.back()]);
  }

  absl::Status ReadRow(std::span<const std::string_view> fields) {
    const bool whole_list =
        count_ == 0 && width_ == 0 && fields.size() > 2 && fields.size() == labels_.size();
    if (width_ == 0) width_ = whole_list ? 1 : std::min<size_t>(fields.size(), 2);
    if (whole_list || (width_ == 1 && fields.size() == 1)) {
      for (std::string_view label : fields) {
        if (count_ == labels_.size()) {
          return BadInput("more labels than the ", Counted(labels_.size(), "node"));
        }
        Assign(count_, label);
      }
      return absl::OkStatus();
    }
    if (width_ == 1 || fields.size() > width_ ||
        fields.size() <= std::max(node_column_, label_column_) || fields[label_column_].empty()) {
      return BadInput("expected ", width_ == 1 ? "one label" : "a node and its label",
                      ", but found ", Counted(fields.size(), "field"));
    }
    const std::string name = NameIn(fields);
    const std::optional<uint32_t> node = finder_.Find(name);
    if (!node) {
      return BadInput(Quoted(name), " is none of the instance's ", Counted(labels_.size(), "node"));
    }
    if (labels_[*node] != kNone) return BadInput("node ", Quoted(name), " has a label already");
    Assign(*node, fields[label_column_]);
    return absl::OkStatus();
  }

  void Assign(uint32_t node, std::string_view label) {
    const std::optional<uint64_t> whole = ParseWhole(label);
    const auto [entry, is_new] =
        numbers_.emplace(whole ? Cat(*whole) : ComposedForm(label), numbers_.size());
    if (is_new) texts_.push_back(entry->first);
    labels_[node] = entry->second;
    ++count_;
  }

  Source& source_;
  const NodeNames& names_;
  NodeFinder finder_;
  char separator_;
  size_t header_line_ = 0;
  size_t width_ = 0;
  size_t node_column_ = 0;
  std::vector<size_t> part_columns_;
  size_t label_column_ = 1;
  absl::flat_hash_map<std::string, uint32_t> numbers_;
  std::vector<std::string> texts_;  // Of the distinct labels.
  std::vector<uint32_t> labels_;
  size_t count_ = 0;
};

}  // namespace

absl::StatusOr<std::vector<uint32_t>> ReadLabels(Source& source, const NodeNames& names,
                                                 uint32_t node_count) {
  return LabelReader(source, names, node_count).Read();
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

const NodeGroups* KnownClusters(const Result& result) {
  if (result.summary.bounds) return &result.summary.clusters;
  return result.subproblems.empty() ? &result.fixed.settled : nullptr;
}

}  // namespace cubicut::cli
