// Functions whose last bit differs between C libraries, rebuilt from the operations that IEEE 754
// defines exactly. Each is accurate to a few units in the last place.

#ifndef CUBICUT_CLIENT_GENERATE_PORTABLE_MATH_H_
#define CUBICUT_CLIENT_GENERATE_PORTABLE_MATH_H_

namespace cubicut::cli::portable {

double Log(double x);   // For finite x > 0.
double Sin(double x);   // For |x| up to a few turns.
double Cos(double x);   // Likewise.
double Acos(double x);  // For x in [-1, 1].

}  // namespace cubicut::cli::portable

#endif  // CUBICUT_CLIENT_GENERATE_PORTABLE_MATH_H_
