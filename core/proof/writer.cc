#include "core/proof/writer.h"

#include <string>
#include <utility>

namespace cubicut {

ProofWriter::ProofWriter(Sink sink) : sink_(std::move(sink)), buffer_(size_t{64} << 10) {}

void ProofWriter::FirstLine(int version) {
  const std::string line = "cubicut-proof " + std::to_string(version) + "\n";
  size_ = line.copy(buffer_.data(), line.size());
}

uint64_t ProofWriter::OpenCase() {
  if (++open_ > closed_.capacity()) closed_.reserve(2 * open_);
  return cases_++;
}

void ProofWriter::Begin(ProofStep step, uint64_t id) {
  for (; !closed_.empty(); closed_.pop_back(), --open_) {
    Number(static_cast<uint8_t>(ProofStep::kClose));
    Number(closed_.back());
  }
  Number(static_cast<uint8_t>(step));
  Number(id);
  last_ = {};
}

void ProofWriter::End(int64_t lower, std::span<const uint32_t> labels) {
  Number(static_cast<uint8_t>(ProofStep::kEnd));
  Signed(lower);
  Grouping(labels);
  Flush();
}

void ProofWriter::Flush() { sink_({buffer_.data(), std::exchange(size_, 0)}); }

}  // namespace cubicut
