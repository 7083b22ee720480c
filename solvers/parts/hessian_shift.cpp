#include <optbench/solvers/parts/hessian_shift.hpp>

#include <algorithm>
#include <cmath>

#include <optbench/solvers/linalg/dense.hpp>
#include <optbench/solvers/solver.hpp>

namespace optbench {

double gershgorin_bound(const Matrix& b) {
  if (!b.allFinite()) return not_known;
  double bound = infinity;
  for (Eigen::Index j = 0; j < b.cols(); ++j) {
    bound = std::min(bound, b(j, j) - b.col(j).head(j).lpNorm<1>() - b.col(j).tail(b.rows() - j - 1).lpNorm<1>());
  }
  return bound;
}

double gershgorin_bound(const Sparsity& lower, ConstSpan entries) {
  Vector left = Vector::Zero(lower.rows());
  for (int row = 0; row < lower.rows(); ++row) {
    for (int k = lower.row_start[row]; k < lower.row_start[row + 1]; ++k) {
      const int column = lower.column[k];
      left[row] += column == row ? entries[k] : -std::abs(entries[k]);
      if (column != row) left[column] -= std::abs(entries[k]);
    }
  }
  return left.size() == 0 ? infinity : left.minCoeff();
}

double eigenvalue_shift(const Matrix& b, double margin) {
  return b.size() == 0 ? 0 : std::max(margin - symmetric_eigenvalues(b)[0], 0.0);
}

double gershgorin_shift(const Matrix& b, double margin) {
  return std::max(margin - gershgorin_bound(b), 0.0);
}

}  // namespace optbench
