#include <gtest/gtest.h>

#include <algorithm>

#include <optbench/problems/catalog.hpp>
#include <optbench/solvers/catalog.hpp>
#include <optbench/solvers/parts/iterate.hpp>
#include <optbench/solvers/sqp/parts.hpp>

namespace optbench {
namespace {

struct Log : Observer {
  std::vector<Progress> lines;
  std::size_t most_lines = 1000000;

  bool report(const Progress& progress) override {
    lines.push_back(progress);
    return lines.size() < most_lines;
  }
};

struct Outcome {
  Solution solution;
  std::vector<Progress> log;
  double f = 0;

  bool solved() const { return solution.claim == Claim::solved; }
  long shortened_steps() const {
    return std::count_if(log.begin(), log.end(), [](const Progress& line) { return line.step < 1; });
  }
};

/// It also checks that a claim of success is true.
Outcome run(const std::string& solver, Problem& problem, const StoppingRule& rule = {}) {
  Log log;
  Solution solution = solver_catalog().make(solver)->solve(problem, rule, log);
  Iterate point(problem, as_vector(solution.x));
  if (solution.claim == Claim::solved) {
    EXPECT_TRUE(point.evaluate_all());
    EXPECT_EQ(to_std(point.x), solution.x);
    EXPECT_LE(point.infeasibility(), rule.tolerance) << solver << " on " << problem.data().name;
    EXPECT_LE(point.stationarity(as_vector(solution.multipliers)), rule.tolerance) << problem.data().name;
  }
  return {solution, log.lines, point.f};
}

Outcome run(const std::string& solver, const std::string& problem, const StoppingRule& rule = {}) {
  return run(solver, *problem_catalog().load(problem), rule);
}

int count_solved(const std::string& solver, const std::string& set) {
  int solved = 0;
  for (const std::string& name : problem_catalog().expand({set})) solved += run(solver, name).solved() ? 1 : 0;
  return solved;
}

TEST(FilterSqp, SolvesHockSchittkowskiWithEitherAlgebra) {
  EXPECT_GE(count_solved("filter-sqp", "hs"), 104);
  EXPECT_GE(count_solved("filter-sqp:algebra=sparse", "hs"), 102);
}

TEST(FilterSqp, SolvesEveryOdeFit) {
  EXPECT_EQ(count_solved("filter-sqp", "ode-fit"), 36);
  EXPECT_TRUE(run("filter-sqp", "ode-fit:n=10001").solved());
}

TEST(FilterSqp, NeedsNoBarrierWhereItsProgramsAreEasy) {
  EXPECT_LE(run("filter-sqp", "ode-fit:n=501").solution.iterations, 5);
  EXPECT_GT(run("filter-sqp:interior=true", "ode-fit:n=501").solution.iterations, 5);
}

// The nearest point to (2, 2, ...) with every neighbouring pair in the unit disc and every third variable at most 0.5.
TEST(FilterSqp, SolvesALargeProblemWithInequalitiesAndBounds) {
  const int n = 3000;
  Model model;
  const auto x = model.variables(std::vector<double>(n, 3));
  model.minimize(sum(1, n, [&](int i) { return sq(x(i) - 2); }));
  for (int i = 1; i < n; ++i) model.subject_to(sq(x(i)) + sq(x(i + 1)) <= 1);
  for (int i = 3; i <= n; i += 3) model.bound(x(i), -infinity, 0.5);
  const Outcome outcome = run("filter-sqp", *model.build());
  ASSERT_TRUE(outcome.solved());
  EXPECT_NEAR(outcome.solution.x[1499], 0.5, 1e-6);
  EXPECT_NEAR(outcome.solution.x[1500], std::sqrt(0.5), 1e-6);
}

TEST(FilterSqp, DoesNotTakeAMaximumOfTheViolationForInfeasibility) {
  Model model;
  const auto x = model.variables({0, 0});
  model.minimize(x(1) + x(2));
  model.subject_to(sq(x(1)) + sq(x(2)) == 2);
  const Outcome outcome = run("filter-sqp", *model.build());
  ASSERT_TRUE(outcome.solved());
  EXPECT_NEAR(outcome.f, -2, 1e-5);
}

// Wächter and Biegler, Math. Program. 88 (2000): line-search interior methods stall short of the feasible set.
TEST(FilterSqp, SolvesTheExampleOfWaechterAndBiegler) {
  Model model;
  const auto x = model.variables({-2, 3, 1});
  model.bounds_each({-infinity, 0, 0}, {infinity, infinity, infinity});
  model.minimize(x(1));
  model.subject_to(sq(x(1)) - x(2) == 1);
  model.subject_to(x(1) - x(3) == 0.5);
  const Outcome outcome = run("filter-sqp", *model.build());
  ASSERT_TRUE(outcome.solved());
  EXPECT_NEAR(outcome.f, 1, 1e-5);
}

// Newton's method alone would take 15 steps to this minimum, each two thirds of the one before.
TEST(FilterSqp, SumsTheStepsTowardsASingularMinimum) {
  Model model;
  const auto x = model.variables({4, 1});
  model.minimize(sq(sq(x(1) - 1)));
  model.subject_to(x(1) + x(2) == 5);
  const Outcome outcome = run("filter-sqp", *model.build());
  ASSERT_TRUE(outcome.solved());
  EXPECT_EQ(outcome.solution.iterations, 2);
  EXPECT_NEAR(outcome.solution.x[0], 1, 1e-9);
}

// The summed steps of filter-sqp end right on the inflection at 0, and the other solvers stop short of it.
TEST(FilterSqp, GoesOnFromAnInflectionAsTrNewtonDoes) {
  for (const double steepness : {0.01, 1.0, 8.0}) {
    Model model;
    const auto x = model.variables({0.7});
    model.bound(x(1), -2, 5);
    model.minimize(steepness * x(1) * sq(x(1)));
    for (const char* solver : {"filter-sqp", "tr-newton"}) {
      EXPECT_NEAR(run(solver, *model.build()).f, -8 * steepness, 1e-6) << solver;
    }
  }
}

TEST(FilterSqp, SavesIterationsByCorrectingStepsThatWouldPassAnyway) {
  Model model;
  const auto x = model.variables({0.2, 1.3});
  model.minimize(sq(x(1)) + sq(x(2) - 2));
  model.subject_to(sq(x(1)) + sq(x(2)) == 1);
  const Outcome plain = run("filter-sqp:correction=false", *model.build());
  const Outcome corrected = run("filter-sqp", *model.build());
  ASSERT_TRUE(plain.solved() && corrected.solved());
  EXPECT_TRUE(std::ranges::all_of(plain.log, &Progress::accepted));
  EXPECT_LT(corrected.solution.iterations, plain.solution.iterations);
}

class GeneralSqp : public testing::TestWithParam<const char*> {};
INSTANTIATE_TEST_SUITE_P(All, GeneralSqp,
                         testing::Values("filter-sqp", "filter-sqp:algebra=sparse", "filter-sqp:correction=false",
                                         "interior", "sqp", "sqp:hessian=bfgs", "sqp:hessian=sr1", "sqp:hessian=exact",
                                         "sqp:hessian=exact,shift=gershgorin", "sqp:hessian=exact,always-shift=true",
                                         "sqp:maratos=none", "sqp:maratos=watchdog", "sqp:maratos=watchdog-search"));

TEST_P(GeneralSqp, FindsTheMinimumAndMultipliersOfHs71) {
  const Outcome outcome = run(GetParam(), "hs71");
  ASSERT_TRUE(outcome.solved());
  EXPECT_NEAR(outcome.f, 17.0140173, 1e-5);
  EXPECT_EQ(outcome.log.back().iteration, outcome.solution.iterations);
}

TEST_P(GeneralSqp, ReportsAnInfeasibleProblem) {
  Model model;
  const auto x = model.variables({3, -1});
  model.minimize(sq(x(1)) + x(2));
  model.subject_to(sq(x(1)) + sq(x(2)) <= 1);
  model.subject_to(x(1) + x(2) >= 3);
  const Outcome outcome = run(GetParam(), *model.build());
  EXPECT_EQ(outcome.solution.claim, Claim::infeasible);
  // The interior method minimizes the squares of the violations, and the others their sum.
  EXPECT_NEAR(outcome.solution.x[0], std::string(GetParam()) == "interior" ? std::cbrt(0.75) : std::sqrt(0.5), 1e-4);
}

TEST_P(GeneralSqp, StepsBackIntoTheDomain) {
  Model model;
  const auto x = model.variables({8});
  model.minimize(10 * x(1) - log(x(1)));
  const auto problem = model.build();
  EXPECT_NEAR(run(GetParam(), *problem).solution.x[0], 0.1, 1e-6);
  problem->data().x0 = {-1};
  const bool seeks_a_start = !std::string(GetParam()).starts_with("sqp");
  EXPECT_EQ(run(GetParam(), *problem).solution.claim, seeks_a_start ? Claim::solved : Claim::evaluation_error);
}

TEST_P(GeneralSqp, ReportsAnUnboundedProblem) {
  Model model;
  const auto x = model.variables({1, 1});
  model.minimize(-sq(x(1)));
  model.subject_to(x(1) - x(2) >= 0);
  EXPECT_EQ(run(GetParam(), *model.build()).solution.claim, Claim::unbounded);
}

TEST_P(GeneralSqp, StopsWhenTold) {
  const Solution limited = run(GetParam(), "hs100", {.max_iterations = 2}).solution;
  EXPECT_EQ(limited.claim, Claim::iteration_limit);
  EXPECT_EQ(limited.iterations, 2);
  Log log;
  log.most_lines = 2;
  EXPECT_EQ(solver_catalog().make(GetParam())->solve(*problem_catalog().load("hs100"), {}, log).claim,
            Claim::interrupted);
}

TEST(LineSearchSqp, SolvesHockSchittkowski) {
  EXPECT_GE(count_solved("sqp", "hs"), 100);
}

TEST(LineSearchSqp, NeedsElasticModeForAnInconsistentLinearization) {
  EXPECT_TRUE(run("sqp", "hs61").solved());
  EXPECT_EQ(run("sqp:elastic=false", "hs61").solution.claim, Claim::stalled);
}

TEST(LineSearchSqp, EqualityVariantsSolveEqualitiesAndRefuseTheRest) {
  for (const char* solver : {"sqp-reduced", "sqp-reduced:merit=fletcher,hessian=bfgs", "sqp:merit=fletcher"}) {
    const Outcome outcome = run(solver, "hs78");
    EXPECT_TRUE(outcome.solved()) << solver;
    EXPECT_NEAR(outcome.f, -2.9197004, 1e-5) << solver;
    EXPECT_TRUE(solver_catalog().make(solver)->unsupported(problem_catalog().load("hs71")->data())) << solver;
  }
}

TEST(LineSearchSqp, UpdatesWithMultipliersThatMovedByTheStepLength) {
  struct Finder : sqp::DirectionFinder {
    sqp::Direction find(const Iterate& /*point*/, const Vector& /*multipliers*/) override {
      return {{QpStatus::solved, Vector{{-4.0, 0.0}}, Vector{{8.0}}}};
    }
    void update(const Iterate& /*from*/, const Iterate& /*to*/, const Vector& multipliers) override {
      seen = multipliers[0];
    }
    bool reset() override { return false; }
    double seen = 0;
  } finder;
  Model model;
  const auto x = model.variables({1, 0});
  model.minimize(sq(x(1)));
  model.subject_to(x(2) == 0);
  const auto problem = model.build();
  for (const bool from_qp : {false, true}) {
    Log log;
    sqp::solve_by_line_search(*problem, {}, log, finder, *sqp::make_l1_merit(),
                              {true, false, sqp::Remedy::none, 1, 1e-4, from_qp});
    EXPECT_EQ(log.lines[1].step, 0.25);
    EXPECT_EQ(finder.seen, from_qp ? 8 : 0.25 * 8);
  }
}

TEST(LineSearchSqp, TheLocalMethodTakesFullStepsAndConvergesQuadratically) {
  const Outcome outcome = run("sqp-local", "hs78", {.tolerance = 1e-12});
  ASSERT_TRUE(outcome.solved());
  EXPECT_EQ(outcome.shortened_steps(), 0);
  for (std::size_t k = 1; k < outcome.log.size(); ++k) {
    const double before = std::max(outcome.log[k - 1].infeasibility, outcome.log[k - 1].stationarity);
    EXPECT_LE(std::max(outcome.log[k].infeasibility, outcome.log[k].stationarity), 5 * before * before + 1e-13) << k;
  }
  // From x, Newton's method goes to -x^3 here.
  Model model;
  model.minimize(sqrt(1 + sq(model.variables({1.1})(1))));
  const auto problem = model.build();
  EXPECT_NEAR(run("sqp-local", *problem, {.max_iterations = 2}).solution.x[0], std::pow(1.1, 9), 1e-9);
}

TEST(LineSearchSqp, TheWatchdogOfTheThesisMakesUpForARiseInTheNextStep) {
  int relaxed = 0;
  for (const std::string& name : problem_catalog().expand({"mgh"})) {
    // Without constraints the merit is f.
    const std::vector<Progress> log = run("sqp:maratos=watchdog-search", name, {.max_iterations = 30}).log;
    for (std::size_t k = 1; k + 1 < log.size(); ++k) {
      const double checkpoint = log[k - 1].objective + 1e-12 * std::abs(log[k - 1].objective);
      if (log[k].objective <= checkpoint) continue;
      ++relaxed;
      EXPECT_EQ(log[k].step, 1) << name;
      EXPECT_LE(log[k + 1].objective, checkpoint) << name;
    }
  }
  EXPECT_GT(relaxed, 20);
}

TEST(LineSearchSqp, RefusesOptionsThatWouldHaveNoEffect) {
  EXPECT_THROW(solver_catalog().make("sqp:shift=gershgorin"), InputError);
  EXPECT_THROW(solver_catalog().make("sqp-local:merit=l1"), InputError);
  EXPECT_THROW(solver_catalog().make("sqp:relaxed-steps=2"), InputError);
  EXPECT_THROW(solver_catalog().make("sqp-reduced:hessian=exact"), InputError);
}

// At (cos t, sin t) the full step doubles the number of correct digits, yet raises both f and the violation. The first
// quasi-Newton matrix, the identity, is the exact Hessian of the Lagrangian at the solution.
TEST(MaratosEffect, ShortensStepsNearTheSolutionUnlessThereIsARemedy) {
  const auto problem = problem_catalog().load("maratos");
  for (const double angle : {0.3, 0.1, 0.01}) {
    SCOPED_TRACE(angle);
    problem->data().x0 = {std::cos(angle), std::sin(angle)};
    const Outcome plain = run("sqp:maratos=none", *problem);
    EXPECT_TRUE(plain.solved());
    EXPECT_LT(plain.log[1].step, 0.5);
    for (const char* remedy : {"sqp:maratos=correction", "sqp:maratos=watchdog", "sqp:maratos=watchdog-search",
                               "sqp:maratos=none,merit=fletcher"}) {
      const Outcome cured = run(remedy, *problem);
      EXPECT_TRUE(cured.solved()) << remedy;
      EXPECT_EQ(cured.shortened_steps(), 0) << remedy;
      EXPECT_LT(cured.solution.iterations, plain.solution.iterations) << remedy;
    }
  }
}

}  // namespace
}  // namespace optbench
