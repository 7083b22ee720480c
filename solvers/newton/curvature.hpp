#pragma once

#include <memory>
#include <vector>

#include <optbench/problems/problem.hpp>

namespace optbench::newton {

/// The Hessian H at the iterate, its sparse part S, and the diagonal matrix D of the trust region's norm sqrt(s'Ds).
/// Plain Newton steps need no D, so it is computed when first asked for.
class Curvature {
 public:
  explicit Curvature(Problem& problem);

  void evaluate(ConstSpan x);

  /// Whether H = S. A small Hessian of any form is stored whole, and so it is.
  bool is_sparse() const { return whole_ || hessian_->form() == Hessian::Form::sparse; }
  const Sparsity& pattern() const { return *pattern_; }
  /// Of S. Those that are not finite have become zero.
  ConstSpan entries() const { return entries_; }
  /// product = H v.
  void multiply(ConstSpan v, Span product);

  /// The diagonal of D, which is positive.
  ConstSpan scale();
  /// A positive diagonal that follows S more closely than D does, to precondition with.
  ConstSpan row_sizes();
  /// a'Db.
  double inner(ConstSpan a, ConstSpan b);

 private:
  double measure_rows();
  void update_scale();

  int n_;
  std::unique_ptr<Hessian> hessian_;
  bool whole_;
  Sparsity whole_pattern_;
  const Sparsity* pattern_;
  std::vector<double> entries_, scale_, row_sizes_;
  std::vector<float> floors_;  ///< the least that each entry of D may be, over the mean row size
  bool repaired_ = false;
  bool scaled_ = false;
};

}  // namespace optbench::newton
