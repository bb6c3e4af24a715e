// What all calls of a server share: admission, the workers, and a watchdog over the open calls.

#ifndef CUBICUT_SERVER_BACKEND_H_
#define CUBICUT_SERVER_BACKEND_H_

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "server/admission.h"
#include "server/config.h"
#include "server/worker_pool.h"

namespace cubicut {

// A call as the watchdog sees it. All methods are thread-safe.
class WatchedCall {
 public:
  using Clock = std::chrono::steady_clock;

  // What a job holds of the server.
  struct Share {
    std::string client;
    uint64_t bytes = 0;
    std::optional<Clock::time_point> queued_since = {};  // Set while it waits for a worker.
  };

  virtual ~WatchedCall() = default;
  // Enforces time limits and sends what is waiting. Comes every few milliseconds.
  virtual void Tick() = 0;
  // Ends a running job with its partial result, and refuses one that has not started.
  virtual void WindUp() = 0;
  virtual void Abort(absl::Status status) = 0;
  // The memory admitted for the job if a worker is running it, else 0.
  virtual uint64_t RunningBytes() = 0;
  // Empty before the job is admitted and after it has ended.
  virtual std::optional<Share> share() = 0;
  // If the job is still queued, tells it to try again and frees its share at once.
  virtual void GiveWay() = 0;
};

class Backend {
 public:
  // `config.workers` must be positive.
  explicit Backend(ServerConfig config);
  // Waits until no call is left.
  ~Backend();

  // Watches a call until it forgets itself, as the last act of its destructor.
  void Watch(const std::shared_ptr<WatchedCall>& call);
  void Forget(WatchedCall* call);

  // In a full server, these two take the room from the queued jobs of clients that have more jobs.
  // They look into the other calls, so the caller must hold no call's lock.
  // A ticket for a new job, or the reason to refuse it.
  absl::StatusOr<std::unique_ptr<Admission::Ticket>> Enter(const std::string& client);
  // Resizes the ticket of a job, or answers "busy".
  absl::Status Hold(const std::string& client, Admission::Ticket& ticket, uint64_t bytes);

  void RefuseNewJobs() { draining_ = true; }
  void WindUpAll();
  // Whether the last call ended within `patience`.
  bool WaitUntilIdle(absl::Duration patience);

  ServerInfo Info() const;
  const ServerConfig& config() const { return config_; }
  WorkerPool& workers() { return workers_; }
  // For large requests, which would hold up gRPC's threads.
  WorkerPool& decoders() { return decoders_; }

 private:
  std::vector<std::shared_ptr<WatchedCall>> OpenCalls();
  // Sends away at least one job, and enough to free `bytes`; or none, if that would not be fair.
  // `unseen_jobs` of the client have no share yet.
  bool MakeRoom(const std::string& client, size_t unseen_jobs, uint64_t bytes);
  void Patrol();
  void GuardMemory(const std::vector<std::shared_ptr<WatchedCall>>& calls);

  const ServerConfig config_;
  Admission admission_;
  std::atomic<bool> draining_ = false;

  std::mutex mutex_;
  std::condition_variable idle_;
  std::condition_variable closed_;
  std::map<WatchedCall*, std::weak_ptr<WatchedCall>> calls_;
  bool closing_ = false;
  std::atomic<bool> memory_freed_ = false;

  WorkerPool workers_;
  WorkerPool decoders_;
  std::thread watchdog_;
};

// What a server that is shutting down answers to a job that it will not run.
absl::Status ShuttingDownError();

}  // namespace cubicut

#endif  // CUBICUT_SERVER_BACKEND_H_
