// One job from its first request to its summary, apart from all transport and threading.

#ifndef CUBICUT_SERVER_JOB_H_
#define CUBICUT_SERVER_JOB_H_

#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/status.h"
#include "core/engine/engine.h"
#include "proto/events.h"
#include "proto/requests.h"
#include "server/admission.h"
#include "server/config.h"

namespace cubicut {

// Runs `step`, and turns what it throws into a status, so that one job's failure stays its own.
absl::Status Contain(const std::function<absl::Status()>& step);

// One thread at a time takes the steps. Any thread may use `interrupts` and `ticket`.
class Job {
 public:
  // Fills in the sizes and the results of `record`.
  Job(const ServerConfig& config, std::unique_ptr<Admission::Ticket> ticket, JobRecord& record)
      : config_(config), ticket_(std::move(ticket)), record_(record) {}

  // Holds the memory that decoding a request of this size can take.
  absl::Status PrepareToDecode(uint64_t message_bytes);
  // Checks the size that the piece leads to and holds memory for its run, then stores it.
  absl::Status Add(const v1::ReduceRequest& piece);
  absl::Status CheckComplete() const { return upload_.CheckComplete(); }
  // Validates the instance, runs the engine and reports all events, the summary too.
  absl::Status Run(const EventSplitter::Sink& sink);

  Interrupts& interrupts() { return interrupts_; }
  Admission::Ticket& ticket() { return *ticket_; }

 private:
  absl::Status Admit(const InstanceSize& size);

  const ServerConfig& config_;
  const std::unique_ptr<Admission::Ticket> ticket_;
  JobRecord& record_;
  RequestAssembler upload_;
  Interrupts interrupts_;
};

}  // namespace cubicut

#endif  // CUBICUT_SERVER_JOB_H_
