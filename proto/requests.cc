#include "proto/requests.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "proto/convert.h"

namespace cubicut {
namespace {

// Keeps the first value that is not zero. Fails if a later one differs.
template <typename T>
absl::Status SetOnce(const char* field, uint64_t piece, T given, T& kept) {
  if (given == 0) return absl::OkStatus();
  if (kept != 0 && kept != given && !std::isnan(kept)) {
    return absl::InvalidArgumentError(absl::StrCat(field, " is ", given, " in piece ", piece,
                                                   ", but was ", kept, " in an earlier one"));
  }
  if (kept == 0) kept = given;
  return absl::OkStatus();
}

absl::Status CheckExpected(const char* kind, uint64_t expected, uint64_t received) {
  if (expected == 0 || expected == received) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("expected_", kind, "s is ", expected, ", but ",
                                                 kind, "_costs has ", received, " entries"));
}

}  // namespace

void RequestSplitter::Next(v1::ReduceRequest& request) {
  v1::Instance* const instance = request.mutable_instance();
  instance->Clear();  // Keeps the memory of its arrays.
  request.clear_options();
  if (first_) {
    instance->set_node_count(instance_.node_count);
    instance->set_constant(instance_.constant);
    *request.mutable_options() = ToProto(options_);
  }
  first_ = false;
  request.set_expected_edges(instance_.edge_costs.size());
  request.set_expected_triples(instance_.triple_costs.size());
  Piece piece;
  piece.Take(rest_, instance);
  request.set_last(!piece.more());
}

absl::Status RequestAssembler::Announce(const v1::ReduceRequest& piece) {
  const uint64_t index = pieces_++;
  const v1::Instance& part = piece.instance();
  has_instance_ = has_instance_ || piece.has_instance();
  absl::Status status = SetOnce("node_count", index, part.node_count(), data_.node_count);
  status.Update(SetOnce("constant", index, part.constant(), data_.constant));
  status.Update(SetOnce("expected_edges", index, piece.expected_edges(), expected_edges_));
  status.Update(SetOnce("expected_triples", index, piece.expected_triples(), expected_triples_));
  if (!status.ok()) return status;

  if (piece.options().ByteSizeLong() != 0) {
    const absl::StatusOr<Options> given = FromProto(piece.options());
    if (!given.ok()) return given.status();
    if (options_ && (options_->rules != given->rules || options_->solve != given->solve ||
                     options_->time_limit != given->time_limit)) {
      return absl::InvalidArgumentError(
          absl::StrCat("options in piece ", index, " differ from those in an earlier one"));
    }
    options_ = *given;
  }

  // Either array of a kind may run ahead of the other.
  size_.nodes = data_.node_count;
  size_.edges =
      std::max<uint64_t>({expected_edges_, data_.edge_costs.size() + part.edge_costs_size(),
                          (data_.edge_nodes.size() + part.edge_nodes_size()) / 2});
  size_.triples =
      std::max<uint64_t>({expected_triples_, data_.triple_costs.size() + part.triple_costs_size(),
                          (data_.triple_nodes.size() + part.triple_nodes_size()) / 3});
  return absl::OkStatus();
}

void RequestAssembler::Append(const v1::ReduceRequest& piece) {
  data_.edge_nodes.reserve(2 * expected_edges_);
  data_.edge_costs.reserve(expected_edges_);
  data_.triple_nodes.reserve(3 * expected_triples_);
  data_.triple_costs.reserve(expected_triples_);
  AppendArrays(piece.instance(), data_);
}

absl::Status RequestAssembler::CheckComplete() const {
  if (!has_instance_) return absl::InvalidArgumentError("instance is missing from the request");
  absl::Status status = CheckExpected("edge", expected_edges_, data_.edge_costs.size());
  status.Update(CheckExpected("triple", expected_triples_, data_.triple_costs.size()));
  return status;
}

}  // namespace cubicut
