// Threads that take turns between clients. A free one serves the client with the fewest tasks
// running, and of those the one that has waited longest; a client's own tasks go oldest first.
// Admission keeps the queues bounded.

#ifndef CUBICUT_SERVER_WORKER_POOL_H_
#define CUBICUT_SERVER_WORKER_POOL_H_

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace cubicut {

class WorkerPool {
 public:
  using TaskId = uint64_t;

  // No client runs more than `client_limit` tasks at once; 0 is no limit.
  explicit WorkerPool(int workers, int client_limit = 0);
  // Runs the tasks that are left, and joins the threads.
  ~WorkerPool();

  // The task must not throw.
  TaskId Submit(std::function<void()> task, const std::string& client = {});

  // True if the task had not started; it then never will.
  bool Withdraw(TaskId id);

  int size() const { return static_cast<int>(threads_.size()); }
  int busy() const;

 private:
  struct Client {
    std::map<TaskId, std::function<void()>> queue;
    int running = 0;
    uint64_t waiting_since = 0;  // By `clock_`: when it came, or its last task ended.
  };
  using Clients = std::map<std::string, Client>;

  void Work();
  // These need the lock.
  Clients::iterator NextClient();
  void ForgetIfIdle(Clients::iterator client);

  const int client_limit_;
  // The standard lock, as ThreadSanitizer cannot see into a prebuilt absl::Mutex.
  mutable std::mutex mutex_;
  std::condition_variable wake_;
  Clients clients_;
  uint64_t clock_ = 0;
  int busy_ = 0;
  bool closing_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace cubicut

#endif  // CUBICUT_SERVER_WORKER_POOL_H_
