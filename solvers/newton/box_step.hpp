#pragma once

#include <vector>

#include <optbench/solvers/newton/subproblem.hpp>

namespace optbench::newton {

/// A step that respects bounds, after Lin and Moré's TRON: a projected Cauchy step picks a face of the box, and
/// Newton steps with projected searches on the model follow, each on the face that the last one reached.
class BoxStep {
 public:
  BoxStep(const ProblemData& problem, Curvature& curvature, Subproblem& subproblem);

  /// x must lie within the bounds. So does x + step, up to rounding.
  StepModel solve(ConstSpan x, ConstSpan g, double radius, Span step);

 private:
  void find_face(ConstSpan step, bool binding_only);
  void search(ConstSpan g, double length, Span step);

  const ProblemData& problem_;
  Curvature& curvature_;
  Subproblem& subproblem_;
  std::vector<double> lower_, upper_;  ///< the bounds on the step
  std::vector<double> residual_;       ///< the model's gradient at the step
  std::vector<double> reduced_;        ///< the same, with zeros for the fixed variables
  std::vector<double> direction_, move_, product_;
  std::vector<int> fixed_;
};

}  // namespace optbench::newton
