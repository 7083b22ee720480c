// No one step suits every function, so each derivative meets a ladder of central differences with Richardson's
// extrapolation, as in Ridders' method. It is right if any rung agrees with it. It is wrong only if the rungs agree
// with each other much better than with it. The thresholds are arbitrary.
#include <optbench/problems/derivative_check.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include <optbench/support/random.hpp>
#include <optbench/support/text.hpp>

namespace optbench {
namespace {

using Values = std::vector<double>;

constexpr double relative_tolerance = 1e-7;
constexpr double rounding = 8 * std::numeric_limits<double>::epsilon();
constexpr double first_step = 1e-2;
constexpr double step_ratio = 3.7;  // not a power of two, so that rounding errors differ from rung to rung
constexpr int rungs = 15;
constexpr double safety = 20;          // a mismatch exceeds the differences' own error this many times
constexpr int every_coordinate = 100;  // up to this n
constexpr double weight = 0.75;        // of f in the Lagrangian: not 1, so that ignoring it shows

/// The differences of one number along one direction.
struct Ladder {
  double central = NAN, bend = NAN, extrapolated = NAN;  ///< on the last rung
  double change = infinity;                              ///< of `extrapolated` on the last rung
  double best = NAN, error = infinity;                   ///< the most trustworthy estimate so far
  double early_error = infinity;                         ///< `error` before the rungs began to diverge
  bool moved = false, diverged = false, agreed = false;

  void add(double behind, double here, double ahead, double step, double exact) {
    // A step too short to change the value says nothing, if a longer one did change it.
    if (moved && ahead == behind) return;
    moved = moved || ahead != behind;
    const double new_central = (ahead - behind) / (2 * step);
    const double new_bend = (ahead - 2 * here + behind) / (2 * step);
    const double estimate = new_central + (new_central - central) / (step_ratio * step_ratio - 1);
    const double kink = std::abs(new_bend + (new_bend - bend) / (step_ratio - 1));  // half the jump in slope
    const double new_change = std::abs(estimate - extrapolated);
    const double noise = rounding * (std::abs(ahead) + std::abs(behind)) / step;
    const double uncertainty = new_change + change / std::pow(step_ratio, 2) + kink + noise;
    if (uncertainty < error) {
      error = uncertainty;
      best = estimate;
    }
    // Below the step at which hidden rounding takes over, a function may look smooth again, with another slope.
    if (!diverged) early_error = error;
    diverged = diverged || new_change > change;
    agreed = std::isfinite(exact) && std::abs(estimate - exact) <= relative_tolerance * std::abs(exact);
    central = new_central;
    bend = new_bend;
    extrapolated = estimate;
    change = new_change;
  }
};

double max_norm(ConstSpan values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

bool all_finite(ConstSpan values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

class Checker {
 public:
  explicit Checker(Problem& problem)
      : problem_(problem), hessian_(problem.make_hessian()), n_(problem.n()), m_(problem.m()), multipliers_(m_) {
    for (double& multiplier : multipliers_) multiplier = random_size();
  }

  void check_at(ConstSpan x, const std::string& place) {
    x_.assign(x.begin(), x.end());
    here_ = evaluate(x_);
    if (!all_finite(ConstSpan(here_).first(1 + m_))) return;
    gradient_.resize(n_);
    compare_routes("objective", place, Values{problem_.objective_and_gradient(x_, gradient_)}, Values{here_[0]});
    Values alone(n_);
    problem_.gradient(x_, alone);
    compare_routes("gradient alone", place, alone, gradient_);
    jacobian_.resize(problem_.jacobian_pattern().entries());
    problem_.jacobian(x_, jacobian_);
    hessian_->evaluate(x_, weight, multipliers_);

    for (const int j : coordinates()) {
      Values direction(n_);
      direction[j] = scale(j);
      check_along(direction, fmt::format("along x{} {}", j + 1, place), scale(j));
    }
    for (int k = 0; k < 2; ++k) {
      Values direction(n_);
      for (int j = 0; j < n_; ++j) direction[j] = scale(j) * random_size();
      check_along(direction, "along a random direction " + place, 1);
      check_hessian_entries(direction, place);
    }
  }

  DerivativeReport report() const {
    DerivativeReport result = counts_;
    for (const auto& [kind, worst] : worst_) result.mismatches.push_back(worst.second);
    return result;
  }

 private:
  double random_size() {
    const double size = random_.uniform(0.5, 1);
    return random_.below(2) == 0 ? size : -size;
  }
  double scale(int j) const { return std::max(std::abs(x_[j]), 0.1); }

  std::vector<int> coordinates() {
    if (n_ > every_coordinate) return {0, static_cast<int>(random_.below(n_)), n_ - 1};
    std::vector<int> all(n_);
    for (int j = 0; j < n_; ++j) all[j] = j;
    return all;
  }

  /// f, then c, then the gradient of the Lagrangian.
  Values evaluate(const Values& x) {
    Values all(1 + m_ + n_);
    const Span lagrangian_gradient = Span(all).subspan(1 + m_);
    all[0] = problem_.objective(x);
    problem_.gradient(x, lagrangian_gradient);
    for (double& entry : lagrangian_gradient) entry *= weight;
    if (m_ == 0) return all;
    problem_.constraints(x, Span(all).subspan(1, m_));
    Values entries(problem_.jacobian_pattern().entries());
    problem_.jacobian(x, entries);
    add_transposed_product(problem_.jacobian_pattern(), entries, multipliers_, lagrangian_gradient);
    return all;
  }

  Values evaluate_along(const Values& direction, double step) {
    Values x = x_;
    for (int j = 0; j < n_; ++j) x[j] += step * direction[j];
    return evaluate(x);
  }

  /// The problem's own derivative of evaluate().
  Values exact_along(const Values& direction) {
    Values exact(1 + m_ + n_);
    for (int j = 0; j < n_; ++j) exact[0] += direction[j] == 0 ? 0 : gradient_[j] * direction[j];
    multiply(problem_.jacobian_pattern(), jacobian_, direction, Span(exact).subspan(1, m_));
    hessian_->multiply(direction, Span(exact).subspan(1 + m_));
    return exact;
  }

  /// `length` is what the direction was scaled by, so that messages give plain partial derivatives.
  void check_along(const Values& direction, const std::string& place, double length) {
    const Values exact = exact_along(direction);
    std::vector<Ladder> ladders(exact.size());
    double step = first_step;
    for (int rung = 0; rung < rungs && !std::ranges::all_of(ladders, &Ladder::agreed); ++rung) {
      const Values ahead = evaluate_along(direction, step);
      const Values behind = evaluate_along(direction, -step);
      for (std::size_t i = 0; i < exact.size(); ++i) {
        if (!ladders[i].agreed) ladders[i].add(behind[i], here_[i], ahead[i], step, exact[i]);
      }
      step /= step_ratio;
    }
    // A derivative may be the rounding left by terms that cancel, such as those of the largest one.
    const double floor = 1e-11 * std::max(1.0, max_norm(exact));
    const bool smooth = std::ranges::all_of(ladders, [](const Ladder& l) { return l.agreed || l.error < infinity; });
    for (int i = 0; i < 1 + m_ + n_; ++i) {
      const Ladder& ladder = ladders[i];
      const double gap = std::abs(ladder.best - exact[i]);
      const double allowed = 10 * relative_tolerance * std::abs(ladder.best) + floor;
      // One infinite entry spoils a whole product with the Hessian.
      const bool should_be_finite = i <= m_ ? ladder.error < infinity : smooth;
      if (ladder.agreed || (gap <= allowed && std::isfinite(gap))) {
        ++counts_.agreed;
      } else if (std::isfinite(exact[i]) ? gap > safety * ladder.early_error + allowed : should_be_finite) {
        const std::string kind = i == 0 ? "gradient" : i <= m_ ? "Jacobian" : "Hessian";
        const std::string row = i == 0 ? "" : fmt::format(" row {}", i <= m_ ? i : i - m_);
        note(kind, gap, [&] {
          return fmt::format("{}{} {} is {:.9g}, but differences give {:.9g}", kind, row, place, exact[i] / length,
                             ladder.best / length);
        });
      } else {
        ++counts_.undecided;
      }
    }
  }

  void check_hessian_entries(const Values& v, const std::string& place) {
    if (hessian_->form() == Hessian::Form::implicit) return;
    const Sparsity& pattern = hessian_->pattern();
    Values entries(pattern.entries());
    hessian_->values(entries);
    Values product(n_);
    multiply_symmetric(pattern, entries, v, product);
    const double sparse_size = max_norm(product);

    const LowRank term = hessian_->low_rank();
    Values along(term.rank);
    for (int a = 0; a < term.rank; ++a) {
      for (int j = 0; j < n_; ++j) along[a] += term.vectors[std::size_t{1} * a * n_ + j] * v[j];
    }
    for (int a = 0; a < term.rank; ++a) {
      double factor = 0;
      for (int b = 0; b < term.rank; ++b) factor += term.core[a * term.rank + b] * along[b];
      for (int j = 0; j < n_; ++j) product[j] += factor * term.vectors[std::size_t{1} * a * n_ + j];
    }
    Values direct(n_);
    hessian_->multiply(v, direct);
    compare_routes("product with the Hessian's entries", place, product, direct, sparse_size);
  }

  /// Two ways to the same numbers may differ by rounding only.
  void compare_routes(const std::string& kind, const std::string& place, const Values& one, const Values& other,
                      double size = 0) {
    const double allowed = 1e-9 * std::max({1.0, size, max_norm(other)});
    for (std::size_t i = 0; i < one.size(); ++i) {
      const double gap = std::abs(one[i] - other[i]);
      if (!std::isfinite(other[i]) || gap <= allowed) continue;
      note(kind, gap, [&] {
        return fmt::format("{} {}: entry {} is {:.12g} one way and {:.12g} the other", kind, place, i + 1, one[i],
                           other[i]);
      });
    }
  }

  template <class Describe>
  void note(const std::string& kind, double gap, const Describe& describe) {
    const auto found = worst_.find(kind);
    if (found == worst_.end() || gap > found->second.first) worst_[kind] = {gap, describe()};
  }

  Problem& problem_;
  std::unique_ptr<Hessian> hessian_;
  int n_, m_;
  Random random_{1};
  Values multipliers_, x_, here_, gradient_, jacobian_;
  DerivativeReport counts_;
  std::map<std::string, std::pair<double, std::string>> worst_;
};

/// Moves x a little inside its bounds, since a bound is often the edge of a function's domain.
Values inside_bounds(const ProblemData& data, Values x) {
  for (int j = 0; j < data.n(); ++j) {
    const double low = data.lower[j];
    const double high = std::max(low, data.upper[j]);
    const double clamped = std::clamp(x[j], low, high);
    const double margin = std::min(1e-3 * (1 + std::abs(clamped)), (high - low) / 4);
    x[j] = clamped == low ? low + margin : clamped == high ? high - margin : clamped;
  }
  return x;
}

}  // namespace

std::string DerivativeReport::summary() const {
  if (!mismatches.empty()) return join(mismatches, "; ");
  if (agreed == 0) return "nothing could be compared: the functions are not finite or not smooth there";
  return fmt::format("{} values agree", agreed) + (undecided > 0 ? fmt::format(", {} undecided", undecided) : "");
}

DerivativeReport check_derivatives(Problem& problem, ConstSpan x) {
  Checker checker(problem);
  checker.check_at(x, "at the given point");
  return checker.report();
}

DerivativeReport check_derivatives(Problem& problem) {
  Checker checker(problem);
  Values x = inside_bounds(problem.data(), problem.data().x0);
  checker.check_at(x, "at the start");
  Random random(2);
  for (double& entry : x) entry += 0.05 * std::max(std::abs(entry), 0.1) * random.uniform(-1, 1);
  checker.check_at(inside_bounds(problem.data(), x), "near the start");
  return checker.report();
}

}  // namespace optbench
