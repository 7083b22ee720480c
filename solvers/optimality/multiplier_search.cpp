// The test allows each multiplier an interval, so a point passes if a linear system has a solution in a box. The
// search is for that solution. Whatever it finds is measured afresh, so it can miss a pass but never grant a wrong one.
#include <utility>

#include <optbench/solvers/linalg/types.hpp>
#include <optbench/solvers/optimality.hpp>
#include <optbench/solvers/optimality/first_order.hpp>

namespace optbench {
namespace {

using Values = std::vector<double>;
using Ranges = std::vector<MultiplierRange>;
using Intervals = std::pair<Ranges, Ranges>;  // of the constraints and of the variables

// Arbitrary.
constexpr int small_size = 1000;    // variables and constraints, up to which a stopping test always searches
constexpr double hopeless = 1e4;    // times the tolerance
constexpr double nearly = 10;       // likewise: from here on, a stopping test on a larger problem searches too
constexpr double ruled_out = 1.01;  // a shortfall above 1 shows that nothing passes, if the fit behind it is exact
constexpr double thorough_operations = 5e9, stopping_operations = 2e7;  // for one fit

double widest(const MultiplierRange& range) {
  return std::max(-range.low, range.high);
}

class MultiplierSearch {
 public:
  MultiplierSearch(Problem& problem, const FirstOrderPoint& point, const StoppingRule& rule)
      : pattern_(problem.jacobian_pattern()),
        point_(point),
        error_(problem, point, rule.norm),
        tolerance_(rule.tolerance),
        is_euclidean_(rule.norm == Norm::euclidean) {}

  const Stationarity& best() const { return best_; }
  bool fails_only_in_sum() const { return fails_only_in_sum_; }
  bool can_pass() const { return error_.least() <= tolerance_; }

  /// Drops the multipliers that point at no limit, and keeps the rest if they are the best so far.
  bool passes_with(Values multipliers) {
    for (std::size_t i = 0; i < multipliers.size(); ++i) {
      const Limits& limits = error_.constraints()[i];
      if (std::isinf(multipliers[i] > 0 ? limits.to_upper : limits.to_lower)) multipliers[i] = 0;
    }
    Stationarity found = error_(std::move(multipliers));
    fails_only_in_sum_ = fails_only_in_sum_ || found.stationarity <= tolerance_ || is_euclidean_;
    if (found.error < best_.error || best_.multipliers.empty()) best_ = std::move(found);
    return best_.error <= tolerance_;
  }

  /// Minimizes the sum of squares of each multiplier over the most that it may be, on either side. One factorization
  /// thus recovers the multipliers of an interior method, which stops where many limits still carry some weight.
  /// With e for those ratios, duality shows that no multipliers keep all below e'e / sum |e|, which is returned.
  double fit_weighted(Values& multipliers) const {
    const int n = static_cast<int>(point_.x.size());
    Values weights(n), gradient(n + multipliers.size()), entries;
    for (int j = 0; j < n; ++j) {
      weights[j] = 1 / widest(error_.variables()[j].range(tolerance_));
      gradient[j] = weights[j] * point_.gradient[j];
    }
    Sparsity pattern;  // with one more column for each multiplier's own term
    Ranges ranges;
    for (int i = 0; i < pattern_.rows(); ++i) {
      for (int k = pattern_.row_start[i]; k < pattern_.row_start[i + 1]; ++k) {
        pattern.column.push_back(pattern_.column[k]);
        entries.push_back(weights[pattern_.column[k]] * point_.jacobian[k]);
      }
      const double most = widest(error_.constraints()[i].range(tolerance_));
      pattern.column.push_back(n + i);
      entries.push_back(most > 0 ? 1 / most : 0);
      pattern.row_start.push_back(pattern.entries());
      ranges.push_back(most > 0 ? MultiplierRange{-infinity, infinity} : MultiplierRange{});
    }
    fit_multipliers(pattern, entries, gradient, ranges, Ranges(gradient.size()), 0, multipliers);
    add_transposed_product(pattern, entries, multipliers, gradient);
    const double sum = as_vector(gradient).lpNorm<1>();
    return sum > 0 ? as_vector(gradient).squaredNorm() / sum : 0;
  }

  /// The multipliers' intervals, shrunk to this share, but with none for limits further away than `near`.
  Intervals intervals(double near, double share) const {
    const auto ranges_of = [&](const std::vector<Limits>& all) {
      Ranges ranges;
      for (const Limits& limits : all) {
        const MultiplierRange range = limits.range(share * tolerance_);
        const double reach = std::isinf(near) ? near : near * limits.slope;
        ranges.push_back({limits.to_lower <= reach ? range.low : 0, limits.to_upper <= reach ? range.high : 0});
      }
      return ranges;
    };
    return {ranges_of(error_.constraints()), ranges_of(error_.variables())};
  }

  bool passes_within(const Intervals& allowed, double most_operations, Values& multipliers) {
    fit_multipliers(pattern_, point_.jacobian, point_.gradient, allowed.first, allowed.second, most_operations,
                    multipliers);
    return passes_with(multipliers);
  }

 private:
  const Sparsity& pattern_;
  const FirstOrderPoint& point_;
  FirstOrderError error_;
  double tolerance_;
  bool is_euclidean_, fails_only_in_sum_ = false;
  Stationarity best_;
};

}  // namespace

Stationarity find_multipliers(Problem& problem, const FirstOrderPoint& point, ConstSpan hint, const StoppingRule& rule,
                              Search search) {
  const ProblemData& data = problem.data();
  if (data.m() == 0) return errors_within_bounds(data, point, rule.norm);
  Values multipliers(data.m());
  for (const ConstSpan values : {point.x, point.gradient, point.c, point.jacobian}) {
    if (!as_vector(values).allFinite()) return {infinity, multipliers};
  }
  MultiplierSearch fits(problem, point, rule);
  const bool hinted = hint.size() == multipliers.size() && as_vector(hint).allFinite();
  if (fits.passes_with(hinted ? Values(hint.begin(), hint.end()) : multipliers) || search == Search::none) {
    return fits.best();
  }
  const bool thorough = search == Search::thorough;
  const bool small = data.n() + data.m() <= small_size;
  const bool can_pass =
      fits.can_pass() && infeasibility(data, point.x, point.c, rule.norm) <= rule.allowed_infeasibility();
  const bool promising = small || !hinted || fits.best().error <= nearly * rule.tolerance;
  if (!thorough && !(can_pass && promising)) return fits.best();

  const double shortfall = fits.fit_weighted(multipliers);
  if (fits.passes_with(multipliers) || !can_pass || shortfall > (thorough ? hopeless : ruled_out)) return fits.best();
  // The nearest limits first, as many narrow intervals slow the fit.
  const double operations = thorough || small ? thorough_operations : stopping_operations;
  Intervals allowed;
  // Errors that each pass may add up to too much. Then the intervals shrink, and the search is made again.
  for (double share = 0.999; share > 1e-4;) {
    for (const double near : {rule.tolerance, 1e-4, 1e-2, 0.5, infinity}) {
      const Intervals before = std::exchange(allowed, fits.intervals(near, share));
      const double work = small || share > 0.5 ? operations : operations / 10;
      if ((thorough || allowed != before) && fits.passes_within(allowed, work, multipliers)) return fits.best();
      if (near >= 1e-2 && !small && (!thorough || fits.best().error > hopeless * rule.tolerance)) break;
    }
    if (share < 0.5 || !fits.fails_only_in_sum() || !(thorough || small)) break;
    share *= 0.5 * rule.tolerance / fits.best().error;
  }
  return fits.best();
}

}  // namespace optbench
