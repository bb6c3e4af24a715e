// Random numbers that are the same on every platform, which the distributions of <random> are not.
// The sequence is that of Python's random.Random(seed), so a script can draw the same instances.

#ifndef CUBICUT_CLIENT_GENERATE_RANDOM_H_
#define CUBICUT_CLIENT_GENERATE_RANDOM_H_

#include <cstdint>
#include <optional>
#include <random>
#include <span>

namespace cubicut::cli {

class Random {
 public:
  explicit Random(uint32_t seed);

  double Uniform();                // In [0, 1).
  uint32_t Below(uint32_t limit);  // In [0, limit).
  double Gauss(double mean, double deviation);
  void Shuffle(std::span<uint32_t> items);

 private:
  std::mt19937 twister_;
  std::optional<double> spare_gauss_;
};

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_GENERATE_RANDOM_H_
