#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace optbench {

/// The rounding error to allow for in a difference of two computed values near `value`.
inline double rounding_allowance(double value) {
  return 10 * std::numeric_limits<double>::epsilon() * std::max(1.0, std::abs(value));
}

/// actual / predicted for reductions of a function that is near `value`. It tends to 1 as both sink into rounding
/// error (Conn, Gould and Toint, Trust-Region Methods, 17.4.2). It is minus infinity, so that the step is rejected,
/// if a reduction is not finite or the model predicts a rise.
inline double reduction_ratio(double actual, double predicted, double value) {
  const double allowance = rounding_allowance(value);
  if (std::abs(actual) < allowance && std::abs(predicted) < allowance) return 1;
  if (!std::isfinite(actual) || !std::isfinite(predicted) || predicted + allowance <= 0) {
    return -std::numeric_limits<double>::infinity();
  }
  return (actual + allowance) / (predicted + allowance);
}

}  // namespace optbench
