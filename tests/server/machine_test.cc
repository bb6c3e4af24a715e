#include "server/machine.h"

#include <gtest/gtest.h>
#include <sched.h>
#include <unistd.h>

#include <fstream>
#include <map>
#include <string>

namespace cubicut::test {
namespace {

CgroupLimits ReadFakeRoot(const std::map<std::string, std::string>& files) {
  const std::filesystem::path root = ::testing::TempDir() + "cgroup-" + std::to_string(getpid());
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << "\n";
  }
  const CgroupLimits limits = CgroupLimits::Read(root);
  std::filesystem::remove_all(root);
  return limits;
}

TEST(MachineTest, TakesTheTightestLevelOfVersion2) {
  const CgroupLimits limits = ReadFakeRoot({{"proc/self/cgroup", "0::/pod/app"},
                                            {"sys/fs/cgroup/pod/cpu.max", "150000 100000"},
                                            {"sys/fs/cgroup/pod/memory.max", "9000"},
                                            {"sys/fs/cgroup/pod/app/cpu.max", "max 100000"},
                                            {"sys/fs/cgroup/pod/app/memory.max", "4096"}});
  EXPECT_EQ(limits.cores, 1.5);
  EXPECT_EQ(limits.memory_bytes, 4096);
}

TEST(MachineTest, ReadsVersion1AsAContainerSeesIt) {
  const CgroupLimits limits =
      ReadFakeRoot({{"proc/self/cgroup", "4:memory:/docker/abc\n2:cpu,cpuacct:/docker/abc"},
                    {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "300000"},
                    {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"},
                    {"sys/fs/cgroup/memory/memory.limit_in_bytes", "1073741824"}});
  EXPECT_EQ(limits.cores, 3);
  EXPECT_EQ(limits.memory_bytes, 1 << 30);
}

TEST(MachineTest, FindsNoLimitWhereNoneIsSet) {
  const CgroupLimits limits = ReadFakeRoot({{"proc/self/cgroup", "1:cpu:/\n0::/"},
                                            {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1"},
                                            {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"},
                                            {"sys/fs/cgroup/memory.max", "max"}});
  EXPECT_FALSE(limits.cores);
  EXPECT_FALSE(limits.memory_bytes);
}

TEST(MachineTest, RespectsTheAffinityMask) {
  cpu_set_t before;
  ASSERT_EQ(sched_getaffinity(0, sizeof before, &before), 0);
  cpu_set_t one = {};
  const int current = sched_getcpu();
  CPU_SET(current, &one);
  ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
  EXPECT_EQ(UsableCores(), 1);
  sched_setaffinity(0, sizeof before, &before);
}

}  // namespace
}  // namespace cubicut::test
