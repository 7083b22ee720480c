#include <gtest/gtest.h>

#include <cmath>

#include <optbench/harness/run/curvature.hpp>
#include <optbench/harness/run/referee.hpp>
#include <optbench/problems/catalog.hpp>
#include <optbench/solvers/catalog.hpp>
#include <optbench/support/random.hpp>

namespace optbench {
namespace {

using Values = std::vector<double>;
using Define = std::function<void(Model&, const Variables&)>;

std::unique_ptr<Problem> problem_of(std::size_t n, const Define& define) {
  Model model;
  define(model, model.variables(Values(n)));
  return model.build();
}

Verdict verdict_on(const Define& define, const Solution& solution) {
  return judge(*problem_of(solution.x.size(), define), solution, {});
}

std::string status_of(const Define& define, const Values& x, const Values& multipliers = {},
                      Claim claim = Claim::solved) {
  return to_string(verdict_on(define, {claim, x, multipliers}).status);
}

/// The minimizer is (-1, -1), with multiplier 1/2. The maximizer is (1, 1), with multiplier -1/2.
void disc(Model& model, const Variables& x) {
  model.minimize(x(1) + x(2));
  model.subject_to(sq(x(1)) + sq(x(2)) <= 2);
}

TEST(Referee, PassesASolutionWithGoodBadOrNoMultipliers) {
  for (const Values& multipliers : {Values{0.5}, {}, {-0.5}, {not_known}, {1, 2, 3}}) {
    const Verdict verdict = verdict_on(disc, {Claim::solved, {-1, -1}, multipliers});
    EXPECT_EQ(verdict.status, Status::solved);
    EXPECT_NEAR(verdict.multipliers.at(0), 0.5, 1e-12);
    EXPECT_EQ(verdict.objective, -2);
  }
}

TEST(Referee, FailsAPointThatNeedsAWrongSign) {
  EXPECT_EQ(status_of(disc, {1, 1}, {-0.5}), "false-claim");
  EXPECT_EQ(status_of(disc, {1, 1}), "false-claim");
  const auto box = [](Model& model, const Variables& x) {
    model.bounds(0, 1);
    model.minimize(x(1));
  };
  EXPECT_EQ(status_of(box, {0}), "solved");
  EXPECT_EQ(status_of(box, {1}), "false-claim");
  EXPECT_EQ(status_of(box, {-1e-5}), "false-claim");
}

TEST(Referee, FailsInfeasibleAndNonStationaryPoints) {
  EXPECT_EQ(verdict_on(disc, {Claim::solved, {-2, -2}, {0.25}}).remark, "infeasibility 6 exceeds the tolerance");
  EXPECT_EQ(status_of(disc, {-std::sqrt(2.0), 0}), "false-claim");
  EXPECT_EQ(status_of(disc, {-0.5, -0.5}, {1}), "false-claim");  // stationary, but not complementary
}

TEST(Referee, FailsWhatIsNotFiniteOrOfTheWrongSize) {
  EXPECT_EQ(status_of(disc, {not_known, -1}), "false-claim");
  EXPECT_EQ(status_of([](Model& model, const Variables& x) { model.minimize(sq(x(1))); }, {0, infinity}),
            "false-claim");
  EXPECT_EQ(status_of([](Model& model, const Variables& x) { model.minimize(sq(x(1)) + infinity); }, {0}),
            "false-claim");
  const Verdict verdict = judge(*problem_of(2, disc), {Claim::solved, {-1, -1, -1}}, {});
  EXPECT_EQ(verdict.status, Status::false_claim);
  EXPECT_EQ(verdict.objective, std::nullopt);
}

TEST(Referee, JudgesThePointAndNotTheClaim) {
  EXPECT_EQ(status_of(disc, {-1, -1}, {}, Claim::stalled), "solved");
  EXPECT_EQ(status_of(disc, {-1, -1}, {}, Claim::iteration_limit), "solved");
  EXPECT_EQ(status_of(disc, {0, 0}, {}, Claim::iteration_limit), "iteration-limit");
  EXPECT_EQ(verdict_on(disc, {Claim::solved, {-1, -1}, {}, 3001}).status, Status::iteration_limit);
}

TEST(Referee, PassesADegenerateSolutionWhoseLeastNormMultipliersHaveAWrongSign) {
  const auto corner = [](Model& model, const Variables& x) {
    model.minimize(x(1) + 0.1 * x(2));
    model.subject_to(x(1) >= 0);
    model.subject_to(x(2) >= 0);
    model.subject_to(x(1) + x(2) >= 0);
    model.subject_to(2 * x(1) + 2 * x(2) >= 0);
    model.subject_to(sq(x(1)) == 0);
  };
  EXPECT_EQ(status_of(corner, {0, 0}), "solved");
}

TEST(Referee, IsNotFooledByHugeMultipliersThatCancel) {
  const auto twice = [](Model& model, const Variables& x) {
    model.minimize(x(1) + x(2));
    model.subject_to(x(1) == x(2));
    model.subject_to(x(1) == x(2));
  };
  EXPECT_EQ(status_of(twice, {0, 0}, {1e20, -1e20}), "false-claim");
}

TEST(Referee, DoesNotCancelTheGradientWithASteepInactiveConstraint) {
  const auto steep = [](Model& model, const Variables& x) {
    model.minimize(x(1));
    model.subject_to(1e8 * x(1) <= 1e8);
  };
  EXPECT_EQ(status_of(steep, {0}), "false-claim");
  EXPECT_EQ(status_of(steep, {1}), "false-claim");
}

TEST(Referee, DoesNotTakeATinyMultiplierOfTheWrongSign) {
  const auto steep = [](Model& model, const Variables& x) {
    model.minimize(-x(1));
    model.subject_to(1e7 * x(1) >= 0);
  };
  EXPECT_EQ(status_of(steep, {0}, {1e-7}), "false-claim");
}

TEST(Referee, FindsMultipliersForNearlyActiveConstraints) {
  const auto gentle = [](Model& model, const Variables& x) {
    model.minimize(1e-3 * x(1));
    model.subject_to(x(1) >= 0);
  };
  EXPECT_EQ(status_of(gentle, {5e-4}), "solved");
  EXPECT_EQ(status_of(gentle, {2e-3}), "false-claim");
}

/// Linear constraints and bounds, all active at 0, more of them than variables, and scaled over eight decades. The
/// direction (1, ..., 1) is feasible, so a gradient that points against it is not stationary.
void random_vertex(Model& model, const Variables& x, Random& random, bool is_solution) {
  const int n = x.size();
  Values gradient(n);
  for (int j = 0; j < n; ++j) {
    if (random.below(3) > 0) continue;
    model.bound(x(j + 1), 0);
    gradient[j] = static_cast<double>(random.below(2));
  }
  for (int i = 0, m = 1 + static_cast<int>(random.below(2 * n)); i < m; ++i) {
    const bool is_equality = random.below(6) == 0;
    const double scale = std::pow(10, random.uniform(-4, 4));
    const double weight = random.below(2) == 0 ? 0 : random.uniform(is_equality ? -10 : 0, 10);
    const int first = static_cast<int>(random.below(n));
    const int second = static_cast<int>(random.below(n));
    const double a = random.normal();
    const double b = is_equality ? -a : -a + std::abs(random.normal());
    const Expr body = scale * (a * x(first + 1) + b * x(second + 1));
    model.subject_to(is_equality ? body == 0 : body >= 0);
    gradient[first] += weight * a;
    gradient[second] += weight * b;
  }
  double slope = 0;
  for (const double entry : gradient) slope += entry;
  model.minimize(sum(1, n, [&](int j) { return (gradient[j - 1] - (is_solution ? 0 : slope / n + 1e-4)) * x(j); }));
}

TEST(Referee, DecidesRandomDegenerateVertices) {
  Random random(7);
  for (int trial = 0; trial < 400; ++trial) {
    const bool is_solution = trial % 2 == 0;
    const auto define = [&](Model& model, const Variables& x) { random_vertex(model, x, random, is_solution); };
    const Values origin(trial < 398 ? 2 + trial / 8 : 500);
    const Verdict verdict = verdict_on(define, {Claim::solved, origin});
    EXPECT_EQ(verdict.status == Status::solved, is_solution) << trial << testing::PrintToString(verdict.multipliers);
  }
}

TEST(Referee, EstimatesThousandsOfMultipliersAroundAVariableInEveryConstraint) {
  constexpr int n = 10000;
  const auto chain = [](double pull) {
    return [pull](Model& model, const Variables& x) {
      // The multipliers are 1, 2, 3, ...
      for (int i = 1; i < n - 1; ++i) model.subject_to(x(i + 1) - x(i) + x(n) / n == 0);
      model.minimize(sum(1, n - 2, [&](int i) { return -i * (x(i + 1) - x(i) + x(n) / n); }) + pull * x(n));
    };
  };
  EXPECT_EQ(status_of(chain(0), Values(n)), "solved");
  EXPECT_EQ(status_of(chain(0.1), Values(n)), "false-claim");
}

TEST(Referee, NeedsNoMultipliersForWhatSolversFind) {
  int solved = 0;
  for (const SolverEntry& entry : solver_catalog().entries()) {
    if ((entry.name != "filter-sqp" && entry.name != "ipopt") || !entry.missing.empty()) continue;
    for (const std::string& name : problem_catalog().expand({"hs[5-7]?", "ode-fit:n=1001"})) {
      const std::unique_ptr<Problem> problem = problem_catalog().load(name);
      Observer nobody;
      Solution solution = solver_catalog().make(entry.name)->solve(*problem, {}, nobody);
      if (judge(*problem, solution, {}).status != Status::solved) continue;
      ++solved;
      solution.multipliers.clear();
      EXPECT_EQ(judge(*problem, solution, {}).status, Status::solved) << entry.name << " on " << name;
    }
  }
  EXPECT_GE(solved, 25);
}

TEST(Referee, ChecksAClaimOfInfeasibility) {
  const auto apart = [](Model& model, const Variables& x) {
    model.subject_to(sq(x(1)) + sq(x(2)) <= 1);
    model.subject_to(x(1) >= 3);
  };
  // The least violation in the 1-norm, and in the max norm.
  EXPECT_EQ(status_of(apart, {1, 0}, {}, Claim::infeasible), "infeasible");
  EXPECT_EQ(status_of(apart, {(std::sqrt(17.0) - 1) / 2, 0}, {}, Claim::infeasible), "infeasible");
  EXPECT_EQ(status_of(apart, {1, 1}, {}, Claim::infeasible), "stalled");
  EXPECT_EQ(status_of(disc, {5, 5}, {}, Claim::infeasible), "stalled");
  EXPECT_EQ(status_of(disc, {0, 0}, {}, Claim::infeasible), "stalled");
  const auto far = [](Model& model, const Variables& x) { model.subject_to(x(1) >= 1e9); };
  EXPECT_EQ(status_of(far, {0}, {}, Claim::infeasible), "stalled");
  const auto walled = [](Model& model, const Variables& x) {
    model.bounds(0, 1);
    model.subject_to(x(1) == 2);
  };
  EXPECT_EQ(status_of(walled, {1}, {}, Claim::infeasible), "infeasible");
  EXPECT_EQ(status_of(walled, {0}, {}, Claim::infeasible), "stalled");
}

TEST(Referee, ChecksAClaimOfUnboundedness) {
  const auto slope = [](Model& model, const Variables& x) { model.minimize(x(1)); };
  EXPECT_EQ(status_of(slope, {-1e21}, {}, Claim::unbounded), "unbounded");
  EXPECT_EQ(status_of(slope, {-1e3}, {}, Claim::unbounded), "stalled");
  EXPECT_EQ(status_of(disc, {-1e21, 0}, {}, Claim::unbounded), "stalled");
}

TEST(CurvatureAtASolution, TellsSingularFromIllConditioned) {
  const auto at = [](const Values& x, const std::function<Expr(const Variables&)>& f) {
    return classify_curvature(*problem_of(x.size(), [&](Model& model, const Variables& v) { model.minimize(f(v)); }),
                              x);
  };
  EXPECT_EQ(at({0, 6e-3}, [](auto& x) { return sq(x(1)) + sq(sq(x(2))); }), Curvature::singular);
  EXPECT_EQ(at({6e-3, 5e-3}, [](auto& x) { return sq(sq(x(1))) + sq(sq(x(2))); }), Curvature::singular);
  EXPECT_EQ(at({0, 6e-3}, [](auto& x) { return sq(x(1)) + 1e-9 * sq(x(2)); }), Curvature::nonsingular);
  for (const double radius : {1 - 1e-8, 1.0, 1 + 1e-8}) {
    EXPECT_EQ(at({0.6 * radius, 0.8 * radius}, [](auto& x) { return sq(sq(x(1)) + sq(x(2)) - 1); }),
              Curvature::singular);
  }
  EXPECT_EQ(at({0, 0}, [](auto& x) { return sq(x(1)) - sq(x(2)); }), Curvature::nonsingular);
  EXPECT_EQ(at({0, 0, 0}, [](auto& x) { return sq(x(1)) - sq(x(2)); }), Curvature::singular);
  EXPECT_EQ(classify_curvature(*problem_of(2, disc), Values{-1, -1}), Curvature::unknown);
}

TEST(CurvatureAtASolution, ServesLargeProblemsWithLowRankTerms) {
  const auto at = [](const char* name, double value) {
    const std::unique_ptr<Problem> problem = problem_catalog().load(name);
    return classify_curvature(*problem, Values(problem->n(), value));
  };
  EXPECT_EQ(at("mgh21:n=10000", 1), Curvature::nonsingular);
  EXPECT_EQ(at("mgh22:n=10000", 0), Curvature::singular);
  EXPECT_EQ(at("mgh32:n=10000", -1), Curvature::nonsingular);
  EXPECT_EQ(at("mgh33:n=100", 0), Curvature::singular);
}

}  // namespace
}  // namespace optbench
