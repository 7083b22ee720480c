#pragma once

#include <optbench/solvers/linalg/types.hpp>
#include <optbench/support/random.hpp>

namespace optbench::test {

inline Matrix normal_matrix(Random& random, Eigen::Index rows, Eigen::Index columns) {
  Matrix a(rows, columns);
  for (Eigen::Index k = 0; k < a.size(); ++k) a.data()[k] = random.normal();
  return a;
}

/// A product that is quick to compile.
inline Matrix times(const Matrix& a, const Matrix& b) {
  return a.lazyProduct(b);
}

inline Matrix matrix_of_rank(Random& random, Eigen::Index rows, Eigen::Index columns, Eigen::Index rank) {
  const Matrix left = normal_matrix(random, rows, rank);
  return times(left, normal_matrix(random, rank, columns));
}

inline double distance(const Matrix& a, const Matrix& b) {
  return (a - b).norm();
}

}  // namespace optbench::test
