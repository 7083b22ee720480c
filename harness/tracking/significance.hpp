// Whether repeated timings show a real change.
#pragma once

#include <cstddef>
#include <span>

namespace optbench::tracking {

/// With fewer repeats on either side, times are not judged.
inline constexpr std::size_t least_repeats = 3;

/// The p-value of the hypothesis that `after` is at most `factor` times `before`, in the geometric mean: Welch's
/// one-sided t-test on the logarithms (Welch, Biometrika 34, 1947). Each side needs two or more positive values.
double p_value_of_increase(std::span<const double> before, std::span<const double> after, double factor);

}  // namespace optbench::tracking
