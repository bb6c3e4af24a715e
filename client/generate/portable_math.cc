#include "client/generate/portable_math.h"

#include <cmath>
#include <numbers>

namespace cubicut::cli::portable {
namespace {

// s + sign s^3 / 3 + s^5 / 5 + sign s^7 / 7 ...: atanh for a sign of 1 and atan for -1. |s| < 0.2.
double OddSeries(double s, double sign) {
  double sum = 0;
  for (int power = 25; power >= 1; power -= 2) sum = 1.0 / power + sign * s * s * sum;
  return s * sum;
}

// The sine of x plus so many quarter turns.
double ShiftedSine(double x, int quarters) {
  // A quarter turn in two parts, the first so short that its multiples are exact.
  constexpr double kQuarterHigh = 0x1.921fb544p0;
  constexpr double kQuarterLow = 0x1.0b4611a626331p-34;
  const double whole = std::round(x / kQuarterHigh);
  const double rest = (x - whole * kQuarterHigh) - whole * kQuarterLow;
  const int quadrant = (static_cast<int>(whole) + quarters) & 3;
  const bool is_cosine = quadrant % 2 == 1;
  double sum = 1;
  for (int power = is_cosine ? 18 : 19; power > 1; power -= 2) {
    sum = 1 - rest * rest / (power * (power - 1)) * sum;
  }
  return (quadrant >= 2 ? -1 : 1) * (is_cosine ? sum : rest * sum);
}

}  // namespace

double Log(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  return exponent * std::numbers::ln2 + 2 * OddSeries((mantissa - 1) / (mantissa + 1), 1);
}

double Sin(double x) { return ShiftedSine(x, 0); }

double Cos(double x) { return ShiftedSine(x, 1); }

double Acos(double x) {
  if (x < 0) return std::numbers::pi - Acos(-x);
  // The tangent of half the angle, then of a quarter and of an eighth.
  double tangent = std::sqrt((1 - x) / (1 + x));
  for (int halvings = 0; halvings < 2; ++halvings) tangent /= 1 + std::sqrt(1 + tangent * tangent);
  return 8 * OddSeries(tangent, -1);
}

}  // namespace cubicut::cli::portable
