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

  virtual ~WatchedCall() = default;
  // Enforces time limits and sends what is waiting. Comes every few milliseconds.
  virtual void Tick() = 0;
  // Ends a running job with its partial result, and refuses one that has not started.
  virtual void WindUp() = 0;
  virtual void Abort(absl::Status status) = 0;
  // The memory admitted for the job if a worker is running it, else 0.
  virtual uint64_t RunningBytes() = 0;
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

  // A ticket for a new job, or the reason to refuse it.
  absl::StatusOr<std::unique_ptr<Admission::Ticket>> Enter();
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
