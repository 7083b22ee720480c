#include <optbench/harness/tracking/significance.hpp>

#include <boost/math/distributions/students_t.hpp>

#include <cmath>

namespace optbench::tracking {
namespace {

struct LogMean {
  double mean = 0;
  double variance = 0;  ///< of the mean
  double freedom = 0;

  explicit LogMean(std::span<const double> values) : freedom(static_cast<double>(values.size()) - 1) {
    const double count = freedom + 1;
    for (const double value : values) mean += std::log(value) / count;
    for (const double value : values) variance += std::pow(std::log(value) - mean, 2) / (count * freedom);
  }
};

}  // namespace

double p_value_of_increase(std::span<const double> before, std::span<const double> after, double factor) {
  const LogMean a(before);
  const LogMean b(after);
  const double excess = b.mean - a.mean - std::log(factor);
  const double variance = a.variance + b.variance;
  // A coarse clock gives equal values, whose logarithms differ from their mean by rounding alone.
  constexpr double rounding = 1e-12;
  if (std::sqrt(variance) < rounding) return excess > rounding ? 0 : 1;
  const double freedom = 1 / (std::pow(a.variance / variance, 2) / a.freedom +  //
                              std::pow(b.variance / variance, 2) / b.freedom);
  namespace math = boost::math;
  const math::students_t_distribution<double, math::policies::policy<math::policies::promote_double<false>>> t(freedom);
  return math::cdf(t, -excess / std::sqrt(variance));
}

}  // namespace optbench::tracking
