#include <optbench/solvers/newton/subproblem.hpp>

#include <algorithm>
#include <cmath>

#include <optbench/solvers/linalg/vector_kernels.hpp>
#include <optbench/solvers/parts/inner_iteration.hpp>

namespace optbench::newton {
namespace {

using kernels::combine;
using kernels::dot;

/// Ordering a matrix by minimum degree costs about as much as this many iterations of conjugate gradients.
constexpr long products_before_ordering = 200;
/// The largest factor, of about 600 MB.
constexpr double most_factor_entries = 5e7;

SparseLdlt analyse(const Sparsity& pattern) {
  return SparseLdlt(pattern, pattern.rows() <= 500 ? SparseLdlt::Ordering::best : SparseLdlt::Ordering::quick);
}

}  // namespace

Subproblem::Subproblem(Curvature& curvature, double tolerance, Observer& observer)
    : curvature_(curvature),
      tolerance_(tolerance),
      observer_(observer),
      ldlt_(analyse(curvature.pattern())),
      factoring_(std::isfinite(ldlt_.operations())) {}

StepModel Subproblem::solve(ConstSpan g, double radius, std::span<const int> fixed, Span step) {
  if (factoring_) {
    const ConstSpan entries = entries_without(fixed);
    if (curvature_.is_sparse()) return solve_directly(entries, g, radius, step);
    factor_convexified(entries);  // to precondition with
  }
  return solve_iteratively(g, radius, fixed, step);
}

bool Subproblem::insist_on_accuracy() {
  const bool matters = tolerance_ > 0 && !(factoring_ && curvature_.is_sparse());
  tolerance_ = 0;
  return matters;
}

/// S with the rows and columns of the identity for the fixed variables, so that one analysis serves every face.
ConstSpan Subproblem::entries_without(std::span<const int> fixed) {
  const ConstSpan entries = curvature_.entries();
  if (fixed.empty()) return entries;
  const Sparsity& pattern = curvature_.pattern();
  work_.assign(pattern.rows(), 1.0);
  for (const int i : fixed) work_[i] = 0;
  masked_.resize(pattern.entries());
  for (int i = 0; i < pattern.rows(); ++i) {
    for (int p = pattern.row_start[i]; p < pattern.row_start[i + 1]; ++p) {
      masked_[p] = entries[p] * work_[i] * work_[pattern.column[p]];
    }
  }
  for (const int i : fixed) masked_[pattern.row_start[i + 1] - 1] = 1;
  return masked_;
}

bool Subproblem::factor(ConstSpan entries, double shift) {
  const ConstSpan scale = curvature_.scale();
  work_.resize(scale.size());
  combine(shift, scale, 0, scale, work_);
  return ldlt_.factor_positive_definite(entries, ConstSpan(work_));
}

/// Raises the shift until S + shift D is positive definite, and returns it. By the choice of D, a shift of 4 makes
/// the matrix diagonally dominant: only overflow defeats that, and the step is then not finite.
double Subproblem::factor_with_enough_shift(ConstSpan entries, double shift) {
  for (double growth = 4; !factor(entries, shift) && shift < 4; growth *= 1.5) {
    shift = std::min(shift * growth, 4.0);
  }
  return shift;
}

double Subproblem::factor_convexified(ConstSpan entries) {
  if (ldlt_.factor_positive_definite(entries)) return 0;
  return shift_ = factor_with_enough_shift(entries, shift_ == 0 ? 1e-3 : std::max(shift_ / 8, 1e-15));
}

// Moré and Sorensen's iteration on (S + shift D) s = -g, from the side of the long steps, where it is monotone.
StepModel Subproblem::solve_directly(ConstSpan entries, ConstSpan g, double radius, Span step) {
  double shift = factor_convexified(entries);
  if (shift > 0 && std::isinf(radius)) {
    const ConstSpan scale = curvature_.scale();
    for (std::size_t i = 0; i < g.size(); ++i) step[i] = g[i] / scale[i];
    radius = std::sqrt(dot(g, step));
  }
  for (int round = 0;; ++round) {
    combine(-1, g, 0, g, step);
    ldlt_.solve(step);
    const double slope = dot(g, step);
    const double norm = std::isinf(radius) ? 0 : std::sqrt(curvature_.inner(step, step));
    const bool fits = std::isfinite(slope) && norm <= (shift == 0 ? 2 : 1.5) * radius;
    if (fits || round == 8 || observer_.interrupted()) return {slope, -slope - shift * norm * norm, shift == 0};

    const ConstSpan scale = curvature_.scale();
    work_.resize(step.size());
    for (std::size_t i = 0; i < step.size(); ++i) work_[i] = scale[i] * step[i];
    ldlt_.solve(work_);
    const double rise = norm * norm / curvature_.inner(step, work_) * (norm - radius) / radius;
    shift = factor_with_enough_shift(entries, shift + (std::isfinite(rise) && rise > 0 ? rise : 10 * shift + 1e-8));
  }
}

void Subproblem::precondition(ConstSpan residual, Span result) {
  if (factoring_) {
    std::ranges::copy(residual, result.begin());
    ldlt_.solve(result);
  } else {
    const ConstSpan sizes = curvature_.row_sizes();
    for (std::size_t i = 0; i < result.size(); ++i) result[i] = residual[i] / sizes[i];
  }
}

// Steihaug's method with a preconditioner. The norm is not the preconditioner's, so it is measured at each iteration.
StepModel Subproblem::solve_iteratively(ConstSpan g, double radius, std::span<const int> fixed, Span step) {
  residual_.assign(g.begin(), g.end());
  for (auto* vector : {&work_, &direction_, &product_}) vector->resize(g.size());
  std::ranges::fill(step, 0.0);
  precondition(residual_, work_);
  combine(-1, work_, 0, work_, direction_);
  double rz = dot(residual_, work_);
  const double forcing = tolerance_ == 0 ? 1e-14 : std::clamp(model_error_, 1e-14, factoring_ ? 1e-3 : 0.1);
  const double target = forcing * forcing * rz;
  // Without a factor, come up for air in time to consider one.
  const long most = factoring_ ? 10 * std::ssize(g) : std::max(products_, products_before_ordering);

  double ss = 0;
  double decrease = 0;
  long k = 0;
  bool on_boundary = false;
  for (; rz > target && k < most; ++k) {
    curvature_.multiply(direction_, product_);
    for (const int i : fixed) product_[i] = 0;
    const double php = dot(direction_, product_);
    double length = std::isnormal(php) ? rz / std::abs(php) : k == 0 ? 1 : 0;
    on_boundary = !(std::isnormal(php) && php > 0);
    if (std::isfinite(radius)) {
      const double sp = curvature_.inner(step, direction_);
      const double pp = curvature_.inner(direction_, direction_);
      on_boundary = on_boundary || ss + length * (2 * sp + length * pp) > radius * radius;
      if (on_boundary) length = length_to_boundary(ss, sp, pp, radius);
      ss += length * (2 * sp + length * pp);
    }
    combine(1, step, length, direction_, step);
    decrease += length * (std::isfinite(php) ? rz - 0.5 * length * php : rz);
    if (on_boundary || kernels::update_residual(length, product_, residual_).r_max <= 0.5 * tolerance_) break;
    if (k % 16 == 15 && observer_.interrupted()) break;
    precondition(residual_, work_);
    const double previous = std::exchange(rz, dot(residual_, work_));
    combine(rz / previous, direction_, -1, work_, direction_);
  }
  if (!factoring_) consider_factoring(k + 1);
  const double slope = dot(g, step);
  return {slope, -2 * (decrease + slope), !on_boundary};
}

/// Turns to factoring for good once a step by conjugate gradients has cost more than a factorization would have.
/// Costs are counts of operations, not times, so that runs repeat.
void Subproblem::consider_factoring(long products) {
  const Sparsity& pattern = curvature_.pattern();
  products_ += products;
  if (!ordered_ && products_ > products_before_ordering) {
    ldlt_ = SparseLdlt(pattern);
    ordered_ = true;
  }
  const double iterating = static_cast<double>(products) * (2.0 * pattern.entries() + 5.0 * pattern.rows());
  factoring_ =
      ldlt_.factor_entries() < most_factor_entries && ldlt_.operations() / 4 + 10 * ldlt_.factor_entries() < iterating;
}

}  // namespace optbench::newton
