// Properties of the small built-in problems that reference figures at two points would not show.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include <optbench/problems/catalog.hpp>

namespace optbench {
namespace {

using Point = std::vector<double>;

std::unique_ptr<Problem> load(const std::string& spec) {
  return problem_catalog().load(spec);
}

std::vector<std::string> expand(const std::string& word) {
  return problem_catalog().expand({word});
}

double violation(Problem& problem, const Point& x) {
  const ProblemData& data = problem.data();
  Point c(problem.m());
  problem.constraints(x, c);
  double largest = 0;
  for (int i = 0; i < problem.m(); ++i) {
    EXPECT_TRUE(std::isfinite(c[i]));
    largest = std::max({largest, data.c_lower[i] - c[i], c[i] - data.c_upper[i]});
  }
  return largest;
}

Point gradient(Problem& problem, const Point& x) {
  Point g(x.size());
  problem.gradient(x, g);
  return g;
}

Point sine_on_grid(int n) {
  Point y(n);
  for (int i = 0; i < n; ++i) y[i] = std::sin(2 * std::numbers::pi * i / (n - 1));
  return y;
}

TEST(FixedSizeMgh, ZeroMinimaHoldForAnyNumberOfResiduals) {
  const std::pair<std::string, Point> minimizers[] = {{"mgh11:m=3", {50, 25, 1.5}},
                                                      {"mgh11:m=100", {50, 25, 1.5}},
                                                      {"mgh12:m=40", {1, 10, 1}},
                                                      {"mgh18:m=6", {1, 10, 1, 5, 4, 3}}};
  for (const auto& [spec, x] : minimizers) {
    const auto problem = load(spec);
    EXPECT_EQ(problem->data().optimal_values, Point{0}) << spec;
    EXPECT_NEAR(problem->objective(x), 0, 1e-25) << spec;
  }
}

TEST(FixedSizeMgh, OtherMinimaAreGivenOnlyAtTheirOwnSize) {
  for (const std::string name : {"mgh6", "mgh16"}) {
    EXPECT_EQ(load(name)->data().optimal_values.size(), 1U);
    EXPECT_TRUE(load(name + ":m=7")->data().optimal_values.empty());
  }
  EXPECT_THROW(load("mgh11:m=101"), InputError);
  EXPECT_THROW(load("mgh18:m=5"), InputError);
}

TEST(FixedSizeMgh, HelicalValleyHasThePapersAngleInEveryQuadrant) {
  const auto problem = load("mgh7");
  for (const double turns : {-0.2, 0.0, 0.1, 0.25, 0.4, 0.5, 0.6, 0.7}) {
    const double angle = 2 * std::numbers::pi * turns;
    // On the helix only the third residual remains.
    EXPECT_NEAR(problem->objective(Point{std::cos(angle), std::sin(angle), 10 * turns}), sq(10 * turns), 1e-12);
  }
}

TEST(HockSchittkowski, EveryMemberHasASourceAndMinimaInAscendingOrder) {
  const std::vector<std::string> names = expand("hs");
  EXPECT_EQ(names.size(), 105U);
  for (const std::string& name : names) {
    const ProblemData data = load(name)->data();
    EXPECT_FALSE(data.source.empty()) << name;
    EXPECT_FALSE(data.optimal_values.empty()) << name;
    EXPECT_TRUE(std::ranges::is_sorted(data.optimal_values)) << name;
  }
}

TEST(HockSchittkowski, TheEqualitySetHasBoundsButNoOtherInequalities) {
  std::vector<std::string> expected;
  for (const int number : {6,  7,  8,  9,  26, 27, 28, 39, 40, 41, 42, 46, 47, 48, 49,  50,  51,  52, 53,
                           54, 55, 56, 60, 61, 62, 63, 77, 78, 79, 80, 81, 87, 99, 107, 111, 112, 119}) {
    expected.push_back("hs" + std::to_string(number));
  }
  EXPECT_EQ(expand("hs-equality"), expected);
}

TEST(HockSchittkowski, Problem87HasEachPieceOfItsCost) {
  const auto problem = load("hs87");
  const auto cost = [&](double x1, double x2) { return problem->objective(Point{x1, x2, 400, 400, 0, 0}); };
  EXPECT_EQ(cost(299, 99), 30 * 299 + 28 * 99);
  EXPECT_EQ(cost(300, 100), 31 * 300 + 29 * 100);
  EXPECT_EQ(cost(0, 200), 30 * 200);
}

TEST(OdeFit, TheSineSatisfiesTheConstraintsToSecondOrder) {
  for (const int n : {21, 101, 1001, 10001}) {
    const auto problem = load("ode-fit:n=" + std::to_string(n));
    ASSERT_EQ(problem->m(), n - 2);
    EXPECT_EQ(problem->jacobian_pattern().entries(), 3 * (n - 2));
    EXPECT_EQ(problem->make_hessian()->pattern().entries(), n);
    // The second difference errs by h^2 / 12 times the fourth derivative.
    const double h = 2 * std::numbers::pi / (n - 1);
    EXPECT_NEAR(violation(*problem, sine_on_grid(n)) / (sq(h) / 12), 1, 0.1) << n;
  }
}

TEST(OdeFit, TheSeedFixesTheData) {
  const Point x = sine_on_grid(101);
  const Point g = gradient(*load("ode-fit:seed=7"), x);
  EXPECT_EQ(g, gradient(*load("ode-fit:seed=7"), x));
  EXPECT_NE(g, gradient(*load("ode-fit:seed=8"), x));
}

TEST(OdeFit, TheGivenShareOfObservationsHasTheWiderNoise) {
  const int n = 4000;
  for (const double share : {0.0, 0.3, 1.0}) {
    // At the sine, an error e within 0.25 gives the slope 2 e. Three in four outliers err by more than 0.1.
    const Point g = gradient(*load("ode-fit:n=4000,outliers=" + std::to_string(share)), sine_on_grid(n));
    const auto far = std::ranges::count_if(g, [](double slope) { return std::abs(slope) > 0.2; });
    EXPECT_NEAR(static_cast<double>(far) / n, 0.75 * share, 0.05 * share);
  }
}

TEST(OdeFit, TheLossIsQuadraticThenLinearWithoutAJump) {
  const auto problem = load("ode-fit:n=3,outliers=0");
  Point x = sine_on_grid(3);
  const double observed = x[0] - gradient(*problem, x)[0] / 2;
  const auto f = [&](double residual) {
    x[0] = observed + residual;
    return problem->objective(x);
  };
  for (const double sign : {-1, 1}) {
    EXPECT_NEAR(f(sign * 0.2) - f(0), 0.04, 1e-14);
    EXPECT_NEAR(f(sign * 0.75) - f(0), 0.0625 + 0.5 * 0.5, 1e-14);
  }
}

TEST(OdeFit, TheBareNameIs36DistinctProblemsAndAParameterMakesItOne) {
  std::set<double> start_values;
  for (const std::string& name : expand("ode-fit")) {
    const auto problem = load(name);
    EXPECT_EQ(problem->data().problem_class(), ProblemClass::equality);
    start_values.insert(problem->objective(problem->data().x0));
  }
  EXPECT_EQ(start_values.size(), 36U);
  EXPECT_EQ(expand("ode-fit").back(), "ode-fit:n=501,outliers=0.3,seed=36");
  EXPECT_EQ(expand("ode-fit:start-scale=10").size(), 36U);
  EXPECT_EQ(expand("ode-fit:n=10001"), std::vector<std::string>{"ode-fit:n=10001"});
  for (const char* bad : {"ode-fit:n=2", "ode-fit:outliers=30", "ode-fit:size=5"})
    EXPECT_THROW(expand(bad), InputError);
}

TEST(Maratos, TheSqpStepRaisesBothObjectiveAndViolation) {
  const auto problem = load("maratos:angle=0.1");
  const Point x = problem->data().x0;
  const Point next = {x[0] + sq(x[1]), x[1] - x[0] * x[1]};
  EXPECT_NEAR(violation(*problem, x), 0, 1e-15);
  EXPECT_NEAR(violation(*problem, next), sq(x[1]), 1e-15);
  EXPECT_NEAR(problem->objective(next) - problem->objective(x), sq(x[1]), 1e-14);
  EXPECT_EQ(problem->objective(Point{1, 0}), problem->data().optimal_values.front());
}

}  // namespace
}  // namespace optbench
