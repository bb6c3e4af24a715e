// The .ccc format: "CUBIC n", then a constant, a repulsion, node weights, limits, edges, lifted
// edges and triples in any order.

#include <algorithm>
#include <cmath>

#include "client/formats/points.h"
#include "client/formats/readers.h"
#include "core/graph/bulk.h"
#include "core/model/exact_sum.h"

namespace cubicut::cli {
namespace {

class CccReader {
 public:
  CccReader(const Source& source, const ReadOptions& options)
      : source_(source), options_(options), scanner_(source) {}

  absl::StatusOr<InstanceFile> Read() {
    CUBICUT_TRY(ReadOpening());
    scanner_.OnComment([this](std::span<const std::string_view> words) { ReadComment(words); });
    for (Scanner::Term term;;) {
      if (!scanner_.NextPlainTerm(term)) {
        if (!scanner_.NextLine()) break;
        if (const Statement read = StatementFor(Lower(scanner_.fields()[0]))) {
          CUBICUT_TRY((this->*read)());
          continue;
        }
        CUBICUT_ASSIGN(term, scanner_.AsTerm());
        if (IsStumpOfTriple(term)) {
          return scanner_.Error(
              "the file seems cut off within a triple; if this is an edge, end the line");
        }
      }
      CUBICUT_TRY(term.arity == 2 ? Add<2>(term) : Add<3>(term));
    }
    CUBICUT_TRY(scanner_.Finish());
    if (data_.edge_costs.size() < stated_edges_ || data_.triple_costs.size() < stated_triples_) {
      return scanner_.Error("the file is cut off: it has ", data_.edge_costs.size(), " edges and ",
                            data_.triple_costs.size(), " triples, but the comment in line ",
                            stated_line_, " says ", stated_edges_, " and ", stated_triples_,
                            " (delete that comment if you removed lines on purpose)");
    }
    data_.constant = constant_.Value();
    data_.cost_error = constant_.CancellationError();
    std::ranges::replace(data_.node_weights, kUnweighed, 1.0);
    std::ranges::replace(data_.in_weights, kUnweighed, 1.0);
    std::ranges::replace(data_.node_sizes, kUnsized, 1);
    if (data_.in_weights == data_.node_weights) data_.in_weights = {};
    std::vector<std::string> warnings;
    if (!data_.node_weights.empty() && repulsion_line_ == 0) {
      warnings.push_back(Cat(source_.name, ": the weights have no effect without a repulsion"));
    }
    if (!data_.node_sizes.empty() && !data_.max_size) {
      warnings.push_back(Cat(source_.name, ": the sizes have no effect without a max-size"));
    }
    std::vector<Point> points = TakePoints();
    return InstanceFile{
        .data = std::move(data_), .points = std::move(points), .warnings = std::move(warnings)};
  }

 private:
  using Statement = absl::Status (CccReader::*)();

  static constexpr double kUnweighed = -1;
  static constexpr uint64_t kUnsized = UINT64_MAX;

  // What reads a line that starts with the word, or null.
  static Statement StatementFor(std::string_view word) {
    constexpr std::pair<std::string_view, Statement> kStatements[] = {
        {"constant", &CccReader::ReadConstant}, {"repulsion", &CccReader::ReadRepulsion},
        {"weight", &CccReader::ReadWeight},     {"max-size", &CccReader::ReadMaxSize},
        {"size", &CccReader::ReadNodeSize},     {"apart", &CccReader::ReadApart},
        {"lifted", &CccReader::ReadLifted}};
    for (const auto& [keyword, read] : kStatements) {
      if (word == keyword) return read;
    }
    return nullptr;
  }

  absl::Status ReadOpening() {
    if (SeekOpening(scanner_) != Format::kCcc || scanner_.fields().size() != 2) {
      return scanner_.Error("expected CUBIC and the number of nodes");
    }
    CUBICUT_ASSIGN(const uint64_t nodes, scanner_.Whole(1, "the number of nodes"));
    CUBICUT_TRY(At(Cat(source_.name, ':', scanner_.line()), CheckSize(options_, nodes, 0)));
    data_.node_count = nodes;
    total_size_ = nodes;
    const size_t rows = source_.LikelyRows();
    Reserve(data_.edge_nodes, 2 * std::min(rows, nodes * nodes / 2));
    Reserve(data_.edge_costs, std::min(rows, nodes * nodes / 2));
    Reserve(data_.triple_nodes, 3 * rows);
    Reserve(data_.triple_costs, rows);
    return absl::OkStatus();
  }

  absl::Status ReadConstant() {
    if (scanner_.fields().size() != 2) return scanner_.Error("expected one number after constant");
    CUBICUT_ASSIGN(const double constant, scanner_.Number(1));
    constant_.Add(constant);
    if (!std::isfinite(constant_.Value())) return scanner_.Error("the constant must be finite");
    return absl::OkStatus();
  }

  absl::StatusOr<double> ReadAmount(size_t field, std::string_view what) {
    CUBICUT_ASSIGN(const double amount, scanner_.Number(field));
    if (amount >= 0 && std::isfinite(amount)) return amount;
    return scanner_.Error(what, " must be finite and not negative");
  }

  absl::Status ReadRepulsion() {
    if (scanner_.fields().size() != 2) return scanner_.Error("expected one number after repulsion");
    if (repulsion_line_ != 0) {
      return scanner_.Error("line ", repulsion_line_, " gives the repulsion already");
    }
    repulsion_line_ = scanner_.line();
    CUBICUT_ASSIGN(data_.repulsion, ReadAmount(1, "the repulsion"));
    return absl::OkStatus();
  }

  absl::StatusOr<uint32_t> ReadNode(size_t field) const {
    CUBICUT_ASSIGN(const uint64_t node, scanner_.Whole(field, "the node"));
    if (node >= data_.node_count) return OutOfRange(node);
    return node;
  }

  absl::Status ReadWeight() {
    const size_t fields = scanner_.fields().size();
    if (fields != 3 && fields != 4) {
      return scanner_.Error("expected a node and a number after weight, or two: out and in");
    }
    CUBICUT_ASSIGN(const uint32_t node, ReadNode(1));
    data_.node_weights.resize(data_.node_count, kUnweighed);
    if (fields == 4 && data_.in_weights.empty()) data_.in_weights = data_.node_weights;
    if (data_.node_weights[node] != kUnweighed) {
      return scanner_.Error("node ", node, " has a weight already");
    }
    CUBICUT_ASSIGN(data_.node_weights[node], ReadAmount(2, "a weight"));
    if (data_.in_weights.empty()) return absl::OkStatus();
    CUBICUT_ASSIGN(data_.in_weights[node], ReadAmount(fields - 1, "a weight"));
    return absl::OkStatus();
  }

  absl::Status ReadMaxSize() {
    if (scanner_.fields().size() != 2) return scanner_.Error("expected one number after max-size");
    if (max_size_line_ != 0) {
      return scanner_.Error("line ", max_size_line_, " gives the max-size already");
    }
    max_size_line_ = scanner_.line();
    CUBICUT_ASSIGN(data_.max_size, scanner_.Whole(1, "the max-size"));
    return absl::OkStatus();
  }

  absl::Status ReadNodeSize() {
    if (scanner_.fields().size() != 3) {
      return scanner_.Error("expected a node and a number after size");
    }
    CUBICUT_ASSIGN(const uint32_t node, ReadNode(1));
    data_.node_sizes.resize(data_.node_count, kUnsized);
    if (data_.node_sizes[node] != kUnsized) {
      return scanner_.Error("node ", node, " has a size already");
    }
    CUBICUT_ASSIGN(const uint64_t size, scanner_.Whole(2, "the size"));
    if (size > Instance::kMaxTotalSize - --total_size_) {
      return scanner_.Error("the sizes add up to over ", Instance::kMaxTotalSize);
    }
    total_size_ += size;
    data_.node_sizes[node] = size;
    return absl::OkStatus();
  }

  absl::Status ReadApart() {
    std::vector<uint32_t> nodes(scanner_.fields().size() - 1);
    if (nodes.empty()) return scanner_.Error("expected nodes after apart");
    for (size_t k = 0; k < nodes.size(); ++k) {
      CUBICUT_ASSIGN(nodes[k], ReadNode(k + 1));
    }
    if (nodes.size() > 1) data_.apart.Add(nodes);
    if (!std::ranges::is_sorted(nodes)) std::ranges::sort(nodes);
    const auto twice = std::ranges::adjacent_find(nodes);
    if (twice == nodes.end()) return absl::OkStatus();
    return scanner_.Error("node ", *twice, " stands twice, and cannot be apart from itself");
  }

  absl::Status ReadLifted() {
    if (scanner_.fields().size() != 4) {
      return scanner_.Error("expected two nodes and a number after lifted");
    }
    CUBICUT_ASSIGN(const uint32_t u, ReadNode(1));
    CUBICUT_ASSIGN(const uint32_t v, ReadNode(2));
    CUBICUT_ASSIGN(const double cost, scanner_.Number(3));
    const absl::Status added = AddLiftedEdge(std::array{u, v}, cost, data_);
    return added.ok() ? absl::OkStatus() : scanner_.Error(MessageOf(added));
  }

  absl::Status OutOfRange(uint64_t node) const {
    return scanner_.Error("node ", node, " is out of range: the header gives ",
                          Counted(data_.node_count, "node"), ", counted from 0");
  }

  // "# edges E triples T", "# point NODE X Y" and "# grid W by H" carry data. Anything else is only
  // a comment.
  void ReadComment(std::span<const std::string_view> words) {
    if (words.size() != 4) return;
    const std::optional<uint64_t> first = ParseWhole(words[1]);
    if (!first) return;
    if (words[0] == "point") {
      const double x = ParseNumber(words[2]).value_or(NAN);
      const double y = ParseNumber(words[3]).value_or(NAN);
      if (std::isfinite(x) && std::isfinite(y) && first == points_.size())
        points_.push_back({x, y});
    } else if (words[0] == "grid" && words[2] == "by") {
      grid_width_ = *first;
    } else if (const auto triples = ParseWhole(words[3]);
               triples && words[0] == "edges" && words[2] == "triples" && stated_line_ == 0) {
      stated_edges_ = *first;
      stated_triples_ = *triples;
      stated_line_ = scanner_.line();
    }
  }

  // Three nodes that end the file after a run of triples, with no cost and no line end.
  bool IsStumpOfTriple(const Scanner::Term& term) const {
    return term.arity == 2 && triples_in_a_row_ >= 3 && scanner_.is_unterminated() &&
           ParseWhole(scanner_.fields()[2]).value_or(UINT64_MAX) < data_.node_count;
  }

  template <size_t kArity>
  absl::Status Add(const Scanner::Term& term) {
    triples_in_a_row_ = kArity == 3 ? triples_in_a_row_ + 1 : 0;
    std::array<uint32_t, kArity> nodes = {};
    for (size_t k = 0; k < kArity; ++k) {
      if (term.nodes[k] >= data_.node_count) return OutOfRange(term.nodes[k]);
      nodes[k] = term.nodes[k];
    }
    const absl::Status added = AddTerm(nodes, term.value, data_);
    return added.ok() ? absl::OkStatus() : scanner_.Error(MessageOf(added));
  }

  std::vector<Point> TakePoints() {
    if (grid_width_ > 0 && data_.node_count <= 2 * data_.edge_costs.size()) {
      return GridPoints(grid_width_, data_.node_count);
    }
    return points_.size() == data_.node_count ? std::move(points_) : std::vector<Point>();
  }

  const Source& source_;
  const ReadOptions& options_;
  Scanner scanner_;
  InstanceData data_;
  ExactSum constant_;
  std::vector<Point> points_;
  size_t triples_in_a_row_ = 0;
  uint64_t grid_width_ = 0;
  uint64_t stated_edges_ = 0;
  uint64_t stated_triples_ = 0;
  size_t stated_line_ = 0;
  size_t repulsion_line_ = 0;
  size_t max_size_line_ = 0;
  uint64_t total_size_ = 0;  // With 1 for each node that has no size yet.
};

}  // namespace

absl::StatusOr<InstanceFile> ReadCcc(Source& source, const ReadOptions& options) {
  return CccReader(source, options).Read();
}

}  // namespace cubicut::cli
