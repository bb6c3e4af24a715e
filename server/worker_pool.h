// Threads that take tasks from a queue, oldest first. Admission keeps the queue bounded.

#ifndef CUBICUT_SERVER_WORKER_POOL_H_
#define CUBICUT_SERVER_WORKER_POOL_H_

#include <condition_variable>
#include <cstdint>
#include <functional>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

namespace cubicut {

class WorkerPool {
 public:
  using TaskId = uint64_t;

  explicit WorkerPool(int workers);
  // Runs the tasks that are left, and joins the threads.
  ~WorkerPool();

  // The task must not throw.
  TaskId Submit(std::function<void()> task);

  // True if the task had not started; it then never will.
  bool Withdraw(TaskId id);

  int size() const { return static_cast<int>(threads_.size()); }
  int busy() const;

 private:
  void Work();

  // The standard lock, as ThreadSanitizer cannot see into a prebuilt absl::Mutex.
  mutable std::mutex mutex_;
  std::condition_variable wake_;
  std::map<TaskId, std::function<void()>> queue_;
  TaskId next_id_ = 0;
  int busy_ = 0;
  bool closing_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace cubicut

#endif  // CUBICUT_SERVER_WORKER_POOL_H_
