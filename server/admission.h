// Decides which jobs the server takes on. A job holds a place and a share of the memory from the
// start of its upload to the end of its run. Nothing ever waits here, so nothing can deadlock.

#ifndef CUBICUT_SERVER_ADMISSION_H_
#define CUBICUT_SERVER_ADMISSION_H_

#include <cstdint>
#include <memory>
#include <mutex>

#include "absl/status/statusor.h"

namespace cubicut {

// A RESOURCE_EXHAUSTED that means "try again", as against "too large".
absl::Status BusyError(absl::string_view reason);
bool IsBusy(const absl::Status& status);

// Thread-safe, and so are its tickets, which it must outlive.
class Admission {
 public:
  // One job's share, given back when the ticket is destroyed.
  class Ticket {
   public:
    Ticket(const Ticket&) = delete;
    Ticket& operator=(const Ticket&) = delete;
    ~Ticket();

    // Changes the memory held, or leaves it as it is and answers "busy". Shrinking never fails.
    absl::Status Resize(uint64_t bytes);
    // By how much Resize would fall short at this moment.
    uint64_t Shortfall(uint64_t bytes) const;
    // Gives the place back early, and keeps the memory.
    void LeavePlace();
    uint64_t bytes() const;

   private:
    friend class Admission;
    explicit Ticket(Admission& admission) : admission_(admission) {}

    Admission& admission_;
    uint64_t bytes_ = 0;
    bool has_place_ = true;
  };

  struct Load {
    uint64_t jobs = 0;
    uint64_t bytes = 0;
  };

  Admission(uint64_t places, uint64_t memory_bytes) : capacity_{places, memory_bytes} {}

  // A ticket that holds a place and no memory yet, or "busy".
  absl::StatusOr<std::unique_ptr<Ticket>> Enter();
  Load load() const;

 private:
  const Load capacity_;
  mutable std::mutex mutex_;
  Load load_;
};

}  // namespace cubicut

#endif  // CUBICUT_SERVER_ADMISSION_H_
