#include "server/machine.h"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_split.h"

namespace cubicut {
namespace {

// The positive numbers that a file starts with. "max" and -1, for no limit, give none.
std::vector<uint64_t> LeadingNumbers(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::vector<uint64_t> numbers;
  for (int64_t number = 0; file >> number && number > 0;) numbers.push_back(number);
  return numbers;
}

template <typename T>
void Tighten(std::optional<T>& limit, T value) {
  limit = std::min(limit.value_or(value), value);
}

void ReadCgroupFolder(const std::filesystem::path& folder, CgroupLimits& limits) {
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    for (uint64_t bytes : LeadingNumbers(folder / name)) Tighten(limits.memory_bytes, bytes);
  }
  std::vector<uint64_t> share;  // The quota, then its period.
  for (const char* name : {"cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"}) {
    for (uint64_t number : LeadingNumbers(folder / name)) share.push_back(number);
  }
  if (share.size() == 2) Tighten(limits.cores, static_cast<double>(share[0]) / share[1]);
}

}  // namespace

CgroupLimits CgroupLimits::Read(const std::filesystem::path& root) {
  CgroupLimits limits;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // ID:CONTROLLERS:PATH, with no controllers in version 2.
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() != 3) continue;
    for (absl::string_view controller : absl::StrSplit(fields[1], ',')) {
      if (!controller.empty() && controller != "cpu" && controller != "memory") continue;
      // A container may see its own group at the top, so every level counts.
      std::filesystem::path folder = root / "sys/fs/cgroup" / std::string(controller);
      ReadCgroupFolder(folder, limits);
      for (const auto& level : std::filesystem::path(fields[2]).relative_path()) {
        ReadCgroupFolder(folder /= level, limits);
      }
    }
  }
  return limits;
}

int UsableCores() {
  cpu_set_t mask;
  int cores = sched_getaffinity(0, sizeof mask, &mask) == 0
                  ? CPU_COUNT(&mask)
                  : static_cast<int>(std::thread::hardware_concurrency());
  if (const std::optional<double> quota = CgroupLimits::Read().cores; quota && *quota < cores) {
    cores = static_cast<int>(std::ceil(*quota));
  }
  return std::max(cores, 1);
}

uint64_t UsableMemory() {
  uint64_t bytes = static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit = {};
    if (getrlimit(resource, &limit) == 0) bytes = std::min<uint64_t>(bytes, limit.rlim_cur);
  }
  return std::min(bytes, CgroupLimits::Read().memory_bytes.value_or(bytes));
}

uint64_t ResidentBytes() {
  const std::vector<uint64_t> pages = LeadingNumbers("/proc/self/statm");
  return pages.size() < 2 ? 0 : pages[1] * sysconf(_SC_PAGESIZE);
}

void TuneAllocator() {
#ifdef __GLIBC__
  mallopt(M_TOP_PAD, 1 << 20);
  mallopt(M_MMAP_THRESHOLD, 4 << 20);  // In the heap, large arrays leave holes as they grow.
#endif
}

void ReleaseFreeMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace cubicut
