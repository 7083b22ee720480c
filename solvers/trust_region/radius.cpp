#include <optbench/solvers/trust_region/radius.hpp>

#include <algorithm>
#include <cmath>

namespace optbench::trust_region {
namespace {

constexpr double poor_ratio = 0.25;
constexpr double largest_radius = 1e100;  // its square must not overflow

}  // namespace

RadiusRule RadiusRule::declare(Options& options) {
  RadiusRule rule;
  rule.textbook = options.choice<bool>("radius", "the rule for the radius", {{"mendonca", false}, {"textbook", true}});
  const Interval fraction = Interval::between(0, 1);
  const Interval length = Interval::closed(0, largest_radius);
  rule.eta1 = options.real("eta1", 1e-4, "a step is accepted above this ratio", Interval::closed(0, 1));
  rule.eta2 = options.real("eta2", rule.textbook ? 0.75 : 0.9, "the radius grows from this ratio on", fraction);
  rule.shrink =
      options.real("shrink", rule.textbook ? 0.25 : 0.5, "the new radius over the length of a bad step", fraction);
  rule.grow = options.real("grow", 2, "the factor by which the radius grows", Interval::between(1, infinity));
  rule.first = options.real("initial-radius", 0, "the first radius; 0 for the square root of n", length);
  rule.least = options.real("min-radius", rule.textbook ? 0 : 1e-4, "the least radius at a new point", length);
  rule.most = options.real("max-radius", 1e30, "the largest radius", Interval::between(0, largest_radius));
  if (rule.eta1 >= rule.eta2) options.refuse("eta1 must be below eta2.");
  if (std::max(rule.least, rule.first) > rule.most) {
    options.refuse("min-radius and initial-radius must not exceed max-radius.");
  }
  return rule;
}

double RadiusRule::initial(int n) const {
  return first > 0 ? first : std::clamp(std::sqrt(n), least, most);
}

double RadiusRule::next(double radius, double step_norm, const Verdict& verdict) const {
  // Shrinking from the step, not from the old radius, ensures that the next trial point is a new one.
  const double shrunk = shrink * std::min(radius, step_norm);
  if (!verdict.accepted) return shrunk;
  if (verdict.ratio >= eta2) {
    if (!textbook || step_norm >= 0.999 * radius) radius *= grow;
  } else if (textbook && verdict.ratio < poor_ratio) {
    radius = shrunk;
  }
  return std::clamp(radius, least, most);
}

}  // namespace optbench::trust_region
