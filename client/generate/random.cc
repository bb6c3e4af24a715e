#include "client/generate/random.h"

#include <bit>
#include <cmath>
#include <numbers>
#include <utility>

#include "client/generate/portable_math.h"

namespace cubicut::cli {
namespace {

// Matsumoto and Nishimura's seeding by an array, for an array of one word.
struct ArraySeed {
  using result_type = uint32_t;

  void generate(uint32_t* state, const uint32_t* end) const {
    const auto size = static_cast<uint32_t>(end - state);
    const auto folded = [state](uint32_t k) { return state[k - 1] ^ state[k - 1] >> 30; };
    state[0] = 19650218;
    for (uint32_t k = 1; k < size; ++k) state[k] = 1812433253 * folded(k) + k;
    for (uint32_t step = 0; step < 2 * size - 1; ++step) {
      const uint32_t k = 1 + step % (size - 1);
      state[k] = step < size ? (state[k] ^ 1664525 * folded(k)) + word
                             : (state[k] ^ 1566083941 * folded(k)) - k;
      if (k == size - 1) state[0] = state[k];
    }
    state[0] = 1U << 31;
  }

  uint32_t word;
};

}  // namespace

Random::Random(uint32_t seed) {
  ArraySeed sequence{seed};
  twister_.seed(sequence);
}

double Random::Uniform() {
  const uint64_t high = twister_() >> 5;
  const uint64_t low = twister_() >> 6;
  return static_cast<double>(high << 26 | low) * 0x1p-53;
}

uint32_t Random::Below(uint32_t limit) {
  while (true) {
    const uint32_t drawn = twister_() >> std::countl_zero(limit);
    if (drawn < limit) return drawn;
  }
}

double Random::Gauss(double mean, double deviation) {
  if (spare_gauss_) {
    const double spare = *spare_gauss_;
    spare_gauss_.reset();
    return mean + spare * deviation;
  }
  const double angle = Uniform() * (2 * std::numbers::pi);
  const double radius = std::sqrt(-2 * portable::Log(1 - Uniform()));
  spare_gauss_ = portable::Sin(angle) * radius;
  return mean + portable::Cos(angle) * radius * deviation;
}

void Random::Shuffle(std::span<uint32_t> items) {
  for (size_t size = items.size(); size > 1; --size) std::swap(items[size - 1], items[Below(size)]);
}

}  // namespace cubicut::cli
