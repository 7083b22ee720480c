// Multipliers by least squares with bounds.
#pragma once

#include <vector>

#include <optbench/problems/problem.hpp>

namespace optbench {

/// The values that a multiplier may take. They include 0.
struct MultiplierRange {
  double low = 0, high = 0;

  bool operator==(const MultiplierRange&) const = default;
};

/// Minimizes |gradient + J' multipliers + z| with each multiplier in its range of `for_constraints` and each z in its
/// range of `for_variables`. J may have any rank. `multipliers` holds a first guess and receives the result.
/// All input must be finite. It gives up after about `most_operations`, or three factorizations if those take more.
void fit_multipliers(const Sparsity& pattern, ConstSpan jacobian, ConstSpan gradient,
                     const std::vector<MultiplierRange>& for_constraints,
                     const std::vector<MultiplierRange>& for_variables, double most_operations,
                     std::vector<double>& multipliers);

}  // namespace optbench
