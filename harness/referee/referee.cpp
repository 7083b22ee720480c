#include <optbench/harness/referee/referee.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <optbench/harness/referee/beyond_the_point.hpp>
#include <optbench/harness/referee/violation_search.hpp>
#include <optbench/solvers/optimality/second_order.hpp>

namespace optbench {
namespace {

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

/// Whether the error of the referee's own differences is all that keeps the point from passing.
bool is_undecided(const Verdict& verdict, const StoppingRule& rule) {
  return verdict.doubt > 0 && std::isfinite(*verdict.objective) &&
         *verdict.infeasibility <= rule.allowed_infeasibility() &&
         !(*verdict.stationarity + verdict.doubt <= rule.tolerance) &&
         !(*verdict.stationarity - verdict.doubt > rule.tolerance);
}

/// Why the figures fail the test, or nothing if they pass.
std::string objection(const Verdict& verdict, const StoppingRule& rule) {
  if (!std::isfinite(*verdict.objective)) return "the objective is not finite";
  if (!(*verdict.infeasibility <= rule.allowed_infeasibility())) {
    return fmt::format("infeasibility {:.3g} exceeds the tolerance", *verdict.infeasibility);
  }
  if (is_undecided(verdict, rule)) {
    return fmt::format(
        "finite differences cannot reach the tolerance here: stationarity is {:.3g}, give or take {:.3g}",
        *verdict.stationarity, verdict.doubt);
  }
  if (!(*verdict.stationarity <= rule.tolerance)) {
    return fmt::format("stationarity {:.3g} exceeds the tolerance", *verdict.stationarity);
  }
  if (const double allowed = allowed_gap(*verdict.objective, rule.tolerance); !(*verdict.gap <= allowed)) {
    return fmt::format("the gap {:.3g} exceeds the {:.3g} that the tolerance allows", *verdict.gap, allowed);
  }
  return "";
}

/// Why the point does not show the problem to be locally infeasible, or nothing if it does.
std::string objection_to_infeasible(const JudgedPoint& point, double tolerance) {
  const ProblemData& data = point.problem().data();
  if (!crossed_limits(data).empty()) return "";
  const double worst = infeasibility(data, point.values().x, point.values().c);
  if (worst <= tolerance) return "the point is feasible";
  if (std::isinf(worst)) return "the constraints are not finite at the point";
  return can_lower_all_violations(point.problem(), point.values().x, tolerance)
             ? "the point does not minimize the violation"
             : "";
}

/// Whether the point fails only because no floating-point number near it could pass. The figures stay as measured, but
/// the verdict gets the multipliers that pass.
bool passes_but_for_rounding(JudgedPoint& point, Verdict& verdict, const StoppingRule& rule) {
  Verdict excused = point.excuse_rounded_constraints() ? point.measure(verdict.multipliers, Search::thorough) : verdict;
  if (!objection(excused, rule).empty()) {
    if (!std::isfinite(*excused.stationarity) || *excused.infeasibility > rule.allowed_infeasibility()) return false;
    if (!point.excuse_rounded_gradient(excused.multipliers)) return false;
    excused = point.measure(excused.multipliers, Search::none);
    if (!objection(excused, rule).empty() || is_settled(point, excused.multipliers, {}, rule) != true) return false;
  }
  verdict.multipliers = std::move(excused.multipliers);
  return true;
}

/// The verdict's figures, and in its remark why they fail. The thorough test also looks beside the point.
Verdict measure(JudgedPoint& point, const Solution& solution, const StoppingRule& rule, bool& passes) {
  // A run that was out of time has failed whatever its multipliers are.
  const bool is_thorough = solution.claim != Claim::interrupted;
  Verdict verdict = point.measure(solution.multipliers, is_thorough ? Search::thorough : Search::stopping);
  verdict.remark = objection(verdict, rule);
  passes = verdict.remark.empty();
  if (point.is_plain_system()) return verdict;
  if (!passes && is_thorough && std::isfinite(*verdict.objective) && passes_but_for_rounding(point, verdict, rule)) {
    passes = true;
    verdict.remark = "it passes as nearly as rounding allows";
  } else if (passes && *verdict.infeasibility > 1e-15) {
    // The gap is that price to first order only, which misses it where the violation has made the slope vanish.
    const double price = price_of_feasibility(point);
    passes = price <= 2 * allowed_gap(*verdict.objective, rule.tolerance);
    if (!passes) verdict.gap = price;
    if (!passes) verdict.remark = fmt::format("f is {:.3g} higher at the nearest feasible point", price);
  }
  if (const double hidden = passes ? hidden_violation(point) : 0; hidden > 0) {
    passes = false;
    verdict.infeasibility = hidden;
    verdict.remark = fmt::format("rounding hides an infeasibility of {:.3g}", hidden);
  }
  return verdict;
}

const char* word_for(std::optional<bool> finding) {
  return !finding ? "" : *finding ? "yes" : "no";
}

}  // namespace

Verdict judge(Problem& problem, const Solution& solution, const StoppingRule& rule) {
  const Claim claim = solution.claim;
  if (claim == Claim::unsupported) return {.status = Status::unsupported};
  if (std::ssize(solution.x) != problem.n()) {
    return {.status = status_without_proof(claim),
            .remark = fmt::format("the point has {} entries, not {}", solution.x.size(), problem.n())};
  }
  JudgedPoint point(problem, solution.x, rule);
  bool passes = false;
  Verdict verdict = measure(point, solution, rule, passes);
  const std::string reason = std::exchange(verdict.remark, "");
  const std::string bounded = claim == Claim::unbounded ? objection_to_unbounded(point, rule) : "";
  verdict.status = status_without_proof(claim);
  if (solution.iterations > rule.max_iterations) {
    verdict.status = Status::iteration_limit;
    verdict.remark = "the solver went past the iteration limit";
  } else if (claim == Claim::unbounded && bounded.empty()) {
    verdict.status = Status::unbounded;
  } else if (passes) {
    verdict.status = Status::solved;
    verdict.remark = reason;
  } else if (claim == Claim::solved || (claim == Claim::none && is_undecided(verdict, rule))) {
    if (is_undecided(verdict, rule)) verdict.status = Status::stalled;
    verdict.remark = reason;
  } else if (claim == Claim::unbounded) {
    verdict.remark = bounded;
  } else if (claim == Claim::infeasible) {
    verdict.remark = objection_to_infeasible(point, rule.allowed_infeasibility());
    if (verdict.remark.empty()) verdict.status = Status::infeasible;
  } else if (claim == Claim::none && solution.iterations == rule.max_iterations) {
    verdict.status = Status::iteration_limit;
  }
  if (!offers_first_derivatives(problem) && !point.is_plain_system()) {
    verdict.remark +=
        std::string(verdict.remark.empty() ? "" : "; ") + "the referee's derivatives are finite differences";
  }
  return verdict;
}

Verdict test_iterate(Problem& problem, ConstSpan x, ConstSpan hint, const StoppingRule& rule) {
  Verdict verdict = JudgedPoint(problem, x, rule).measure(hint, Search::stopping);
  if (objection(verdict, rule).empty()) verdict.status = Status::solved;
  return verdict;
}

Findings examine(Problem& problem, ConstSpan x, ConstSpan multipliers, const StoppingRule& rule,
                 const std::function<void(const Findings&)>& found) {
  if (!offers_first_derivatives(problem)) return {};  // differences of differences are too rough, and too dear
  const JudgedPoint point(problem, x, rule);
  const SecondOrder curvature =
      examine_second_order(point.problem(), point.values(), multipliers, rule, Search::thorough);
  Findings findings{word_for(curvature.holds), ""};
  if (found) found(findings);
  findings.settled = word_for(is_settled(point, multipliers, curvature.lower_point, rule));
  return findings;
}

std::string crossed_limits(const ProblemData& problem) {
  const auto among = [](const char* kind, ConstSpan lower, ConstSpan upper) -> std::string {
    const auto crossed = std::ranges::mismatch(lower, upper, std::less_equal());
    if (crossed.in1 == lower.end()) return "";
    return fmt::format("no point is feasible: {} {} (counted from 1) has the lower limit {} and the upper limit {}",
                       kind, crossed.in1 - lower.begin() + 1, *crossed.in1, *crossed.in2);
  };
  const std::string variable = among("variable", problem.lower, problem.upper);
  return variable.empty() ? among("constraint", problem.c_lower, problem.c_upper) : variable;
}

}  // namespace optbench
