// An active-set method like Lawson and Hanson's for nonnegative least squares, but it frees and fixes many unknowns at
// a time. The unknowns u are the multipliers, scaled so that J has rows of unit length, and then z. Each subproblem is
// solved by conjugate gradients, preconditioned with the sparse factors of [I J'; J -delta I]. That matrix has factors
// whatever the rank of J, and stays sparse when a variable occurs in every constraint.
#include <optbench/solvers/optimality/multiplier_fit.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <optbench/solvers/linalg/conjugate_gradients.hpp>
#include <optbench/solvers/linalg/sparse_ldlt.hpp>
#include <optbench/solvers/linalg/sparse_triangle.hpp>

namespace optbench {
namespace {

using Values = std::vector<double>;

// Arbitrary. Without pivoting, the factors lose a share of about 1e-16 / delta of their accuracy.
constexpr double delta = 1e-10;
constexpr double largest_factorization = 2e10;  // operations
constexpr int least_subproblems = 3, most_subproblems = 500;

/// It adds in order, so the multipliers do not depend on the width of the CPU's vectors.
double inner(ConstSpan a, ConstSpan b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double squared_norm(ConstSpan v) {
  return inner(v, v);
}

class Fit {
 public:
  Fit(const Sparsity& pattern, ConstSpan jacobian, ConstSpan gradient, std::vector<MultiplierRange> ranges)
      : pattern_(pattern),
        gradient_(gradient),
        m_(pattern.rows()),
        n_(static_cast<int>(gradient.size())),
        entries_(jacobian.begin(), jacobian.end()),
        lengths_(m_),
        ranges_(std::move(ranges)),
        free_(m_ + n_),
        factors_(stacked({std::vector<int>(n_ + 1), {}}, pattern)) {
    for (int i = 0; i < m_; ++i) {
      const Span row = Span(entries_).subspan(pattern.row_start[i], pattern.row_start[i + 1] - pattern.row_start[i]);
      for (const double entry : row) lengths_[i] = std::hypot(lengths_[i], entry);
      if (lengths_[i] < 1e-150) lengths_[i] = 1;
      for (double& entry : row) entry /= lengths_[i];
      ranges_[i] = {ranges_[i].low * lengths_[i], ranges_[i].high * lengths_[i]};
    }
  }

  void solve(double most_operations, Values& multipliers) {
    Values u(m_ + n_);
    for (int i = 0; i < m_; ++i) u[i] = clamp(i, multipliers[i] * lengths_[i]);
    int subproblems = 0;
    const auto can_go_on = [&] {
      return subproblems < least_subproblems || (subproblems < most_subproblems && operations_ < most_operations);
    };
    for (double before = infinity; can_go_on();) {
      const double now = squared_norm(release(u));
      if (now == 0 || !(now < before * (1 - 1e-12))) break;
      before = now;
      for (bool blocked = true; blocked && can_go_on(); ++subproblems) blocked = advance(u, subspace_step(u));
    }
    for (int i = 0; i < m_; ++i) multipliers[i] = u[i] / lengths_[i];
  }

 private:
  double clamp(int k, double value) const { return std::clamp(value, ranges_[k].low, ranges_[k].high); }

  Values residual(const Values& u) const {
    Values r(gradient_.begin(), gradient_.end());
    add_transposed_product(pattern_, entries_, ConstSpan(u).first(m_), r);
    for (int j = 0; j < n_; ++j) r[j] += u[m_ + j];
    return r;
  }

  /// Gives z its best value, frees the unknowns that no bound holds back, and returns the residual.
  Values release(Values& u) {
    std::fill(u.begin() + m_, u.end(), 0);
    Values r = residual(u);
    for (int j = 0; j < n_; ++j) {
      const int k = m_ + j;
      u[k] = clamp(k, -r[j]);
      r[j] += u[k];
      free_[k] = ranges_[k].low < u[k] && u[k] < ranges_[k].high;
    }
    Values slope(m_);
    multiply(pattern_, entries_, r, slope);
    for (int i = 0; i < m_; ++i) {
      free_[i] = (u[i] > ranges_[i].low || slope[i] < 0) && (u[i] < ranges_[i].high || slope[i] > 0);
    }
    return r;
  }

  /// The step to the minimum over the free unknowns. A free z cancels its row, which thus drops out.
  Values subspace_step(const Values& u) {
    Values kept = entries_;
    for (int i = 0; i < m_; ++i) {
      for (int k = pattern_.row_start[i]; k < pattern_.row_start[i + 1]; ++k) {
        if (!free_[i] || free_[m_ + pattern_.column[k]]) kept[k] = 0;
      }
    }
    Values r = residual(u);
    Values kept_r = r;
    for (int j = 0; j < n_; ++j) kept_r[j] = free_[m_ + j] ? 0 : r[j];
    Values step = least_squares(kept, kept_r);
    add_transposed_product(pattern_, entries_, step, r);
    for (int j = 0; j < n_; ++j) step.push_back(free_[m_ + j] ? -r[j] : 0);
    return step;
  }

  /// Minimizes |r + J' d| for the J with these entries.
  Values least_squares(const Values& entries, const Values& r) {
    Values diagonal(n_, 1);
    diagonal.resize(n_ + m_, -delta);
    const bool factored = factored_entries_ == entries || (factors_.operations() < largest_factorization &&
                                                           factors_.factor(entries, ConstSpan(diagonal)));
    factored_entries_ = factored ? std::optional(entries) : std::nullopt;
    const double pass = pattern_.entries() + m_ + n_;
    operations_ += (factored ? factors_.operations() : 0) + 100 * pass;
    const double negligible = 1e-32 * squared_norm(r);
    Values d(m_), slope(m_), work(n_ + m_);
    const auto precondition = [&](const ConjugateGradients::State& at, Vector& z) -> std::optional<double> {
      if (at.iteration == (factored ? 50 : 1000)) return std::nullopt;
      operations_ += (factored ? 4 * factors_.factor_entries() : 0) + 10 * pass;
      multiply(pattern_, entries, view(at.residual), slope);
      std::ranges::fill(work, 0);
      std::ranges::transform(slope, work.begin() + n_, [&](double s) { return factored ? -s : s; });
      if (factored) factors_.solve(work);
      z = as_vector(work).tail(m_);
      const double promise = inner(slope, view(z));
      // Below this, the direction is rounding error from the null space, magnified by 1 / delta.
      return promise > 1e-18 * squared_norm(view(at.residual)) + negligible ? std::optional(promise) : std::nullopt;
    };
    const auto search = [&](const ConjugateGradients::State& at, Vector& image) {
      add_transposed_product(pattern_, entries, view(at.direction), view(image.setZero()));
      const double length = -inner(view(image), view(at.residual)) / squared_norm(view(image));
      return std::isfinite(length) ? ConjugateGradients::Stride{length, false} : ConjugateGradients::Stride{};
    };
    ConjugateGradients().minimize(r, d, precondition, search);
    return d;
  }

  /// The step length at which an unknown meets its bound.
  double reach(int k, double value, double step) const {
    return step == 0 ? infinity : ((step > 0 ? ranges_[k].high : ranges_[k].low) - value) / step;
  }

  Values projected(Values u, const Values& step, double length) const {
    for (int k = 0; k < m_ + n_; ++k) {
      const double bound = step[k] > 0 ? ranges_[k].high : ranges_[k].low;
      u[k] = reach(k, u[k], step[k]) <= length ? bound : clamp(k, u[k] + length * step[k]);
    }
    return u;
  }

  /// Moves to the first bound, or further along the projected path if that is better, and fixes what meets a bound.
  /// False if the whole step was free.
  bool advance(Values& u, const Values& step) {
    double first = 1;
    for (int k = 0; k < m_ + n_; ++k) first = std::min(first, reach(k, u[k], step[k]));
    const double at_first = squared_norm(residual(projected(u, step, first)));
    double length = 1;
    while (length > first && !(squared_norm(residual(projected(u, step, length))) < at_first)) {
      length = length > 1e-4 ? std::max(length / 2, first) : first;
    }
    for (int k = 0; k < m_ + n_; ++k) free_[k] = free_[k] && reach(k, u[k], step[k]) > length;
    u = projected(u, step, length);
    return first < 1;
  }

  const Sparsity& pattern_;
  ConstSpan gradient_;
  int m_, n_;
  Values entries_, lengths_;
  std::vector<MultiplierRange> ranges_;
  std::vector<bool> free_;
  SparseLdlt factors_;
  std::optional<Values> factored_entries_;
  double operations_ = 0;  ///< roughly, so far
};

}  // namespace

void fit_multipliers(const Sparsity& pattern, ConstSpan jacobian, ConstSpan gradient,
                     const std::vector<MultiplierRange>& for_constraints,
                     const std::vector<MultiplierRange>& for_variables, double most_operations,
                     std::vector<double>& multipliers) {
  std::vector<MultiplierRange> ranges = for_constraints;
  ranges.insert(ranges.end(), for_variables.begin(), for_variables.end());
  Fit(pattern, jacobian, gradient, std::move(ranges)).solve(most_operations, multipliers);
}

}  // namespace optbench
