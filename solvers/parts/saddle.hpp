// How a solver with exact Hessians goes on from a stationary point that is no minimum.
#pragma once

#include <optional>

#include <optbench/solvers/optimality/second_order.hpp>
#include <optbench/solvers/parts/iterate.hpp>

namespace optbench {

inline bool declare_leave_saddles(Options& options) {
  return options.flag("leave-saddles", true, "go on from a stationary point if its curvature shows a lower one");
}

/// A lower point near this stationary one, with everything evaluated. Nothing if none is found, or if the run has no
/// iteration or time left to go on from there.
inline std::optional<Iterate> step_off_saddle(const Iterate& point, const Vector& multipliers, long iteration,
                                              const StoppingRule& rule, Observer& observer) {
  if (iteration >= rule.max_iterations || observer.interrupted()) return std::nullopt;
  const SecondOrder kind =
      examine_second_order(point.problem(), point.values(), view(multipliers), rule, Search::stopping);
  if (kind.lower_point.empty()) return std::nullopt;
  Iterate lower(point.problem(), as_vector(kind.lower_point));
  return lower.evaluate_all() ? std::optional(std::move(lower)) : std::nullopt;
}

}  // namespace optbench
