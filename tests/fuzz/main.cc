// libFuzzer's entry. The variable CUBICUT_FUZZ_TARGET names the target; run.sh sets it.

#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "tests/fuzz/targets.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const auto run = [] {
    const char* name = std::getenv("CUBICUT_FUZZ_TARGET");
    for (const cubicut::cli::FuzzTarget& target : cubicut::cli::FuzzTargets()) {
      if (name != nullptr && target.name == name) return target.run;
    }
    std::fputs("set CUBICUT_FUZZ_TARGET to the name of a folder in tests/fuzz/corpus\n", stderr);
    std::_Exit(2);
  }();
  run(std::string(data, data + size));
  return 0;
}
