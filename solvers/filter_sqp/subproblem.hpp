// Where filter-sqp stands, and the trust-region QP that it poses there: for f, or in restoration for the violation.
#pragma once

#include <optbench/solvers/filter_sqp/domain.hpp>
#include <optbench/solvers/filter_sqp/local_model.hpp>
#include <optbench/solvers/filter_sqp/trust_box.hpp>

namespace optbench::sqp {

/// A point that a subproblem proposes.
struct Trial {
  Iterate point;
  QpSolution solution;
  bool is_extrapolated = false;
};

class Subproblem {
 public:
  Subproblem(Iterate start, const StoppingRule& rule, LocalModel& model)
      : point(std::move(start)), rule_(rule), model_(model) {}

  Iterate point;
  Vector multipliers;  ///< in restoration, those of the violation
  TrustBox box;

  bool is_restoring() const { return weights_.size() > 0; }
  /// The multipliers may be empty.
  void restart(const Iterate& start, Vector first_multipliers, double radius) {
    point = start;
    box = TrustBox(start.x, radius);
    guess_.clear();
    minimize_objective();
    if (first_multipliers.size() > 0) multipliers = std::move(first_multipliers);
  }
  void minimize_objective() { aim({}, Vector::Zero(point.c.size()), 0); }
  void minimize_violation(const Vector& weights, double least_radius = 0) {
    aim(weights, weights.cwiseProduct(point.r.cwiseSign()), least_radius);
  }

  QpSolution solve() { return solve(program(weights_), guess_); }
  /// In restoration: with linearized constraints that must hold.
  QpSolution solve_without_penalties() { return solve(program({}), guess_); }
  /// Evaluates the constraints at the end of the step.
  Trial try_out(const QpSolution& solution) const { return {{point.problem(), point.x + solution.step}, solution}; }
  /// The second-order correction of a trial point, unless it is further than `reach` from the step d.
  std::optional<Trial> try_corrected(const Trial& trial, const Vector& d, double reach) {
    const QpSolution corrected =
        solve(second_order_correction(program(weights_), point, trial.point), trial.solution.active);
    if (!corrected.has_step() || !((corrected.step - d).norm() <= reach * d.norm())) return std::nullopt;
    return try_out(corrected);
  }
  /// Towards a singular solution, Newton's steps are parallel and shrink at a fixed rate: 1/2 for a double root, and
  /// 2/3 for the minimum of x^4. If this step and the last look like that, it tries the sum of all that would follow.
  std::optional<Trial> try_extrapolated(QpSolution solution) const {
    Vector& d = solution.step;
    if (last_step_.size() == 0 || is_restoring()) return std::nullopt;
    const double overlap = d.dot(last_step_), rate = overlap / last_step_.squaredNorm();
    const bool parallel = overlap > tuning.parallel * d.norm() * last_step_.norm();
    if (!parallel || rate < tuning.least_rate || rate > tuning.most_rate) return std::nullopt;
    const Qp qp = program({});
    const Vector sum = d / (1 - rate);
    d = sum.cwiseMax(qp.lower).cwiseMin(qp.upper);
    if (!((d - sum).norm() <= tuning.most_cut * sum.norm())) return std::nullopt;
    Iterate end(point.problem(), point.x + d);
    return Trial{std::move(end), std::move(solution), true};
  }
  bool is_worth_correcting(const Trial& trial) const {
    const double h = trial.point.h;
    return h < infinity && h > std::max(point.h / tuning.correction_cut, row_tolerance(rule_));
  }

  /// The decrease of f, or of the weighted violation, that the model last solved expects of a step.
  double predicted_decrease(const Vector& d) const {
    const double bend = model_.curvature(d) / 2;
    if (!is_restoring()) return -point.g.dot(d) - bend;
    return weights_.dot(point.r.cwiseAbs()) - bend - penalty_term(program(weights_), point.jacobian_times(d));
  }

  void reject(const Vector& d, double predicted) {
    box.reject(d, predicted);
    last_step_ = {};
  }

  /// After a rejection. True if it has learnt of a limit for later steps, so that the trust region may stay.
  bool learn_domain(Iterate& trial) { return domain_.learn(point, trial); }

  void move_to(Trial trial, double ratio) {
    point = std::move(trial.point);
    domain_.forget_guesses_at(point.x);
    multipliers = std::move(trial.solution.multipliers);
    box.accept(trial.solution.step, ratio, point.x);
    last_step_ = trial.is_extrapolated ? Vector() : trial.solution.step;
    model_is_current_ = false;
    guess_ = std::move(trial.solution.active);
    // A side of the trust region is no constraint of the next subproblem.
    const ProblemData& data = point.problem().data();
    for (int j = 0; j < data.n(); ++j) {
      const double gap = std::min(point.x[j] - data.lower[j], data.upper[j] - point.x[j]);
      if (gap > tuning.bound_gap * (1 + std::abs(point.x[j]))) guess_[data.m() + j] = Side::inside;
    }
  }

 private:
  void aim(const Vector& weights, const Vector& first_multipliers, double least_radius) {
    if (weights.size() != weights_.size()) guess_.clear();  // it is of no use in the other phase
    weights_ = weights;
    multipliers = first_multipliers;
    box.relax(least_radius);
    last_step_ = {};
    model_is_current_ = false;
  }

  Qp program(const Vector& penalties) const {
    Qp qp = linearize(point, rule_);
    domain_.narrow(point.x, qp);
    qp.lower = qp.lower.cwiseMax(-box.reach());
    qp.upper = qp.upper.cwiseMin(box.reach());
    qp.penalties = penalties;
    if (is_restoring()) qp.gradient.setZero();
    return qp;
  }

  QpSolution solve(const Qp& qp, const ActiveSet& guess) {
    if (!model_is_current_) model_.update(point, is_restoring() ? 0 : 1, multipliers);
    model_is_current_ = true;
    return model_.solve(qp, box.damping(), guess);
  }

  const StoppingRule& rule_;
  LocalModel& model_;
  bool model_is_current_ = false;
  Vector weights_;    ///< of the violations; empty while it minimizes f
  Vector last_step_;  ///< if it was the QP's, and nothing has happened since
  ActiveSet guess_;
  Domain domain_;
};

}  // namespace optbench::sqp
