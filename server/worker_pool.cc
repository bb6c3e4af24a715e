#include "server/worker_pool.h"

#include <utility>

namespace cubicut {

WorkerPool::WorkerPool(int workers) {
  for (int index = 0; index < workers; ++index) threads_.emplace_back([this] { Work(); });
}

WorkerPool::~WorkerPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

WorkerPool::TaskId WorkerPool::Submit(std::function<void()> task) {
  std::unique_lock lock(mutex_);
  const TaskId id = next_id_++;
  queue_.emplace(id, std::move(task));
  lock.unlock();
  wake_.notify_one();
  return id;
}

bool WorkerPool::Withdraw(TaskId id) {
  std::unique_lock lock(mutex_);
  const auto task = queue_.extract(id);
  lock.unlock();  // What the task holds is destroyed outside the lock.
  return !task.empty();
}

int WorkerPool::busy() const {
  const std::lock_guard lock(mutex_);
  return busy_;
}

void WorkerPool::Work() {
  std::unique_lock lock(mutex_);
  while (true) {
    wake_.wait(lock, [this] { return closing_ || !queue_.empty(); });
    if (queue_.empty()) return;
    auto task = queue_.extract(queue_.begin());
    ++busy_;
    lock.unlock();
    task.mapped()();
    task = {};
    lock.lock();
    --busy_;
  }
}

}  // namespace cubicut
