// The share of the machine that this process may use.

#ifndef CUBICUT_SERVER_MACHINE_H_
#define CUBICUT_SERVER_MACHINE_H_

#include <cstdint>
#include <filesystem>
#include <optional>

namespace cubicut {

// The tightest limits of a process's cgroup and its ancestors, in version 1 or 2.
struct CgroupLimits {
  // Reads proc/self/cgroup and sys/fs/cgroup below `root`.
  static CgroupLimits Read(const std::filesystem::path& root = "/");

  std::optional<double> cores;
  std::optional<uint64_t> memory_bytes;
};

// The cores in the affinity mask, or the cgroup's quota rounded up if that is less.
int UsableCores();

// The least of physical memory, the cgroup's limit, and the limits on data and address space.
uint64_t UsableMemory();

uint64_t ResidentBytes();

// For a server that has its process to itself. By default glibc shrinks and regrows a thread's heap
// several times in each small job; and after a large one it leaves up to 64 MiB at the end of each
// such heap, out of reach of ReleaseFreeMemory. With this, each keeps 1 MiB.
void TuneAllocator();

// Hands freed memory back to the system.
void ReleaseFreeMemory();

}  // namespace cubicut

#endif  // CUBICUT_SERVER_MACHINE_H_
