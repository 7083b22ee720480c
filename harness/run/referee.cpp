#include <optbench/harness/run/referee.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <optbench/harness/run/multiplier_fit.hpp>
#include <optbench/solvers/optimality.hpp>

namespace optbench {
namespace {

using Values = std::vector<double>;

/// The max norm; infinite if an entry is not finite.
double largest_size(ConstSpan values) {
  double largest = 0;
  for (const double value : values) largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : infinity;
  return largest;
}

/// How large a multiplier may be, by the gap to its limit.
struct Room {
  double active = 0;   ///< up to this gap, any size
  double near = 0;     ///< beyond this one, zero
  double product = 0;  ///< between them, this over the gap
  double anyway = 0;   ///< or this, if it is more

  double most(double gap) const { return gap <= active ? infinity : gap > near ? 0 : std::max(product / gap, anyway); }
};

std::vector<MultiplierRange> ranges_of(ConstSpan values, ConstSpan lower, ConstSpan upper, const Room& room) {
  std::vector<MultiplierRange> ranges(values.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    ranges[i] = {-room.most(values[i] - lower[i]), room.most(upper[i] - values[i])};
  return ranges;
}

/// The problem's functions and first derivatives at a point.
class Point {
 public:
  Point(Problem& problem, const Values& x)
      : data_(problem.data()),
        pattern_(problem.jacobian_pattern()),
        x_(x),
        gradient_(problem.n()),
        c_(problem.m()),
        jacobian_(pattern_.entries()),
        objective_(problem.objective_and_gradient(x, gradient_)) {
    if (problem.m() == 0) return;
    problem.constraints(x, c_);
    problem.jacobian(x, jacobian_);
  }

  /// The verdict's figures. The solver's multipliers are only a hint: the point is judged, so better ones are sought.
  Verdict measure(const Values& hint, double tolerance) const {
    Verdict verdict{.objective = objective_, .infeasibility = infeasibility(data_, x_, c_)};
    const auto passes_with = [&](const Values& multipliers) {
      const double error = stationarity(data_, x_, lagrangian_gradient(multipliers, tolerance), c_, multipliers);
      if (!verdict.stationarity || error < *verdict.stationarity) {
        verdict.stationarity = error;
        verdict.multipliers = multipliers;
      }
      return error <= tolerance;
    };
    Values multipliers = hint.size() == c_.size() ? hint : Values(c_.size());
    for (std::size_t i = 0; i < multipliers.size(); ++i) {
      if (std::isinf(multipliers[i] > 0 ? data_.c_upper[i] : data_.c_lower[i])) multipliers[i] = 0;  // a wrong sign
    }
    if (passes_with(multipliers) || c_.empty()) return verdict;
    std::ranges::fill(multipliers, 0.0);
    if (std::isinf(largest_size(gradient_)) || !has_finite_constraints()) return verdict;

    // First with exact complementarity. Then with the room that the test leaves, since an interior-point method stops
    // where nearly active limits still carry weight: the nearest first, as many narrow ranges slow the fit. The test
    // would also let a tiny multiplier have any sign, but on a steep constraint that could cancel a gradient that is
    // not tiny.
    const double error = 0.999 * tolerance;
    for (const double near : {0.0, 1e-4, 1e-2, 0.5, infinity}) {
      fit_multipliers(pattern_, jacobian_, gradient_,
                      ranges_of(c_, data_.c_lower, data_.c_upper, {tolerance, near, error}),
                      ranges_of(x_, data_.lower, data_.upper, {tolerance, near, error, error}), multipliers);
      if (passes_with(multipliers) || *verdict.infeasibility > tolerance) break;
      if (near >= 1e-2 && *verdict.stationarity > 1e4 * tolerance) break;  // beyond hope; the threshold is arbitrary
    }
    return verdict;
  }

  /// Whether no direction reduces all violations at once, which holds at a stationary point of the violation in any
  /// norm. By Farkas's lemma there are then multipliers y of the right signs with J' y + z = 0 and violations' y = 1.
  bool is_stuck_infeasible(double tolerance) const {
    if (has_crossed_limits()) return true;
    const double worst = violation(c_, data_.c_lower, data_.c_upper);
    if (!(worst > tolerance) || !has_finite_constraints()) return false;

    // The second equation enters as one more variable.
    const double near = std::sqrt(tolerance);
    std::vector<MultiplierRange> for_constraints = ranges_of(c_, data_.c_lower, data_.c_upper, {near});
    std::vector<MultiplierRange> for_variables = ranges_of(x_, data_.lower, data_.upper, {near});
    for_variables.emplace_back();
    Sparsity pattern;
    Values entries;
    for (int i = 0; i < data_.m(); ++i) {
      for (int k = pattern_.row_start[i]; k < pattern_.row_start[i + 1]; ++k) {
        pattern.column.push_back(pattern_.column[k]);
        entries.push_back(jacobian_[k]);
      }
      pattern.column.push_back(data_.n());
      entries.push_back((c_[i] - std::clamp(c_[i], data_.c_lower[i], data_.c_upper[i])) / worst);
      pattern.row_start.push_back(pattern.entries());
    }
    Values gradient(data_.n());
    gradient.push_back(-1);
    Values y(c_.size());
    // Solvers minimize the violation less accurately than the objective, hence the square root.
    return fit_multipliers(pattern, entries, gradient, for_constraints, for_variables, y) <= std::min(near, 0.1);
  }

  /// So far out, rounding alone breaks an absolute tolerance, so feasibility is relative to the size of x.
  bool shows_unbounded(const StoppingRule& rule) const {
    const double size = largest_size(x_);
    return objective_ <= rule.unbounded_below && std::isfinite(size) &&
           infeasibility(data_, x_, c_) <= rule.tolerance * std::max(1.0, size);
  }

 private:
  /// Huge multipliers that cancel each other would round the gradient away, so the rounding errors are tracked, by
  /// Knuth's two-sum and a fused multiply-add. Small ones are left out: a solver that applies the test gets our figure.
  Values lagrangian_gradient(const Values& multipliers, double tolerance) const {
    Values sum = gradient_;
    Values lost(sum.size());
    for (int i = 0; i < pattern_.rows(); ++i) {
      for (int k = pattern_.row_start[i]; k < pattern_.row_start[i + 1]; ++k) {
        const int j = pattern_.column[k];
        const double term = jacobian_[k] * multipliers[i];
        const double before = std::exchange(sum[j], sum[j] + term);
        const double added = sum[j] - before;
        lost[j] += (before - (sum[j] - added)) + (term - added) + std::fma(jacobian_[k], multipliers[i], -term);
      }
    }
    for (std::size_t j = 0; j < sum.size(); ++j) {
      if (std::abs(lost[j]) > 0.1 * tolerance + 1e-15 * std::abs(gradient_[j])) sum[j] += lost[j];
    }
    return sum;
  }

  bool has_finite_constraints() const {
    return std::isfinite(std::max({largest_size(x_), largest_size(c_), largest_size(jacobian_)}));
  }

  bool has_crossed_limits() const {
    return !std::ranges::equal(data_.lower, data_.upper, std::less_equal()) ||
           !std::ranges::equal(data_.c_lower, data_.c_upper, std::less_equal());
  }

  const ProblemData& data_;
  const Sparsity& pattern_;
  const Values& x_;
  Values gradient_, c_, jacobian_;
  double objective_;
};

/// The status of a run whose point bears out nothing.
Status status_without_proof(Claim claim) {
  switch (claim) {
    case Claim::solved:
      return Status::false_claim;
    case Claim::iteration_limit:
      return Status::iteration_limit;
    case Claim::evaluation_error:
      return Status::evaluation_error;
    case Claim::unsupported:
      return Status::unsupported;
    default:
      return Status::stalled;
  }
}

/// Why the figures fail the test, or nothing if they pass.
std::string objection(const Verdict& verdict, double tolerance) {
  if (!std::isfinite(*verdict.objective)) return "the objective is not finite";
  if (!(*verdict.infeasibility <= tolerance)) {
    return fmt::format("infeasibility {:.3g} exceeds the tolerance", *verdict.infeasibility);
  }
  if (!(*verdict.stationarity <= tolerance)) {
    return fmt::format("stationarity {:.3g} exceeds the tolerance", *verdict.stationarity);
  }
  return "";
}

}  // namespace

Verdict judge(Problem& problem, const Solution& solution, const StoppingRule& rule) {
  const Claim claim = solution.claim;
  if (claim == Claim::unsupported) return {.status = Status::unsupported};
  if (std::ssize(solution.x) != problem.n()) {
    return {.status = status_without_proof(claim),
            .remark = fmt::format("the point has {} entries, not {}", solution.x.size(), problem.n())};
  }
  const Point point(problem, solution.x);
  Verdict verdict = point.measure(solution.multipliers, rule.tolerance);
  const std::string fault = objection(verdict, rule.tolerance);
  verdict.status = status_without_proof(claim);
  if (solution.iterations > rule.max_iterations) {
    verdict.status = Status::iteration_limit;
    verdict.remark = "the solver went past the iteration limit";
  } else if (claim == Claim::unbounded && point.shows_unbounded(rule)) {
    verdict.status = Status::unbounded;
  } else if (fault.empty()) {
    verdict.status = Status::solved;
  } else if (claim == Claim::solved) {
    verdict.remark = fault;
  } else if (claim == Claim::unbounded) {
    verdict.remark = fmt::format("the point is not a feasible one with an objective below {}", rule.unbounded_below);
  } else if (claim == Claim::infeasible && point.is_stuck_infeasible(rule.tolerance)) {
    verdict.status = Status::infeasible;
  } else if (claim == Claim::infeasible) {
    verdict.remark = *verdict.infeasibility <= rule.tolerance ? "the point is feasible"
                                                              : "the point does not minimize the violation";
  }
  return verdict;
}

}  // namespace optbench
