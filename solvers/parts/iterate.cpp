#include <optbench/solvers/parts/iterate.hpp>

#include <optbench/solvers/linalg/vector_kernels.hpp>
#include <optbench/solvers/optimality.hpp>

namespace optbench {

Iterate::Iterate(Problem& problem) : problem_(problem), bounded_(problem.data().has_bounds()) {
  current_.x = as_vector(problem.data().x0);
  project(current_.x);
  current_.g.resize(problem.n());
  trial_.x.resize(problem.n());
  trial_.g.resize(problem.n());
  evaluate_with_gradient(current_);
  measure_stationarity();
}

double Iterate::noise() const {
  // Even a small f may be a sum of n terms of order one that cancel. The factor is arbitrary; too large a value only
  // costs a gradient now and then.
  return 100 * std::numeric_limits<double>::epsilon() * std::max<double>(problem_.n(), std::abs(f()));
}

bool Iterate::try_step(double length, const Vector& direction, bool with_gradient) {
  if (!kernels::advance(view(x()), length, view(direction), view(trial_.x))) return false;
  project(trial_.x);
  trial_.g_max.reset();
  if (with_gradient) {
    evaluate_with_gradient(trial_);
  } else {
    trial_.f = problem_.objective(view(trial_.x));
  }
  return true;
}

double Iterate::decrease(double expected) {
  if (!std::isfinite(trial_.f)) return -infinity;
  const double measured = f() - trial_.f;
  const bool plausible = 0.1 * expected < measured && measured < 2 * expected;
  if (plausible || expected > noise() || std::abs(measured) > noise()) return measured;
  // The trapezoidal rule is exact for a quadratic, and its rounding error shrinks with the step. Hager and Zhang's
  // approximate Wolfe conditions rest on the same idea.
  return trial_gradient_is_finite() ? (g() + trial_.g).dot(x() - trial_.x) / 2 : -infinity;
}

const Vector& Iterate::trial_gradient() {
  if (!trial_.g_max) {
    problem_.gradient(view(trial_.x), view(trial_.g));
    trial_.g_max = kernels::max_norm(view(trial_.g));
  }
  return trial_.g;
}

bool Iterate::trial_gradient_is_finite() {
  trial_gradient();
  return !trial_failed();
}

bool Iterate::trial_failed() const {
  return !std::isfinite(trial_.f) || !std::isfinite(trial_.g_max.value_or(0));
}

void Iterate::secant_pair(Vector& s, Vector& y) {
  s = trial_.x - x();
  y = trial_gradient() - g();
}

void Iterate::accept() {
  trial_gradient();
  std::swap(current_, trial_);
  measure_stationarity();
}

void Iterate::project(Vector& x) const {
  if (bounded_) x = x.cwiseMax(as_vector(problem_.data().lower)).cwiseMin(as_vector(problem_.data().upper));
}

void Iterate::evaluate_with_gradient(Point& point) {
  point.f = problem_.objective_and_gradient(view(point.x), view(point.g));
  point.g_max = kernels::max_norm(view(point.g));
}

void Iterate::measure_stationarity() {
  stationarity_ = bounded_ ? optbench::stationarity(problem_.data(), view(x()), view(g())) : *current_.g_max;
}

long Monitor::declare_patience(Options& options) {
  return options.integer("patience", 200,
                         "stall after this many steps that change f only by rounding error and bring neither a "
                         "lower f nor a lower gradient",
                         1);
}

std::optional<Solution> Monitor::check(double step, bool accepted) {
  ++iterations_;
  const bool go_on = observer_.report({iterations_, iterate_.f(), iterate_.stationarity(), 0, step, accepted});
  if (!std::isfinite(iterate_.f()) || !std::isfinite(iterate_.stationarity())) {
    return stop(Claim::evaluation_error, "f or its gradient is not finite at the start");
  }
  if (iterate_.stationarity() <= rule_.tolerance) return stop(Claim::solved);
  if (!go_on) return stop(Claim::interrupted);
  if (iterate_.f() < rule_.unbounded_below) return stop(Claim::unbounded);
  if (iterations_ >= rule_.max_iterations) return stop(Claim::iteration_limit);
  if (accepted && idles()) return stop(Claim::stalled, "no progress beyond rounding error");
  return std::nullopt;
}

Solution Monitor::stop(Claim claim, std::string message) const {
  return {.claim = claim, .x = to_std(iterate_.x()), .iterations = iterations_, .message = std::move(message)};
}

Solution Monitor::stop_without_step() const {
  return iterate_.trial_failed() ? stop(Claim::evaluation_error, "f or its gradient is not finite at the shortest step")
                                 : stop(Claim::stalled, "no step that changes x is acceptable");
}

bool Monitor::idles() {
  if (iterate_.f() < lowest_f_ || iterate_.stationarity() < lowest_stationarity_) {
    idle_ = 0;
  } else if (std::abs(iterate_.f() - previous_f_) <= iterate_.noise()) {
    ++idle_;
  }
  previous_f_ = iterate_.f();
  lowest_f_ = std::min(lowest_f_, iterate_.f());
  lowest_stationarity_ = std::min(lowest_stationarity_, iterate_.stationarity());
  return idle_ >= patience_;
}

}  // namespace optbench
