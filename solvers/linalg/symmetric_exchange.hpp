#pragma once

#include <utility>

namespace optbench {

/// Exchanges rows and columns i <= j of a symmetric matrix of which only the lower triangle is kept.
template <class Square>
void exchange_symmetrically(Square& a, int i, int j) {
  if (i == j) return;
  std::swap(a(i, i), a(j, j));
  for (int k = 0; k < i; ++k) std::swap(a(i, k), a(j, k));
  for (int k = i + 1; k < j; ++k) std::swap(a(k, i), a(j, k));
  for (int k = j + 1; k < a.rows(); ++k) std::swap(a(k, i), a(k, j));
}

}  // namespace optbench
