#include <optbench/solvers/optimality/first_order.hpp>

#include <limits>
#include <numeric>

namespace optbench {
namespace {

// Arbitrary.
constexpr double touching = 1e-6;            // a variable this near to a bound can rest on it
constexpr double mere_rounding = 1e-14;      // a violation that says nothing of the distance to the constraint
constexpr double trusted_cancellation = 16;  // forces up to this many times the gradient are summed at face value

/// For each variable, the largest entry of the gradient among those that a chain of constraints links it to. A slope
/// that a bound takes up bears on no other variable, so a costly variable at rest earns the others no allowance.
std::vector<double> steepness_around(const ProblemData& data, const Sparsity& pattern, const FirstOrderPoint& point) {
  std::vector<int> parent(data.n());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&parent](int j) {
    while (parent[j] != j) j = parent[j] = parent[parent[j]];
    return j;
  };
  for (int i = 0; i < pattern.rows(); ++i) {
    const int first = pattern.row_start[i], end = pattern.row_start[i + 1];
    if (first == end) continue;
    const int joint = root(pattern.column[first]);
    for (int k = first + 1; k < end; ++k) parent[root(pattern.column[k])] = joint;
  }
  std::vector<double> steepness(data.n());
  for (int j = 0; j < data.n(); ++j) {
    const double room = point.gradient[j] > 0 ? point.x[j] - data.lower[j] : data.upper[j] - point.x[j];
    if (room > touching) steepness[root(j)] = std::max(steepness[root(j)], std::abs(point.gradient[j]));
  }
  for (int j = 0; j < data.n(); ++j) steepness[j] = steepness[root(j)];
  return steepness;
}

Limits bounds_of(const ProblemData& data, int j, double x, double steepness) {
  return {std::abs(x - data.lower[j]), std::abs(data.upper[j] - x), 1, steepness, true, std::max(1.0, std::abs(x))};
}

/// Adds up the errors and gaps of the limits.
struct Tally {
  double largest = 0, squares = 0, gap = 0;

  void add(double error, double product) {
    largest = std::max(largest, error);
    squares += error * error;
    gap += product;
  }

  Stationarity result(double objective, Norm norm, std::vector<double> multipliers) const {
    const double stationarity = norm == Norm::max ? largest : std::max(largest, std::sqrt(squares));
    return {std::max(stationarity, gap / allowed_gap(objective, 1)), std::move(multipliers), stationarity, gap};
  }
};

}  // namespace

Stationarity errors_within_bounds(const ProblemData& data, const FirstOrderPoint& point, Norm norm) {
  Tally tally;
  for (int j = 0; j < data.n(); ++j) {
    const double x = point.x[j], multiplier = -point.gradient[j];
    if (!std::isfinite(multiplier) || !std::isfinite(x)) return {};
    tally.add(complementarity_error(multiplier, x, data.lower[j], data.upper[j]),
              bounds_of(data, j, x, 0).gap(multiplier));
  }
  return tally.result(point.objective, norm, {});
}

double Limits::gap(double multiplier) const {
  const double distance = multiplier > 0 ? to_upper : to_lower;
  return std::isinf(distance) ? 0 : std::abs(multiplier) * std::min(distance, reach);
}

double Limits::error(double multiplier) const {
  const double size = std::abs(multiplier);
  const double distance = multiplier > 0 ? to_upper : to_lower;
  if (size == 0 || (of_variable && std::isinf(distance))) return size;
  return size * distance / std::max({1.0, of_variable ? distance : 0, std::min(size * slope, steepness)});
}

MultiplierRange Limits::range(double allowed) const {
  const auto most = [&](double distance) {
    if (std::isinf(distance)) return of_variable ? allowed : 0;
    if (distance == 0) return infinity;
    // While the force grows from 1 to the steepness, the error stays at distance / slope.
    const double allowance = distance <= allowed * slope ? steepness : 0;
    return allowed * std::max({1.0, of_variable ? distance : 0, allowance}) / distance;
  };
  return {-most(to_lower), most(to_upper)};
}

FirstOrderError::FirstOrderError(Problem& problem, const FirstOrderPoint& point, Norm norm)
    : pattern_(problem.jacobian_pattern()), point_(point), norm_(norm) {
  const ProblemData& data = problem.data();
  const std::vector<double> steepness = steepness_around(data, pattern_, point);
  variables_.reserve(data.n());
  for (int j = 0; j < data.n(); ++j) {
    variables_.push_back(bounds_of(data, j, point.x[j], std::max(steepness[j], std::abs(point.gradient[j]))));
  }
  constraints_.reserve(data.m());
  for (int i = 0; i < data.m(); ++i) {
    Limits limits{std::abs(point.c[i] - data.c_lower[i]), std::abs(data.c_upper[i] - point.c[i]), 0, 0, false};
    double size = 1;
    for (int k = pattern_.row_start[i]; k < pattern_.row_start[i + 1]; ++k) {
      limits.slope = std::max(limits.slope, std::abs(point.jacobian[k]));
      limits.steepness = steepness[pattern_.column[k]];
      size = std::max(size, std::abs(point.x[pattern_.column[k]]));
    }
    constraints_.push_back(limits);
    // A constraint scaled far down holds to the tolerance a long way from where it is met. The square leaves room for
    // one like x^2 = 0, whose gradient vanishes there.
    const double broken = std::max(data.c_lower[i] - point.c[i], point.c[i] - data.c_upper[i]);
    if (broken > mere_rounding && limits.slope > 0) {
      const double distance = std::min(broken / (limits.slope * size), 1.0);
      least_ = std::max(least_, distance * distance);
    }
  }
}

Stationarity FirstOrderError::operator()(std::vector<double> multipliers) const {
  Tally tally{least_};
  std::vector<double> sum(point_.gradient.begin(), point_.gradient.end());
  std::vector<double> forces(sum.size());
  for (int i = 0; i < pattern_.rows(); ++i) {
    if (!std::isfinite(multipliers[i])) return {infinity, multipliers};
    tally.add(constraints_[i].error(multipliers[i]), constraints_[i].gap(multipliers[i]));
    for (int k = pattern_.row_start[i]; k < pattern_.row_start[i + 1]; ++k) {
      const double force = point_.jacobian[k] * multipliers[i];
      sum[pattern_.column[k]] += force;
      forces[pattern_.column[k]] += std::abs(force);
    }
  }
  for (std::size_t j = 0; j < sum.size(); ++j) {
    if (!std::isfinite(forces[j])) return {infinity, multipliers};
    // Huge forces that cancel each other could round the gradient away, so their rounding error counts against them.
    const Limits& limits = variables_[j];
    const double doubt =
        std::numeric_limits<double>::epsilon() * std::max(forces[j] - trusted_cancellation * limits.steepness, 0.0);
    tally.add(std::max(limits.error(-sum[j] - doubt), limits.error(-sum[j] + doubt)), limits.gap(-sum[j]));
  }
  return tally.result(point_.objective, norm_, std::move(multipliers));
}

}  // namespace optbench
