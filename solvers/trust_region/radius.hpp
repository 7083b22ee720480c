#pragma once

#include <optbench/solvers/trust_region/acceptance.hpp>

namespace optbench::trust_region {

/// How the radius starts and changes. Mendonça's rule (Algorithm 2.2) and the textbook's (Andretta, steps 5 and 6)
/// differ in their constants and in `textbook`.
struct RadiusRule {
  /// Declares the option `radius` and the constants.
  static RadiusRule declare(Options& options);

  double initial(int n) const;
  double next(double radius, double step_norm, const Verdict& verdict) const;

  bool textbook = false;  ///< shrink after a poor step that was accepted, and grow only from the boundary
  double eta1 = 0, eta2 = 0;
  double shrink = 0, grow = 0;
  double first = 0, least = 0, most = 0;
};

}  // namespace optbench::trust_region
