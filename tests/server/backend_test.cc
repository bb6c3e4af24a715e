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
