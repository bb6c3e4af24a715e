// Edge lists: one edge or triple a row, with nodes named by any text.

#include <algorithm>
#include <charconv>

#include "absl/container/flat_hash_map.h"
#include "client/formats/columns.h"
#include "client/formats/readers.h"
#include "client/text/table.h"

namespace cubicut::cli {
namespace {

// Numbers the names in the order in which they appear.
class NameTable {
 public:
  // With `numeric`, 3.0 and 3.000e+00 are the name 3.
  // Ids below `direct_limit` are looked up in an array, which is several times faster than hashing.
  NameTable(bool numeric, size_t direct_limit) : numeric_(numeric), direct_limit_(direct_limit) {}

  uint32_t Add(std::string_view spelling) {
    if (const uint32_t known = Slot(spelling); known != kNone) return known;
    std::string name(spelling);
    const std::optional<uint64_t> whole = ParseWhole(name);
    const bool is_float = whole && name.find('.') != std::string::npos;
    all_whole_ &= whole.has_value();
    any_float_ |= is_float;
    any_hashtag_ |= name.starts_with('#');
    if (numeric_ && is_float) name = Cat(*whole);
    uint32_t& slot = Slot(ComposedForm(name));
    if (slot == kNone) {
      slot = names_.size();
      names_.push_back(std::move(name));
    }
    const uint32_t node = slot;
    return Slot(spelling) = node;
  }

  std::span<const std::string> names() const { return names_; }
  size_t size() const { return names_.size(); }
  bool are_ids_as_floats() const { return all_whole_ && any_float_; }
  bool any_hashtag() const { return any_hashtag_; }
  NodeNames Take() { return NodeNames::FromTexts(std::move(names_)); }

 private:
  // Holds kNone if the text is new. Valid until the next call.
  uint32_t& Slot(std::string_view text) {
    uint32_t id = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), id);
    if (error == std::errc() && end == text.end() && id < direct_limit_ && text[0] != '0') {
      if (id >= by_id_.size()) by_id_.resize(id + 1, kNone);
      return by_id_[id];
    }
    return by_text_.try_emplace(absl::string_view(text.data(), text.size()), kNone).first->second;
  }

  bool numeric_;
  size_t direct_limit_;
  std::vector<uint32_t> by_id_;
  absl::flat_hash_map<std::string, uint32_t> by_text_;
  std::vector<std::string> names_;
  bool all_whole_ = true;
  bool any_float_ = false;
  bool any_hashtag_ = false;
};

// What only the whole list shows. If a first reading finds either, the list is read again.
struct ListTraits {
  bool numeric_names = false;  // All names are whole numbers, some with a decimal point.
  bool hashtags = false;       // Names start with #, so that a row that does is no comment.

  bool operator==(const ListTraits&) const = default;
};

class RowReader {
 public:
  RowReader(Source& source, char separator, const Columns& columns, bool unweighted,
            ListTraits traits)
      : source_(source),
        separator_(separator),
        columns_(columns),
        unweighted_(unweighted),
        traits_(traits),
        table_(source, separator),
        numbers_(source),
        names_(traits.numeric_names, source.text.size() / 4) {}

  absl::Status ReadRows() {
    while (table_.Next()) {
      if (table_.line() <= columns_.header_line || IsComment() || RepeatsHeader()) continue;
      CUBICUT_TRY(ReadRow());
    }
    CUBICUT_TRY(table_.status());
    return numbers_.Finish();
  }

  ListTraits FoundTraits() const {
    const bool hashtags = doubtful_comment_line_ != 0 && (hashtag_pair_ || names_.any_hashtag());
    return {names_.are_ids_as_floats() && !hashtags, hashtags};
  }

  absl::StatusOr<InstanceFile> Finish(const ReadOptions& options) {
    if (names_.size() == 0) {
      return source_.Error(std::max<size_t>(columns_.header_line, 1), "the list has no edges");
    }
    if (doubtful_comment_line_ != 0) {
      source_.Warn(doubtful_comment_line_,
                   "skipped as a comment, like any later row that starts with # or %; put quotes "
                   "around such a name");
    }
    if (const auto twins = WarnOfTwins(names_.names(), "nodes")) {
      source_.warnings.push_back(Cat(source_.name, ": ", *twins));
    }
    data_.node_count = names_.size();
    if (!unweighted_) {
      return InstanceFile{.data = std::move(data_),
                          .names = names_.Take(),
                          .sense = columns_.sense.value_or(Sense::kCost)};
    }
    CUBICUT_TRY(At(source_.name, CheckCompleteSize(options, data_.node_count)));
    if (positive_line_ != 0 && other_line_ != 0) {
      source_.Warn(std::max(positive_line_, other_line_),
                   "the values differ in sign, but --format unweighted makes every row an edge");
    }
    return InstanceFile{.data = ClusterEditing(data_.node_count, data_.edge_nodes, source_),
                        .names = names_.Take(),
                        .sense = Sense::kEdits};
  }

 private:
  bool IsComment() {
    if (!table_.is_comment()) return false;
    const auto fields = table_.fields();
    const bool like_a_row = fields[0].size() > 1 && fields[0][1] != ' ' &&
                            table_.width() == columns_.count &&
                            (!columns_.value || ParseNumber(fields[*columns_.value]));
    if (!like_a_row) return true;
    if (traits_.hashtags && fields[0][0] == '#') return false;
    if (doubtful_comment_line_ == 0) doubtful_comment_line_ = table_.line();
    hashtag_pair_ |= fields[1].starts_with('#');
    return true;
  }

  // As it does in files that were put one after the other.
  bool RepeatsHeader() const {
    const auto fields = table_.fields().first(table_.width());
    return std::equal(fields.begin(), fields.end(), columns_.header.begin(), columns_.header.end());
  }

  absl::Status ReadRow() {
    auto fields = table_.fields();
    if (separator_ == ' ') {
      if (fields.size() > columns_.count && fields[columns_.count].starts_with('#')) {
        fields = fields.first(columns_.count);
      } else if (columns_.nodes.size() == 3 && fields.size() + 1 == columns_.count) {
        padded_.assign(fields.begin(), fields.end());  // Blanks cannot show an empty third node.
        padded_.emplace(padded_.begin() + columns_.nodes[2]);
        fields = padded_;
      }
    }
    if (fields.size() < columns_.count ||
        std::min(table_.width(), fields.size()) > columns_.count) {
      return WrongWidth(fields.size() < columns_.count ? fields.size() : table_.width());
    }
    std::array<uint32_t, 3> nodes = {};
    size_t arity = 0;
    for (size_t column : columns_.nodes) {
      if (arity == 2 && IsOneOf(fields[column], {"", "-"})) break;
      if (fields[column].empty()) return Error("column ", column + 1, " names no node");
      nodes[arity++] = names_.Add(WithoutFormulaGuard(fields[column]));
    }
    double cost = 0;
    if (unweighted_) {
      if (arity == 3) return Error("cluster editing has no triples");
      if (const auto value = columns_.value ? ParseNumber(fields[*columns_.value]) : std::nullopt) {
        size_t& first = *value > 0 ? positive_line_ : other_line_;
        if (first == 0) first = table_.line();
      }
    } else {
      CUBICUT_ASSIGN(cost, ReadValue(fields[*columns_.value]));
      if (columns_.sense == Sense::kSimilarity) cost = -cost;
    }
    const absl::Status added = AddTerm({nodes.data(), arity}, cost, data_);
    return added.ok() ? absl::OkStatus() : Error(MessageOf(added));
  }

  absl::StatusOr<double> ReadValue(std::string_view field) {
    if (field == "+" || field == "-") return field == "+" ? 1 : -1;
    return numbers_.Read(Trim(field.substr(0, field.find(" #"))), table_.line(), separator_ == ';');
  }

  absl::Status WrongWidth(size_t found) const {
    const bool is_short = found < columns_.count;
    return Error("expected ", Counted(columns_.count, "column"), ", but found ", found,
                 !is_short ? "; put quotes around a field that holds the separator, or name "
                             "every column with --columns"
                 : columns_.nodes.size() == 3 ? "; a pair needs an empty field for the third node"
                                              : "; the row may be cut off");
  }

  template <typename... Words>
  absl::Status Error(const Words&... words) const {
    return source_.Error(table_.line(), words...);
  }

  Source& source_;
  char separator_;
  const Columns& columns_;
  bool unweighted_;
  ListTraits traits_;
  TableReader table_;
  NumberReader numbers_;
  NameTable names_;
  InstanceData data_;
  std::vector<std::string_view> padded_;
  size_t doubtful_comment_line_ = 0;
  bool hashtag_pair_ = false;
  size_t positive_line_ = 0;
  size_t other_line_ = 0;
};

}  // namespace

absl::StatusOr<InstanceFile> ReadEdgeList(Source& source, const ReadOptions& options,
                                          bool unweighted) {
  const char separator =
      options.separator ? *options.separator : DetectSeparator(source, /*values=*/true);
  CUBICUT_ASSIGN(const Columns columns, FindColumns(source, separator, options, unweighted));
  std::optional<RowReader> reader(std::in_place, source, separator, columns, unweighted,
                                  ListTraits());
  CUBICUT_TRY(reader->ReadRows());
  if (const ListTraits traits = reader->FoundTraits(); traits != ListTraits()) {
    CUBICUT_TRY(reader.emplace(source, separator, columns, unweighted, traits).ReadRows());
  }
  return reader->Finish(options);
}

}  // namespace cubicut::cli
