#include "server/admission.h"

#include <algorithm>
#include <utility>

#include "absl/strings/cord.h"
#include "absl/strings/str_cat.h"

namespace cubicut {
namespace {

constexpr char kBusyMark[] = "cubicut/busy";

}  // namespace

absl::Status BusyError(absl::string_view reason) {
  absl::Status status =
      absl::ResourceExhaustedError(absl::StrCat("the server is busy: ", reason, "; try again"));
  status.SetPayload(kBusyMark, absl::Cord());
  return status;
}

bool IsBusy(const absl::Status& status) { return status.GetPayload(kBusyMark).has_value(); }

Admission::Ticket::~Ticket() {
  LeavePlace();
  Resize(0).IgnoreError();
}

absl::Status Admission::Ticket::Resize(uint64_t bytes) {
  const std::lock_guard lock(admission_.mutex_);
  const uint64_t others = admission_.load_.bytes - bytes_;
  if (bytes > admission_.capacity_.bytes - others) {
    return BusyError("other jobs hold the memory that this one needs");
  }
  bytes_ = bytes;
  admission_.load_.bytes = others + bytes;
  return absl::OkStatus();
}

uint64_t Admission::Ticket::Shortfall(uint64_t bytes) const {
  const std::lock_guard lock(admission_.mutex_);
  return bytes - std::min(bytes, admission_.capacity_.bytes - admission_.load_.bytes + bytes_);
}

void Admission::Ticket::LeavePlace() {
  const std::lock_guard lock(admission_.mutex_);
  if (std::exchange(has_place_, false)) --admission_.load_.jobs;
}

uint64_t Admission::Ticket::bytes() const {
  const std::lock_guard lock(admission_.mutex_);
  return bytes_;
}

absl::StatusOr<std::unique_ptr<Admission::Ticket>> Admission::Enter() {
  const std::lock_guard lock(mutex_);
  if (load_.jobs >= capacity_.jobs) return BusyError("its queue is full");
  std::unique_ptr<Ticket> ticket(new Ticket(*this));
  ++load_.jobs;
  return ticket;
}

Admission::Load Admission::load() const {
  const std::lock_guard lock(mutex_);
  return load_;
}

}  // namespace cubicut
