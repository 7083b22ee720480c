#include <optbench/problems/problem.hpp>

#include <algorithm>
#include <cmath>

namespace optbench {

const char* to_string(ProblemClass problem_class) {
  switch (problem_class) {
    case ProblemClass::unconstrained:
      return "unconstrained";
    case ProblemClass::bound:
      return "bound";
    case ProblemClass::equality:
      return "equality";
    case ProblemClass::general:
      break;
  }
  return "general";
}

bool ProblemData::has_bounds() const {
  const auto is_finite = [](double limit) { return std::isfinite(limit); };
  return std::ranges::any_of(lower, is_finite) || std::ranges::any_of(upper, is_finite);
}

bool ProblemData::has_inequalities() const {
  return c_lower != c_upper;
}

ProblemClass ProblemData::problem_class() const {
  if (m() == 0) return has_bounds() ? ProblemClass::bound : ProblemClass::unconstrained;
  return has_inequalities() ? ProblemClass::general : ProblemClass::equality;
}

const Sparsity& Problem::jacobian_pattern() {
  static const Sparsity no_rows;
  return no_rows;
}

void multiply(const Sparsity& pattern, ConstSpan entries, ConstSpan v, Span product) {
  for (int row = 0; row < pattern.rows(); ++row) {
    double sum = 0;
    for (int k = pattern.row_start[row]; k < pattern.row_start[row + 1]; ++k) sum += entries[k] * v[pattern.column[k]];
    product[row] = sum;
  }
}

void multiply_symmetric(const Sparsity& lower, ConstSpan entries, ConstSpan v, Span product) {
  for (int row = 0; row < lower.rows(); ++row) {
    const int diagonal = lower.row_start[row + 1] - 1;
    double sum = entries[diagonal] * v[row];
    for (int k = lower.row_start[row]; k < diagonal; ++k) {
      sum += entries[k] * v[lower.column[k]];
      product[lower.column[k]] += entries[k] * v[row];
    }
    product[row] = sum;
  }
}

void add_transposed_product(const Sparsity& pattern, ConstSpan entries, ConstSpan w, Span sum) {
  for (int row = 0; row < pattern.rows(); ++row) {
    for (int k = pattern.row_start[row]; k < pattern.row_start[row + 1]; ++k) {
      sum[pattern.column[k]] += entries[k] * w[row];
    }
  }
}

}  // namespace optbench
