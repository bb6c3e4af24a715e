#include "server/admission.h"

#include <gtest/gtest.h>

#include <thread>
#include <vector>

namespace cubicut {
namespace {

TEST(AdmissionTest, CountsPlaces) {
  Admission admission(2, 100);
  auto first = admission.Enter().value();
  auto second = admission.Enter().value();
  EXPECT_TRUE(IsBusy(admission.Enter().status()));
  first->LeavePlace();
  EXPECT_TRUE(admission.Enter().ok());
  first.reset();
  EXPECT_EQ(admission.load().jobs, 1);
}

TEST(AdmissionTest, CountsMemoryToTheByte) {
  Admission admission(2, 100);
  auto first = admission.Enter().value();
  auto second = admission.Enter().value();
  EXPECT_TRUE(first->Resize(60).ok());
  EXPECT_TRUE(second->Resize(40).ok());
  EXPECT_TRUE(IsBusy(second->Resize(41)));
  EXPECT_TRUE(IsBusy(second->Resize(UINT64_MAX)));
  EXPECT_EQ(second->bytes(), 40);
  first.reset();
  EXPECT_TRUE(second->Resize(100).ok());
  EXPECT_FALSE(IsBusy(absl::ResourceExhaustedError("too large")));
}

TEST(AdmissionTest, NeverOverbooksUnderContention) {
  Admission admission(4, 100);
  std::vector<std::jthread> threads(8);
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (uint64_t round = 0; round < 2000; ++round) {
        const auto ticket = admission.Enter();
        if (!ticket.ok() || !(*ticket)->Resize(round % 70).ok()) continue;
        EXPECT_LE(admission.load().jobs, 4);
        EXPECT_LE(admission.load().bytes, 100);
      }
    });
  }
  threads.clear();
  EXPECT_EQ(admission.load().jobs, 0);
  EXPECT_EQ(admission.load().bytes, 0);
}

}  // namespace
}  // namespace cubicut
