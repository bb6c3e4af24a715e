#include "server/backend.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "server/machine.h"

namespace cubicut {
namespace {

constexpr auto kPatrolInterval = std::chrono::milliseconds(25);
constexpr uint64_t kPatrolsPerRelease = 40;
constexpr int kWorkersPerDecoder = 8;

}  // namespace

absl::Status ShuttingDownError() { return absl::UnavailableError("the server is shutting down"); }

Backend::Backend(ServerConfig config)
    : config_(std::move(config)),
      admission_(uint64_t{config_.limits.queue} + config_.workers, config_.limits.memory_bytes),
      workers_(config_.workers, static_cast<int>(config_.limits.client_workers)),
      decoders_(1 + config_.workers / kWorkersPerDecoder),
      watchdog_([this] { Patrol(); }) {}

Backend::~Backend() {
  {
    std::unique_lock lock(mutex_);
    idle_.wait(lock, [this] { return calls_.empty(); });
    closing_ = true;
  }
  closed_.notify_all();
  watchdog_.join();
}

void Backend::Watch(const std::shared_ptr<WatchedCall>& call) {
  const std::lock_guard lock(mutex_);
  calls_.emplace(call.get(), call);
}

void Backend::Forget(WatchedCall* call) {
  const std::lock_guard lock(mutex_);
  calls_.erase(call);
  memory_freed_ = true;
  if (calls_.empty()) idle_.notify_all();
}

absl::StatusOr<std::unique_ptr<Admission::Ticket>> Backend::Enter(const std::string& client) {
  if (draining_) return ShuttingDownError();
  auto ticket = admission_.Enter();
  if (!ticket.ok() && MakeRoom(client, 1, 0)) return admission_.Enter();
  return ticket;
}

absl::Status Backend::Hold(const std::string& client, Admission::Ticket& ticket, uint64_t bytes) {
  if (ticket.Resize(bytes).ok()) return absl::OkStatus();
  if (const uint64_t missing = ticket.Shortfall(bytes); missing > 0) MakeRoom(client, 0, missing);
  return ticket.Resize(bytes);
}

bool Backend::MakeRoom(const std::string& client, size_t unseen_jobs, uint64_t bytes) {
  struct Holder {
    size_t jobs = 0;
    std::multimap<WatchedCall::Clock::time_point, std::pair<WatchedCall*, uint64_t>> queued;
  };
  const std::vector<std::shared_ptr<WatchedCall>> calls = OpenCalls();
  std::map<std::string, Holder> holders;
  for (const auto& call : calls) {
    const std::optional<WatchedCall::Share> share = call->share();
    if (!share) continue;
    Holder& holder = holders[share->client];
    ++holder.jobs;
    if (share->queued_since)
      holder.queued.insert({*share->queued_since, {call.get(), share->bytes}});
  }
  // No client is left with fewer jobs than this one, so two never take turns at pushing each other
  // out.
  const size_t own_jobs = holders[client].jobs + unseen_jobs;
  const auto claim = [](const auto& entry) {
    return entry.second.queued.empty() ? 0 : entry.second.jobs;
  };
  std::vector<WatchedCall*> leaving;
  for (uint64_t freed = 0; leaving.empty() || freed < bytes;) {
    auto& largest = *std::ranges::max_element(holders, {}, claim);
    if (claim(largest) <= own_jobs) return false;
    Holder& holder = largest.second;
    const auto [call, held] = holder.queued.extract(std::prev(holder.queued.end())).mapped();
    leaving.push_back(call);
    freed += held;
    --holder.jobs;
  }
  for (WatchedCall* call : leaving) call->GiveWay();
  return true;
}

void Backend::WindUpAll() {
  // Newcomers to a freed worker would be stopped before they did anything, so the jobs that wait
  // go first.
  std::vector<std::shared_ptr<WatchedCall>> calls = OpenCalls();
  std::partition(calls.begin(), calls.end(),
                 [](const auto& call) { return call->RunningBytes() == 0; });
  for (const auto& call : calls) call->WindUp();
}

bool Backend::WaitUntilIdle(absl::Duration patience) {
  std::unique_lock lock(mutex_);
  return idle_.wait_for(lock, absl::ToChronoMilliseconds(std::min(patience, absl::Hours(1 << 16))),
                        [this] { return calls_.empty(); });
}

ServerInfo Backend::Info() const {
  const Admission::Load load = admission_.load();
  const auto running = static_cast<uint32_t>(workers_.busy());
  return {.version = CUBICUT_VERSION,
          .workers = static_cast<uint32_t>(workers_.size()),
          .limits = config_.limits,
          .rules = RuleSet::All().Names(),
          .running_jobs = running,
          .waiting_jobs = static_cast<uint32_t>(std::max<uint64_t>(load.jobs, running) - running),
          .admitted_bytes = load.bytes};
}

std::vector<std::shared_ptr<WatchedCall>> Backend::OpenCalls() {
  std::vector<std::shared_ptr<WatchedCall>> open;
  const std::lock_guard lock(mutex_);
  open.reserve(calls_.size());
  for (const auto& [address, call] : calls_) {
    if (std::shared_ptr<WatchedCall> alive = call.lock()) open.push_back(std::move(alive));
  }
  return open;
}

void Backend::Patrol() {
  for (uint64_t round = 1;; ++round) {
    {
      std::unique_lock lock(mutex_);
      if (closed_.wait_for(lock, kPatrolInterval, [this] { return closing_; })) return;
    }
    const std::vector<std::shared_ptr<WatchedCall>> calls = OpenCalls();
    for (const auto& call : calls) call->Tick();
    if (config_.resident_limit == 0) continue;
    // The allocator would keep each thread's peak for ever.
    if (round % kPatrolsPerRelease == 0 && memory_freed_.exchange(false)) ReleaseFreeMemory();
    GuardMemory(calls);
  }
}

void Backend::GuardMemory(const std::vector<std::shared_ptr<WatchedCall>>& calls) {
  if (calls.empty() || ResidentBytes() <= config_.resident_limit) return;
  ReleaseFreeMemory();
  if (ResidentBytes() <= config_.resident_limit) return;
  // An aborted job counts as running until it has freed its memory, so it is picked again rather
  // than a second one.
  WatchedCall& largest = **std::max_element(
      calls.begin(), calls.end(),
      [](const auto& a, const auto& b) { return a->RunningBytes() < b->RunningBytes(); });
  if (largest.RunningBytes() == 0) return;
  largest.Abort(absl::ResourceExhaustedError(
      "the server ran out of memory and ended its largest job, which was this one"));
}

}  // namespace cubicut
