#include "server/worker_pool.h"

#include <utility>

namespace cubicut {

WorkerPool::WorkerPool(int workers, int client_limit)
    : client_limit_(client_limit > 0 ? client_limit : workers) {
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

WorkerPool::TaskId WorkerPool::Submit(std::function<void()> task, const std::string& client) {
  std::unique_lock lock(mutex_);
  const TaskId id = ++clock_;
  clients_.try_emplace(client, Client{{}, 0, id}).first->second.queue.emplace(id, std::move(task));
  lock.unlock();
  wake_.notify_one();
  return id;
}

bool WorkerPool::Withdraw(TaskId id) {
  std::unique_lock lock(mutex_);
  for (auto client = clients_.begin(); client != clients_.end(); ++client) {
    const auto task = client->second.queue.extract(id);
    if (task.empty()) continue;
    ForgetIfIdle(client);
    lock.unlock();  // What the task holds is destroyed outside the lock.
    return true;
  }
  return false;
}

int WorkerPool::busy() const {
  const std::lock_guard lock(mutex_);
  return busy_;
}

void WorkerPool::Work() {
  std::unique_lock lock(mutex_);
  while (true) {
    auto next = clients_.end();
    wake_.wait(lock, [&] { return (next = NextClient()) != clients_.end() || closing_; });
    if (next == clients_.end()) return;
    Client& client = next->second;
    auto task = client.queue.extract(client.queue.begin());
    ++client.running;
    ++busy_;
    lock.unlock();
    task.mapped()();
    task = {};
    lock.lock();
    --busy_;
    --client.running;
    client.waiting_since = ++clock_;
    ForgetIfIdle(next);
  }
}

WorkerPool::Clients::iterator WorkerPool::NextClient() {
  const auto rank = [](Clients::iterator client) {
    return std::pair(client->second.running, client->second.waiting_since);
  };
  auto best = clients_.end();
  for (auto client = clients_.begin(); client != clients_.end(); ++client) {
    if (client->second.queue.empty() || client->second.running >= client_limit_) continue;
    if (best == clients_.end() || rank(client) < rank(best)) best = client;
  }
  return best;
}

void WorkerPool::ForgetIfIdle(Clients::iterator client) {
  if (client->second.queue.empty() && client->second.running == 0) clients_.erase(client);
}

}  // namespace cubicut
