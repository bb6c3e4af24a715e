// One fuzz target for each hand-written parser. Besides not crashing, what a parser accepts must be
// valid and must survive being written and read again; a target aborts if not.

#ifndef CUBICUT_TESTS_FUZZ_TARGETS_H_
#define CUBICUT_TESTS_FUZZ_TARGETS_H_

#include <span>
#include <string>
#include <string_view>

namespace cubicut::cli {

struct FuzzTarget {
  std::string_view name;                  // Also that of its folder in corpus/.
  bool (*run)(const std::string& bytes);  // Whether the parser accepted them.
};

std::span<const FuzzTarget> FuzzTargets();

}  // namespace cubicut::cli

#endif  // CUBICUT_TESTS_FUZZ_TARGETS_H_
