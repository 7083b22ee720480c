// Fletcher and Leyffer, Math. Program. 91 (2002), with the acceptance test of Fletcher, Leyffer and Toint, SIAM J.
// Optim. 13 (2002). Restoration is Fletcher's Sl1QP method on the violation h alone. Every iterate is within bounds.
#include <optbench/solvers/filter_sqp/filter_sqp.hpp>

#include <algorithm>
#include <cmath>

#include <optbench/solvers/parts/filter.hpp>
#include <optbench/solvers/parts/stopping.hpp>

namespace optbench::sqp {
namespace {

// One set of values for all problems, chosen by trial on the Hock-Schittkowski and small CUTEst problems.
constexpr double filter_margin = 1e-4;
constexpr double switching_factor = 1e-4;  // a step is meant to reduce f if it predicts more than this times h^2
constexpr double sufficient_ratio = 0.1;   // of the actual to the predicted decrease
constexpr double good_ratio = 0.5;         // above it the trust region may grow
constexpr double growth = 2;
constexpr double shrinkage = 0.35;
constexpr double relative_width = 0.1;  // the trust region is wider for a variable above 1 / relative_width in size
constexpr double allowed_h = 10;  // no iterate has a violation above this, or above allowed_h_growth times the first
constexpr double allowed_h_growth = 1.25;
constexpr double caution = 0.03;  // what a second attempt makes of the first radius and allowed_h

constexpr double damping_share = 0.4;  // after a rejection, damping costs that step half this share of its gain
constexpr double damping_decay = 0.1;
constexpr int most_idle_steps = 30;
constexpr int most_reweightings = 3;

/// A point that a subproblem proposes.
struct Trial {
  Iterate point;
  QpSolution solution;
  double ratio = 0;
};

class FilterSqpRun {
 public:
  FilterSqpRun(Problem& problem, const StoppingRule& rule, Observer& observer, const FilterSqpSettings& settings,
               LocalModel& model)
      : problem_(problem), rule_(rule), observer_(observer), settings_(settings), model_(model) {}

  Solution solve() {
    Iterate start(problem_, as_vector(problem_.data().x0));
    if (!start.is_usable_start(problem_)) return {Claim::evaluation_error, to_std(start.x), {}, 0, unusable_start};
    most_feasible_ = start;
    Solution first = iterate_from(start, 1);
    if (first.claim != Claim::infeasible && first.claim != Claim::stalled) return first;

    // Long steps can land in a local minimum of the violation, so the verdict needs a second, careful attempt.
    const double first_h = current_.h;
    if (most_feasible_.h < 0.99 * first_h) start = most_feasible_;
    if (is_feasible() && current_.is_usable_start(problem_)) start = current_;
    ++iteration_;
    Solution second = iterate_from(start, caution);
    first.iterations = second.iterations;
    return (second.claim == Claim::infeasible || second.claim == Claim::stalled) && current_.h > first_h ? first
                                                                                                         : second;
  }

 private:
  Solution iterate_from(const Iterate& start, double boldness) {
    current_ = start;
    radius_ = boldness * settings_.radius;
    largest_h_ = std::max(boldness * allowed_h, allowed_h_growth * start.h);
    idle_steps_ = 0;
    filter_.clear();
    enter_phase(Phase::optimality);
    for (;; ++iteration_) {
      if (const std::optional<Claim> claim = report_and_test(progress(), rule_, observer_)) return finish(*claim);
      if (is_negligible(radius_ * widths(), current_.x))
        return finish(Claim::stalled, "the trust region has shrunk to rounding level");

      if (idle_steps_ > most_idle_steps) return finish(Claim::stalled, "the steps gain less than the rounding errors");

      if (phase_ == Phase::optimality) {
        const Qp qp = subproblem();
        const QpSolution solution = solve_qp(qp, guess_);
        if (solution.has_step()) {
          if (shows_optimality(solution.multipliers)) return finish(Claim::solved);
          take_step(qp, solution);
          continue;
        }
        filter_.add({current_.h, current_.f});
        enter_phase(Phase::restoration);
      }

      const Qp qp = subproblem();
      const QpSolution solution = solve_qp(qp, guess_);
      if (shows_infeasibility(qp, solution)) {
        if (reweight()) continue;
        return finish(Claim::infeasible, "the violation has a local minimum here");
      }
      take_step(qp, solution);
      if (is_restored()) enter_phase(Phase::optimality);
    }
  }

  enum class Phase { optimality, restoration };

  void enter_phase(Phase phase) {
    phase_ = phase;
    damping_ = 0;
    multipliers_.setZero(problem_.m());
    weights_.setOnes(problem_.m());
    if (phase == Phase::restoration) multipliers_ = current_.residual(problem_).cwiseSign();
    guess_.clear();
    model_is_current_ = false;
  }

  LocalModel& model() {
    if (!model_is_current_) model_.update(current_, phase_ == Phase::optimality ? 1 : 0, multipliers_);
    model_is_current_ = true;

    return model_;
  }

  QpSolution solve_qp(const Qp& qp, const ActiveSet& guess) {
    return model().solve(qp, damping_ * widths().cwiseAbs2().cwiseInverse(), guess);
  }

  /// The trust region is the box |d| <= radius * widths().
  Vector widths() const { return (relative_width * current_.x.cwiseAbs()).cwiseMax(1); }
  double length(const Vector& d) const { return largest_magnitude(d.cwiseQuotient(widths())); }

  Qp subproblem() const {
    Qp qp = current_.linearize(problem_, rule_);
    const Vector reach = radius_ * widths();
    qp.lower = qp.lower.cwiseMax(-reach);
    qp.upper = qp.upper.cwiseMin(reach);
    if (phase_ == Phase::restoration) {
      qp.gradient.setZero();
      qp.penalties = weights_;
    }
    return qp;
  }

  /// The decrease of f, or in restoration of h, that the model expects of a step.
  double predicted_decrease(const Qp& qp, const Vector& d) {
    const double decrease = -qp.gradient.dot(d) - model().curvature(d) / 2;
    if (!qp.elastic()) return decrease;
    return decrease + weighted_h(current_) - penalty_term(qp, current_.jacobian_times(problem_, d));
  }

  /// Moves by the step or its second-order correction, or else shrinks the trust region.
  void take_step(const Qp& qp, const QpSolution& solution) {
    if (!solution.has_step()) return reject(radius_);
    const Vector& d = solution.step;
    const double predicted = predicted_decrease(qp, d);
    Trial trial{Iterate(problem_, current_.x + d), solution};
    if (is_acceptable(trial, predicted)) return accept(std::move(trial));

    const double h = trial.point.h;
    if (settings_.correction && h < infinity && h > std::max(current_.h / 10, qp.row_tolerance)) {
      trial.solution = solve_qp(second_order_correction(problem_, qp, current_, trial.point), solution.active);
      if (trial.solution.has_step() && (trial.solution.step - d).norm() <= d.norm() / 2) {
        trial.point = Iterate(problem_, current_.x + trial.solution.step);
        if (is_acceptable(trial, predicted)) return accept(std::move(trial));
      }
    }
    // In a box, a step goes all the way along directions that gain next to nothing. Damping holds those back.
    if (predicted > 0)
      damping_ = std::max(2 * damping_, damping_share * predicted / d.cwiseQuotient(widths()).squaredNorm());
    reject(length(d));
  }

  /// It leaves an acceptable point differentiated, and the filter ready for the move to it.
  bool is_acceptable(Trial& trial, double predicted) {
    Iterate& point = trial.point;
    if (phase_ == Phase::restoration) {
      const double before = weighted_h(current_);
      trial.ratio = (before - weighted_h(point) + rounding_error(before)) / predicted;
      return predicted > 0 && trial.ratio >= sufficient_ratio && point.differentiate_constraints(problem_);
    }
    if (point.h > largest_h_ || !point.evaluate_objective(problem_)) return false;
    const FilterPair here{current_.h, current_.f};
    const FilterPair there{point.h, point.f - rounding_error(point.f)};
    const bool for_objective = predicted > switching_factor * here.h * here.h;
    trial.ratio = for_objective ? (here.f - there.f) / predicted : here.h > 0 ? 1 : 0;
    if (trial.ratio < sufficient_ratio || !filter_.accepts(there, here)) return improves_within_noise(trial);
    if (!point.differentiate(problem_)) return false;
    if (!for_objective) filter_.add(here);
    return true;
  }

  /// Close to a solution the changes in f and h can drown in rounding errors, while those of the gradients do not.
  bool improves_within_noise(Trial& trial) {
    Iterate& point = trial.point;
    const Vector& multipliers = trial.solution.multipliers;
    const double noise = 1e-10 * (1 + std::abs(current_.f)) + largest_magnitude(multipliers) * (current_.h + point.h);
    if (point.infeasibility(problem_) > rule_.tolerance || point.f > current_.f + noise) return false;
    const double error = std::max(current_.infeasibility(problem_), current_.stationarity(problem_, multipliers_));
    return point.differentiate(problem_) && point.stationarity(problem_, multipliers) < error / 2;
  }

  void accept(Trial trial) {
    if (trial.ratio > good_ratio) damping_ *= damping_decay;
    if (trial.ratio > good_ratio && length(trial.solution.step) > 0.99 * radius_) radius_ *= growth;
    const bool idle = std::abs(trial.point.h - current_.h) <= 1e-14 * current_.h + 1e-4 * rule_.tolerance &&
                      !(std::abs(trial.point.f - current_.f) > 10 * rounding_error(current_.f));
    idle_steps_ = idle ? idle_steps_ + 1 : 0;
    current_ = std::move(trial.point);
    multipliers_ = std::move(trial.solution.multipliers);
    guess_ = std::move(trial.solution.active);
    // A side of the trust region is no constraint of the next subproblem.
    const ProblemData& data = problem_.data();
    for (int j = 0; j < problem_.n(); ++j) {
      const double gap = std::min(current_.x[j] - data.lower[j], data.upper[j] - current_.x[j]);
      if (gap > 1e-9 * (1 + std::abs(current_.x[j]))) guess_[problem_.m() + j] = Side::inside;
    }
    if (phase_ == Phase::optimality && current_.h <= most_feasible_.h) most_feasible_ = current_;
    model_is_current_ = false;
    accepted_ = true;
  }

  void reject(double length) {
    radius_ = shrinkage * std::min(radius_, length);
    accepted_ = false;
  }

  /// Restoration ends where the linearized constraints are consistent and the filter accepts the point, or at a
  /// feasible point, which must not be lost to the filter's memory.
  bool is_restored() {
    if (!is_feasible()) {
      if (!accepted_) return false;
      Qp qp = subproblem();
      qp.penalties = Vector();
      if (!solve_qp(qp, guess_).has_step()) return false;
    }
    if (!current_.evaluate_objective(problem_)) return false;
    const bool acceptable = filter_.accepts({current_.h, current_.f});
    if (!(acceptable || is_feasible()) || !current_.differentiate(problem_)) return false;
    if (!acceptable) filter_.clear();
    return true;
  }

  /// The subproblem's multipliers are often good enough for the point at which it was posed.
  bool shows_optimality(const Vector& multipliers) {
    if (!is_feasible() || current_.stationarity(problem_, multipliers) > rule_.tolerance) return false;
    multipliers_ = multipliers;
    return true;
  }

  /// The test on the predicted decrease keeps a saddle point of the violation from passing.
  bool shows_infeasibility(const Qp& qp, const QpSolution& solution) {
    return solution.has_step() && !is_feasible() &&
           predicted_decrease(qp, solution.step) <= rule_.tolerance * weighted_h(current_) &&
           current_.stationarity_of_violation(problem_, weights_, solution.multipliers) <= rule_.tolerance;
  }

  /// A minimizer of the sum of violations often meets some constraints at the cost of others, and is none once the
  /// broken ones weigh more. False when that has been tried often enough; the iterate is then the best such point.
  bool reweight() {
    if (current_.h < dead_end_.h) dead_end_ = current_;
    if (++reweightings_ > most_reweightings) {
      current_ = dead_end_;
      return false;
    }
    const Vector r = current_.residual(problem_);
    weights_.array() *= 1 + 9 * r.array().abs() / largest_magnitude(r);
    multipliers_ = weights_.cwiseProduct(r.cwiseSign());
    radius_ = std::max(radius_, caution * settings_.radius);
    model_is_current_ = false;
    return true;
  }

  double weighted_h(const Iterate& point) const { return weights_.dot(point.residual(problem_).cwiseAbs()); }
  bool is_feasible() const { return current_.infeasibility(problem_) <= rule_.tolerance; }

  Progress progress() const {
    const double stationarity = phase_ == Phase::optimality ? current_.stationarity(problem_, multipliers_) : not_known;
    return {iteration_, current_.f, stationarity, current_.infeasibility(problem_), radius_, accepted_};
  }

  Solution finish(Claim claim, const char* message = "") const {
    return {claim, to_std(current_.x), to_std(phase_ == Phase::optimality ? multipliers_ : Vector()), iteration_,
            message};
  }

  Problem& problem_;
  const StoppingRule& rule_;
  Observer& observer_;
  const FilterSqpSettings& settings_;
  LocalModel& model_;

  Phase phase_ = Phase::optimality;
  Iterate current_, most_feasible_;
  Iterate dead_end_;  ///< the best local minimizer of the violation that was met
  Vector weights_;    ///< of the constraints, in restoration
  int reweightings_ = 0;
  int idle_steps_ = 0;  ///< in a row that changed neither f nor h noticeably
  Vector multipliers_;  ///< in restoration, those of the violation
  ActiveSet guess_;
  Filter filter_{filter_margin};
  double radius_ = 0;
  double damping_ = 0;  ///< a Levenberg-Marquardt term in the subproblem's Hessian
  double largest_h_ = infinity;
  long iteration_ = 0;
  bool model_is_current_ = false;
  bool accepted_ = true;
};

}  // namespace

Solution solve_by_filter_sqp(Problem& problem, const StoppingRule& rule, Observer& observer,
                             const FilterSqpSettings& settings) {
  const std::unique_ptr<LocalModel> model = make_local_model(problem, settings.algebra, observer);
  if (!model) return {Claim::unsupported, problem.data().x0, {}, 0, "too large for the dense matrices that it needs"};
  return FilterSqpRun(problem, rule, observer, settings, *model).solve();
}

}  // namespace optbench::sqp
