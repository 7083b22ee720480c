// Fletcher and Leyffer's filter SQP. Every iterate is within the bounds.
#include <optbench/solvers/attempts/ray.hpp>
#include <optbench/solvers/families.hpp>
#include <optbench/solvers/filter_sqp/acceptance.hpp>
#include <optbench/solvers/filter_sqp/local_model.hpp>
#include <optbench/solvers/filter_sqp/restoration.hpp>
#include <optbench/solvers/interior/phase.hpp>
#include <optbench/solvers/parts/saddle.hpp>
#include <optbench/solvers/parts/stopping.hpp>

namespace optbench::sqp {
namespace {

enum class InteriorPhase { automatic, first, never };

struct FilterSqpSettings {
  double radius;  ///< at the start
  bool correction;
  bool leave_saddles;
  int restarts;
  Algebra algebra;
  InteriorPhase interior;
};

/// Whether a move changes neither f nor h noticeably.
bool is_idle(const Iterate& from, const Iterate& to, const StoppingRule& rule) {
  const bool same_h =
      std::abs(to.h - from.h) <= tuning.idle_h * from.h + tuning.idle_tolerance * rule.allowed_infeasibility();
  const bool new_f = std::abs(to.f - from.f) > tuning.idle_f * rounding_error(from.f);
  return same_h && !new_f;
}

class FilterSqpRun {
 public:
  FilterSqpRun(const Iterate& start, attempts::Course& course, const FilterSqpSettings& settings, LocalModel& model)
      : course_(course),
        rule_(course.rule),
        observer_(course.observer),
        settings_(settings),
        here_(start, rule_, model),
        acceptance_(rule_),
        ray_(start, rule_),
        most_feasible_(start),
        dead_end_(start.problem()) {}

  /// Long steps can land in a local minimum of the violation, so giving up takes a second, careful attempt.
  Solution solve(const Vector& multipliers, long first_iteration) {
    iteration_ = first_iteration;
    Iterate start = here_.point;
    Solution first = attempt(start, multipliers, 1);
    if (first.claim != Claim::infeasible && first.claim != Claim::stalled) return first;

    if (most_feasible_.h < tuning.progress * here_.point.h) start = most_feasible_;
    if (here_.point.is_feasible(rule_) && here_.point.evaluate_all()) start = here_.point;
    if (iteration_ < rule_.max_iterations) ++iteration_;
    Solution second = attempt(start, {}, tuning.caution);
    const bool given_up =
        second.claim == Claim::infeasible || second.claim == Claim::stalled || second.claim == Claim::iteration_limit;
    if (!given_up || dead_end_.h == infinity) return second;
    if (most_feasible_.is_feasible(rule_)) {
      if (second.claim != Claim::infeasible) return second;
      return {Claim::stalled, to_std(most_feasible_.x), {}, iteration_, "no way back to this feasible point was found"};
    }
    return {Claim::infeasible, to_std(dead_end_.x), {}, iteration_, "the violation has a local minimum here"};
  }

  /// Stalls at the first QP that fails, where restoration takes more than one step, or after a few iterations. It has
  /// then not reported its last iteration.
  Solution try_briefly() {
    is_brief_ = true;
    return attempt(Iterate(here_.point), {}, 1);
  }

 private:
  Solution attempt(const Iterate& start, const Vector& multipliers, double boldness) {
    here_.restart(start, multipliers, boldness * settings_.radius);
    acceptance_.restart(std::max(boldness * tuning.allowed_h, tuning.allowed_h_growth * start.h));
    idle_steps_ = 0;
    for (;; ++iteration_) {
      QpSolution solution;
      if (is_brief_ && (here_.is_restoring() || iteration_ >= tuning.easy_steps)) return finish(Claim::stalled);
      if (!is_optimal(here_.multipliers)) {
        solution = here_.solve();
        if (is_brief_ && solution.status == QpStatus::failed) return finish(Claim::stalled);
      }
      // The subproblem's multipliers are often good enough for the point at which it was posed.
      if (solution.has_step() && is_optimal(solution.multipliers)) here_.multipliers = solution.multipliers;

      const std::optional<Claim> claim = course_.report(here_.point, progress());
      if (claim == Claim::solved && leave_saddle()) continue;
      if (claim) return finish(*claim);
      if (const std::optional<Vector> far = here_.is_restoring() ? std::nullopt : ray_.follow(here_.point)) {
        return {Claim::unbounded, to_std(*far), {}, iteration_};
      }
      if (is_negligible(here_.box.reach(), here_.point.x) || idle_steps_ > tuning.most_idle_steps) {
        return finish(Claim::stalled, "the steps gain less than the rounding errors");
      }

      if (!here_.is_restoring() && !solution.has_step() && start.c.size() > 0) {
        begin_restoration();
        solution = here_.solve();
      }
      if (!solution.has_step() && observer_.interrupted()) return finish(Claim::interrupted);
      if (!here_.is_restoring()) {
        take_step(solution);
      } else if (const std::optional<Solution> failure = restore(solution)) {
        return *failure;
      }
    }
  }

  /// Moves by the step, lengthened or corrected where that helps, or else shrinks the trust region.
  void take_step(const QpSolution& solution) {
    accepted_ = false;
    if (!solution.has_step()) return here_.box.shrink();
    const Vector& d = solution.step;
    const double predicted = here_.predicted_decrease(d);
    if (std::optional<Trial> far = here_.try_extrapolated(solution); far && takes(*far, predicted)) return;

    Trial trial = here_.try_out(solution);
    if (is_worth_correcting_first(trial)) {
      std::optional<Trial> corrected = here_.try_corrected(trial, d, tuning.slight_correction);
      if (corrected && corrected->point.h < trial.point.h) trial = std::move(*corrected);
    }
    if (takes(trial, predicted)) return;
    if (settings_.correction && here_.is_worth_correcting(trial)) {
      if (std::optional<Trial> corrected = here_.try_corrected(trial, d, tuning.longest_correction)) {
        trial = std::move(*corrected);
        if (takes(trial, predicted)) return;
      }
    }
    if (!here_.learn_domain(trial.point)) here_.reject(d, predicted);
  }

  /// A correction costs a QP and the constraints' values, and often saves an iteration with all its derivatives.
  bool is_worth_correcting_first(const Trial& trial) const {
    const Iterate& point = trial.point;
    return settings_.correction && !here_.is_restoring() && point.x.size() <= tuning.dense_size && point.h < infinity &&
           !point.is_feasible(rule_);
  }

  /// Moves to the trial point if it is acceptable.
  bool takes(Trial& trial, double predicted) {
    const std::optional<double> ratio = judge(trial, predicted);
    if (!ratio) return false;
    accepted_ = true;
    idle_steps_ = is_idle(here_.point, trial.point, rule_) ? idle_steps_ + 1 : 0;
    here_.move_to(std::move(trial), *ratio);
    if (!here_.is_restoring()) note_feasibility();
    return true;
  }

  /// At a stationary point: moves to a lower one nearby, if the curvature shows the way.
  bool leave_saddle() {
    if (!settings_.leave_saddles) return false;
    std::optional<Iterate> lower = step_off_saddle(here_.point, here_.multipliers, iteration_, rule_, observer_);
    if (!lower) return false;
    here_.restart(*lower, here_.multipliers, std::max(here_.box.radius(), tuning.caution * settings_.radius));
    acceptance_.forget();
    idle_steps_ = 0;
    accepted_ = true;
    return true;
  }

  std::optional<double> judge(Trial& trial, double predicted) {
    if (trial.point.h == infinity) return std::nullopt;
    return here_.is_restoring() ? restoration_.judge(here_.point, trial.point, predicted)
                                : acceptance_.judge(here_, trial, predicted);
  }

  void begin_restoration() {
    acceptance_.remember(here_.point);
    restoration_.begin(here_.point);
    here_.minimize_violation(restoration_.weights());
  }

  /// One iteration of restoration: a step, or new weights where steps are of no use. The result, if it gives up.
  std::optional<Solution> restore(const QpSolution& solution) {
    const bool dead_end = restoration_.is_dead_end(here_, solution, rule_);
    if (!dead_end && !restoration_.is_crawling(here_.point)) {
      restoration_.count_step(here_.point);
      take_step(solution);
      try_to_end_restoration();
      return std::nullopt;
    }
    if (dead_end && here_.point.h < dead_end_.h) dead_end_ = here_.point;
    if (!restoration_.can_reweight(here_.point)) {
      return dead_end ? finish(Claim::infeasible) : finish(Claim::stalled, "the violation has ceased to fall");
    }
    restoration_.reweight(here_.point);
    here_.minimize_violation(restoration_.weights(), tuning.caution * settings_.radius);
    accepted_ = false;
    return std::nullopt;
  }

  /// It ends where the linearized constraints are consistent and the filter admits the point, or at a feasible point,
  /// which must not be lost to the filter's memory.
  void try_to_end_restoration() {
    Iterate& point = here_.point;
    const bool feasible = point.is_feasible(rule_);
    const bool consistent = feasible || (accepted_ && here_.solve_without_penalties().has_step());
    if (!consistent || !point.evaluate_objective()) return;
    const bool admitted = acceptance_.admits(point);
    if (!(admitted || feasible) || !point.differentiate()) return;
    if (!admitted) acceptance_.forget();
    note_feasibility();
    here_.minimize_objective();
  }

  void note_feasibility() {
    if (here_.point.h <= most_feasible_.h) most_feasible_ = here_.point;
  }

  bool is_optimal(const Vector& multipliers) const {
    return !here_.is_restoring() && here_.point.is_optimal(multipliers, rule_);
  }

  Progress progress() {
    const Iterate& point = here_.point;
    if (!here_.is_restoring())
      return point.progress(iteration_, here_.multipliers, rule_, here_.box.radius(), accepted_);
    return {iteration_, point.f, not_known, point.infeasibility(), here_.box.radius(), accepted_};
  }

  Solution finish(Claim claim, const char* message = "") const {
    return {claim, to_std(here_.point.x), to_std(here_.is_restoring() ? Vector() : here_.multipliers), iteration_,
            message};
  }

  attempts::Course& course_;
  const StoppingRule& rule_;
  Observer& observer_;
  const FilterSqpSettings& settings_;
  Subproblem here_;
  Acceptance acceptance_;
  Restoration restoration_;

  long iteration_ = 0;
  bool is_brief_ = false;
  bool accepted_ = true;
  int idle_steps_ = 0;  ///< in a row
  attempts::RayWatch ray_;
  Iterate most_feasible_;
  Iterate dead_end_;  ///< the best local minimizer of the violation that was met
};

bool starts_inside(const ProblemData& data, const FilterSqpSettings& settings) {
  if (settings.interior != InteriorPhase::automatic) return settings.interior == InteriorPhase::first;
  return settings.algebra != Algebra::dense &&
         (data.n() > tuning.dense_size || data.n() + data.m() > tuning.interior_size);
}

/// Where few limits are active, SQP is Newton's method, and needs half the iterations of the interior method. So it
/// opens the run, and the other phase has the start to itself as soon as a QP proves hard.
attempts::Phase after_easy_steps(attempts::Phase phase, std::shared_ptr<LocalModel> model,
                                 const FilterSqpSettings& settings) {
  phase.run = [run = std::move(phase.run), model = std::move(model), &settings](attempts::Start start,
                                                                                attempts::Course& course) {
    if (start.iteration > 0) return run(start, course);
    model->solve_only_easy(true);
    Solution end = FilterSqpRun(start.point, course, settings, *model).try_briefly();
    model->solve_only_easy(false);
    start.iteration = *end.iterations;
    return end.claim == Claim::stalled ? run(start, course) : end;
  };
  return phase;
}

/// The SQP iterations and the interior method, in the order that suits the problem. Each is there for when the other
/// fails.
std::vector<attempts::Phase> plan_phases(Problem& problem, Observer& observer, const FilterSqpSettings& settings) {
  const std::shared_ptr<Hessian> hessian = problem.make_hessian();
  const std::shared_ptr<LocalModel> model = make_local_model(problem, hessian, settings.algebra, observer);
  if (!model) return {};
  const auto run = [model, &settings](const attempts::Start& start, attempts::Course& course) {
    return FilterSqpRun(start.point, course, settings, *model).solve(start.multipliers, start.iteration);
  };
  if (settings.interior == InteriorPhase::never || hessian->form() == Hessian::Form::implicit) {
    return {{run, tuning.first_turn, tuning.longest_turn}};
  }
  const int size = std::max(problem.n() + problem.m(), 1);
  const int turn = std::clamp(tuning.turn_work / size, tuning.shortest_turn, tuning.longest_turn);
  const attempts::Phase sqp{run, size <= tuning.small_size ? tuning.first_turn : turn, turn};
  const attempts::Phase interior = interior::make_phase(hessian, settings.leave_saddles);
  if (!starts_inside(problem.data(), settings)) return {sqp, interior};
  const bool may_be_easy = settings.interior == InteriorPhase::automatic && size <= tuning.interior_size;
  return {may_be_easy ? after_easy_steps(interior, model, settings) : interior, sqp};
}

class FilterSqp final : public Solver {
 public:
  explicit FilterSqp(Options& options) {
    using enum Algebra;
    settings_.radius = options.real("radius", 10, "the first trust-region radius", Interval::positive());
    settings_.correction = options.flag("correction", true, "try second-order corrections of the steps");
    settings_.algebra = options.choice<Algebra>("algebra", "the matrices of the QP solver; auto goes by size",
                                                {{"auto", automatic}, {"dense", dense}, {"sparse", sparse}});
    settings_.interior = options.choice<InteriorPhase>(
        "interior", "start with the interior method, or never use it; auto starts with it above 100 variables",
        {{"auto", InteriorPhase::automatic}, {"true", InteriorPhase::first}, {"false", InteriorPhase::never}});
    settings_.leave_saddles = declare_leave_saddles(options);
    settings_.restarts = attempts::declare_restarts(options);
  }

  Solution solve(Problem& problem, const StoppingRule& rule, Observer& observer) const override {
    return attempts::solve(problem, rule, observer, {settings_.restarts, starts_inside(problem.data(), settings_)},
                           [&](Problem& posed) { return plan_phases(posed, observer, settings_); });
  }

 private:
  FilterSqpSettings settings_{};
};

}  // namespace
}  // namespace optbench::sqp

void optbench::add_filter_sqp_solvers(SolverCatalog& catalog) {
  catalog.add({"filter-sqp", "trust-region filter SQP with exact Hessians, for any problem, small or large and sparse",
               from_options<sqp::FilterSqp>});
}
