// Lower triangles in sparse form, made from a dense matrix or from blocks.
#pragma once

#include <algorithm>

#include <optbench/solvers/linalg/types.hpp>

namespace optbench {

inline Sparsity diagonal_pattern(int n) {
  Sparsity pattern;
  for (int j = 0; j < n; ++j) {
    pattern.column.push_back(j);
    pattern.row_start.push_back(j + 1);
  }
  return pattern;
}

inline Sparsity full_lower_triangle(int n) {
  Sparsity pattern;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j <= i; ++j) pattern.column.push_back(j);
    pattern.row_start.push_back(pattern.entries());
  }
  return pattern;
}

/// The entries of a symmetric matrix in the order of full_lower_triangle().
inline void pack_lower_triangle(const Matrix& symmetric, Span entries) {
  double* next = entries.data();
  for (Eigen::Index i = 0; i < symmetric.rows(); ++i) next = std::copy_n(&symmetric(0, i), i + 1, next);
}

/// The rows of `top`, and then those of `bottom`.
inline Sparsity stacked(Sparsity top, const Sparsity& bottom) {
  const int offset = top.entries();
  top.column.insert(top.column.end(), bottom.column.begin(), bottom.column.end());
  for (int i = 1; i <= bottom.rows(); ++i) top.row_start.push_back(offset + bottom.row_start[i]);
  return top;
}

}  // namespace optbench
