#include "server/backend.h"

#include <gtest/gtest.h>

namespace cubicut {
namespace {

// Counts what the watchdog does to it.
class FakeCall : public WatchedCall {
 public:
  static std::shared_ptr<FakeCall> Start(Backend& backend, uint64_t running_bytes) {
    auto call = std::make_shared<FakeCall>(backend, running_bytes);
    backend.Watch(call);
    return call;
  }

  FakeCall(Backend& backend, uint64_t bytes) : backend_(backend), bytes_(bytes) {}
  ~FakeCall() override { backend_.Forget(this); }

  void Tick() override {}
  void WindUp() override { ++wind_ups; }
  void Abort(absl::Status /*status*/) override { ++aborts; }
  uint64_t RunningBytes() override { return bytes_; }
  std::optional<Share> share() override { return held; }
  void GiveWay() override {
    held.reset();
    ticket.reset();
  }

  std::optional<Share> held;
  std::unique_ptr<Admission::Ticket> ticket;
  std::atomic<int> wind_ups = 0;
  std::atomic<int> aborts = 0;

 private:
  Backend& backend_;
  const uint64_t bytes_;
};

ServerConfig BackendConfig(uint64_t resident_limit) {
  ServerConfig config;
  config.workers = 3;
  config.resident_limit = resident_limit;
  return config;
}

TEST(BackendTest, ShortOfMemoryItAbortsTheLargestJobAlone) {
  Backend backend(BackendConfig(1));
  const auto large = FakeCall::Start(backend, 900);
  const auto small = FakeCall::Start(backend, 100);
  const auto queued = FakeCall::Start(backend, 0);
  while (large->aborts < 3) std::this_thread::yield();
  EXPECT_EQ(small->aborts, 0);
  EXPECT_EQ(queued->aborts, 0);
}

// Null if the job is refused.
std::shared_ptr<FakeCall> Queue(Backend& backend, const std::string& client, uint64_t bytes) {
  auto ticket = backend.Enter(client);
  if (!ticket.ok()) return nullptr;
  auto call = FakeCall::Start(backend, 0);
  call->held = {client};
  call->ticket = *std::move(ticket);
  if (!backend.Hold(client, *call->ticket, bytes).ok()) return nullptr;
  call->held = {client, bytes, WatchedCall::Clock::now()};
  return call;
}

TEST(BackendTest, InAFullQueueTheClientWithMostJobsGivesUpItsNewest) {
  ServerConfig config = BackendConfig(0);
  config.limits.queue = 1;
  Backend backend(config);
  std::vector<std::shared_ptr<FakeCall>> batch(4);
  for (auto& call : batch) call = Queue(backend, "batch", 1);
  EXPECT_FALSE(Queue(backend, "batch", 1));
  const auto first = Queue(backend, "other", 1);
  const auto second = Queue(backend, "other", 1);
  EXPECT_TRUE(first && second && batch[0]->held && batch[1]->held);
  EXPECT_FALSE(batch[2]->held || batch[3]->held);
  EXPECT_FALSE(Queue(backend, "other", 1));
  EXPECT_FALSE(Queue(backend, "batch", 1));
}

TEST(BackendTest, JobsGiveUpTheirMemoryOnlyIfThatIsEnough) {
  ServerConfig config = BackendConfig(0);
  config.limits.memory_bytes = 100;
  Backend backend(config);
  std::vector<std::shared_ptr<FakeCall>> batch(4);
  for (auto& call : batch) call = Queue(backend, "batch", 25);
  EXPECT_FALSE(Queue(backend, "other", 76));
  EXPECT_TRUE(batch[3]->held);
  EXPECT_TRUE(Queue(backend, "other", 50));
  EXPECT_TRUE(batch[1]->held && !batch[2]->held && !batch[3]->held);
}

TEST(BackendTest, CallsComeAndGoOnAnyThreadWhileItWindsUp) {
  constexpr int kCalls = 3000;
  Backend backend(BackendConfig(0));
  auto lasting = FakeCall::Start(backend, 1);
  for (int index = 0; index < kCalls; ++index) {
    backend.workers().Submit([call = FakeCall::Start(backend, index % 2)] { call->Tick(); });
    if (index % 100 == 0) backend.WindUpAll();
  }
  EXPECT_EQ(lasting->wind_ups, kCalls / 100);
  EXPECT_FALSE(backend.WaitUntilIdle(absl::Milliseconds(1)));
  lasting.reset();
  EXPECT_TRUE(backend.WaitUntilIdle(absl::Seconds(60)));
}

}  // namespace
}  // namespace cubicut
