#pragma once

#include <memory>

#include <optbench/solvers/linalg/sparse_ldlt.hpp>
#include <optbench/solvers/linalg/types.hpp>

namespace optbench {

struct ShiftRule {
  enum class Kind {
    cholesky,  ///< doubles until the factorization succeeds (Nocedal and Wright, Algorithm 3.3)
    eigenvalue,
    gershgorin,
  };

  /// Declares the options of this kind of shift.
  static ShiftRule declare(Options& options, Kind kind);

  Kind kind;
  double margin;
  long dense_limit;
};

/// The objective's Hessian H, plus a multiple of the identity if H is not positive definite, with its factors.
/// It stays sparse if H is, but the eigenvalue shift needs a dense copy.
class ShiftedHessian {
 public:
  /// Null if the matrix or its factor would be dense beyond the rule's limit.
  static std::unique_ptr<ShiftedHessian> make(Problem& problem, const ShiftRule& rule);
  ShiftedHessian(std::unique_ptr<Hessian> hessian, int n, const ShiftRule& rule);

  /// False if H is not finite; there are then no factors.
  bool evaluate(ConstSpan x);
  double shift() const { return shift_; }
  void multiply(ConstSpan v, Span product);
  void solve_in_place(Span v) { factors_.solve(v); }
  Matrix dense();

 private:
  bool sparse() const { return hessian_->form() == Hessian::Form::sparse; }
  double first_shift();

  std::unique_ptr<Hessian> hessian_;
  int n_;
  ShiftRule rule_;
  Sparsity pattern_;
  std::vector<double> entries_;
  SparseLdlt factors_;
  double shift_ = 0;
};

}  // namespace optbench
