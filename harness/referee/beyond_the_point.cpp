#include <optbench/harness/referee/beyond_the_point.hpp>

#include <fmt/core.h>

#include <optbench/harness/referee/lower_point.hpp>

namespace optbench {
namespace {

// Arbitrary. Distances are relative to the size of x.
constexpr double beside = 2e-3;  // x^2 = 0 holds to 1e-6 at half this distance
constexpr double bottomless = -1e300, horizon = 1e40;

/// So far out, rounding hides what the constraints say, and even that they contradict each other. This is a point
/// near x, or else further in along its ray, that is feasible without any such excuse.
std::optional<Vector> truly_feasible_point(Problem& problem, Vector x, double tolerance, Projection& project) {
  const auto near = [&](const Vector& guess) -> std::optional<Vector> {
    const std::optional<Vector> feasible = project(guess, 60);
    if (!feasible) return std::nullopt;
    const ScaledRows rows(problem, *feasible);
    const bool holds =
        largest_magnitude(rows.rounding) <= tolerance ||
        (largest_magnitude(guess) <= 1 && infeasibility(problem.data(), view(*feasible), view(rows.c)) <= tolerance);
    return holds ? feasible : std::nullopt;
  };
  constexpr double shrinking = 1e4;
  if (std::optional<Vector> found = near(x)) return found;
  while (largest_magnitude(x) > 1) {
    std::optional<Vector> found = near(x /= shrinking);
    if (!found) continue;
    // The further out it is, the less likely to lie in the valley of a local minimum.
    for (const double factor : {1e3, 1e2, 1e1}) {
      if (std::optional<Vector> further = near(factor * x)) return further;
    }
    return found;
  }
  return project(as_vector(problem.data().x0), 60);
}

}  // namespace

double price_of_feasibility(const JudgedPoint& point) {
  const FirstOrderPoint at = point.values();
  Problem& problem = point.problem();
  Work work{1e9};
  const Vector x = as_vector(at.x);
  const std::optional<Vector> feasible = Projection(problem, work)(x);
  if (!feasible || largest_magnitude((*feasible - x).cwiseQuotient(sizes_of(x))) > beside) return 0;
  return std::fmax(problem.objective(view(*feasible)) - at.objective, 0);
}

double hidden_violation(const JudgedPoint& point) {
  constexpr double negligible = 1e-3;  // as for the violations that rounding excuses
  const FirstOrderPoint at = point.values();
  const ProblemData& data = point.problem().data();
  const Sparsity& pattern = point.problem().jacobian_pattern();
  std::optional<ScaledRows> start;
  double worst = 0;
  for (int i = 0; i < data.m(); ++i) {
    const int first = pattern.row_start[i], last = pattern.row_start[i + 1];
    double rounding = 0;
    for (int k = first; k < last; ++k) rounding += 2e-15 * std::abs(at.jacobian[k] * at.x[pattern.column[k]]);
    if (!(rounding > negligible)) continue;
    if (!start) start.emplace(point.problem(), as_vector(data.x0));
    // The value that follows from the start's, with every rounding error carried along.
    double sum = 0, rest = start->c[i];
    bool is_linear = true;
    for (int k = first; k < last; ++k) {
      const double slope = at.jacobian[k], x = at.x[pattern.column[k]], term = slope * x, next = sum + term;
      const double lost = std::abs(sum) > std::abs(term) ? (sum - next) + term : (term - next) + sum;
      rest += lost + std::fma(slope, x, -term) - slope * data.x0[pattern.column[k]];
      sum = next;
      is_linear = is_linear && slope / start->slopes[i] == start->entries[k];
    }
    const double violation = std::max((data.c_lower[i] - sum) - rest, (sum - data.c_upper[i]) + rest);
    const double constant = std::min(std::abs(start->c[i] - data.c_lower[i]), std::abs(start->c[i] - data.c_upper[i]));
    if (is_linear && std::abs(sum + rest - at.c[i]) <= rounding &&
        violation > std::max(negligible, 1e-6 * constant) + start->rounding[i])
      worst = std::max(worst, violation);
  }
  return worst;
}

std::optional<bool> is_settled(const JudgedPoint& point, ConstSpan multipliers, ConstSpan lower_point,
                               const StoppingRule& rule) {
  const FirstOrderPoint at = point.values();
  Work work;
  Projection project(point.problem(), work);
  if (project.is_further_than(std::max(beside, 2 * std::sqrt(rule.allowed_infeasibility())), as_vector(at.x)))
    return false;
  project.tolerate(as_vector(at.c));
  // Whatever the study's tolerance, this is the difference by which optbench tells two objectives apart.
  const double goal = at.objective - allowed_gap(at.objective, StoppingRule().tolerance);
  for (const ConstSpan start : {lower_point, at.x}) {
    const std::optional<Vector> x = start.empty() ? std::nullopt : project(as_vector(start));
    if (!x) continue;
    const Descended end = descend(point.problem(), *x, as_vector(multipliers), goal, infinity, project, work);
    if (end == Descended::to_goal) return false;
    if (start.data() == at.x.data() && end == Descended::to_rest) return true;
  }
  return std::nullopt;
}

std::string objection_to_unbounded(const JudgedPoint& point, const StoppingRule& rule) {
  const FirstOrderPoint at = point.values();
  if (!(at.objective <= rule.unbounded_below) || !as_vector(at.x).allFinite()) {
    return fmt::format("the point is not one with an objective below {}", rule.unbounded_below);
  }
  Problem& problem = point.problem();
  Work work{2e10};
  Projection project(problem, work);
  const std::optional<Vector> start =
      truly_feasible_point(problem, as_vector(at.x), rule.allowed_infeasibility(), project);
  Vector c(problem.m());
  if (start && problem.m() > 0) problem.constraints(view(*start), view(c));
  if (!start || infeasibility(problem.data(), view(*start), view(c)) > rule.allowed_infeasibility()) {
    return "the referee finds no point that is feasible other than by rounding";
  }
  const Descended end = descend(problem, *start, Vector::Zero(problem.m()), bottomless, horizon, project, work);
  if (end == Descended::to_goal) return "";
  return end == Descended::to_rest ? "the referee follows f down to a point from which it finds no way on"
                                   : "the referee cannot follow f down any further";
}

}  // namespace optbench
