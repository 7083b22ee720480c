#include <cmath>

#include <optbench/problems/collection/hs/hs.hpp>
#include <optbench/problems/collection/scalable.hpp>

namespace optbench::hs {
namespace {

void hs1(Model& model) {
  const auto [x1, x2] = start_at(model, {-2, 1});
  model.bound(x2, -1.5);
  model.minimize(rosenbrock(x1, x2));
  model.optimal_values({0});
}

void hs2(Model& model) {
  const auto [x1, x2] = start_at(model, {-2, 1});
  model.bound(x2, 1.5);
  model.minimize(rosenbrock(x1, x2));
  model.optimal_values({0.0504261879, 4.941229318});
}

void hs3(Model& model) {
  const auto [x1, x2] = start_at(model, {10, 1});
  model.bound(x2, 0);
  model.minimize(x2 + 1e-5 * sq(x2 - x1));
  model.optimal_values({0});
}

void hs4(Model& model) {
  const auto [x1, x2] = start_at(model, {1.125, 0.125});
  model.bound(x1, 1);
  model.bound(x2, 0);
  model.minimize(pow(x1 + 1, 3) / 3 + x2);
  model.optimal_values({8.0 / 3});
}

void hs5(Model& model) {
  const auto [x1, x2] = start_at(model, {0, 0});
  model.bounds_each({-1.5, -3}, {4, 3});
  model.minimize(sin(x1 + x2) + sq(x1 - x2) - 1.5 * x1 + 2.5 * x2 + 1);
  model.optimal_values({-sqrt3 / 2 - pi / 3});
}

void hs6(Model& model) {
  const auto [x1, x2] = start_at(model, {-1.2, 1});
  model.minimize(sq(1 - x1));
  model.subject_to(10 * (x2 - sq(x1)) == 0);
  model.optimal_values({0});
}

void hs7(Model& model) {
  const auto [x1, x2] = start_at(model, {2, 2});
  model.minimize(log(1 + sq(x1)) - x2);
  model.subject_to(sq(1 + sq(x1)) + sq(x2) == 4);
  model.optimal_values({-sqrt3});
}

void hs8(Model& model) {
  const auto [x1, x2] = start_at(model, {2, 1});
  model.minimize(-1);
  subject_to(model, {sq(x1) + sq(x2) == 25, x1 * x2 == 9});
  model.optimal_values({-1});
}

void hs9(Model& model) {
  const auto [x1, x2] = start_at(model, {0, 0});
  model.minimize(sin(pi * x1 / 12) * cos(pi * x2 / 16));
  model.subject_to(4 * x1 - 3 * x2 == 0);
  model.optimal_values({-0.5});
}

void hs10(Model& model) {
  const auto [x1, x2] = start_at(model, {-10, 10});
  model.minimize(x1 - x2);
  model.subject_to(-3 * sq(x1) + 2 * x1 * x2 - sq(x2) >= -1);
  model.optimal_values({-1});
}

void hs11(Model& model) {
  const auto [x1, x2] = start_at(model, {4.9, 0.1});
  model.minimize(sq(x1 - 5) + sq(x2) - 25);
  model.subject_to(x2 - sq(x1) >= 0);
  model.optimal_values({-8.498464223});
}

void hs12(Model& model) {
  const auto [x1, x2] = start_at(model, {0, 0});
  model.minimize(0.5 * sq(x1) + sq(x2) - x1 * x2 - 7 * x1 - 7 * x2);
  model.subject_to(25 - 4 * sq(x1) - sq(x2) >= 0);
  model.optimal_values({-30});
}

/// The minimizer (1, 0) is a cusp of the feasible set and has no multipliers.
void hs13(Model& model) {
  const auto [x1, x2] = start_at(model, {-2, -2});
  model.bounds(0);
  model.minimize(sq(x1 - 2) + sq(x2));
  model.subject_to(pow(1 - x1, 3) - x2 >= 0);
  model.optimal_values({1});
}

void hs14(Model& model) {
  const auto [x1, x2] = start_at(model, {2, 2});
  model.minimize(sq(x1 - 2) + sq(x2 - 1));
  subject_to(model, {1 - sq(x1) / 4 - sq(x2) >= 0, x1 - 2 * x2 == -1});
  model.optimal_values({9 - 2.875 * std::sqrt(7.0)});
}

void hs15(Model& model) {
  const auto [x1, x2] = start_at(model, {-2, 1});
  model.bound(x1, -infinity, 0.5);
  model.minimize(rosenbrock(x1, x2));
  subject_to(model, {x1 * x2 >= 1, x1 + sq(x2) >= 0});
  model.optimal_values({306.5, 360.3797672});
}

void hs16(Model& model) {
  const auto [x1, x2] = start_at(model, {-2, 1});
  model.bounds_each({-0.5, -infinity}, {0.5, 1});
  model.minimize(rosenbrock(x1, x2));
  subject_to(model, {x1 + sq(x2) >= 0, sq(x1) + x2 >= 0});
  model.optimal_values({0.25, 58.5 - 25 * sqrt2});
}

void hs17(Model& model) {
  const auto [x1, x2] = start_at(model, {-2, 1});
  model.bounds_each({-0.5, -infinity}, {0.5, 1});
  model.minimize(rosenbrock(x1, x2));
  subject_to(model, {sq(x2) - x1 >= 0, sq(x1) - x2 >= 0});
  model.optimal_values({1});
}

void hs18(Model& model) {
  const auto [x1, x2] = start_at(model, {2, 2});
  model.bounds_each({2, 0}, {50, 50});
  model.minimize(0.01 * sq(x1) + sq(x2));
  subject_to(model, {x1 * x2 >= 25, sq(x1) + sq(x2) >= 25});
  model.optimal_values({5});
}

void hs19(Model& model) {
  const auto [x1, x2] = start_at(model, {20.1, 5.84});
  model.bounds_each({13, 0}, {100, 100});
  model.minimize(pow(x1 - 10, 3) + pow(x2 - 20, 3));
  subject_to(model, {sq(x1 - 5) + sq(x2 - 5) >= 100, 82.81 - sq(x2 - 5) - sq(x1 - 6) >= 0});
  model.optimal_values({-6961.813876});
}

void hs20(Model& model) {
  const auto [x1, x2] = start_at(model, {-2, 1});
  model.bound(x1, -0.5, 0.5);
  model.minimize(rosenbrock(x1, x2));
  subject_to(model, {x1 + sq(x2) >= 0, sq(x1) + x2 >= 0, sq(x1) + sq(x2) >= 1});
  model.optimal_values({81.5 - 25 * sqrt3, 83.5 - 25 * sqrt3});
}

void hs21(Model& model) {
  const auto [x1, x2] = start_at(model, {-1, -1});
  model.bounds_each({2, -50}, {50, 50});
  model.minimize(0.01 * sq(x1) + sq(x2) - 100);
  model.subject_to(10 * x1 - x2 >= 10);
  model.optimal_values({-99.96});
}

void hs22(Model& model) {
  const auto [x1, x2] = start_at(model, {2, 2});
  model.minimize(sq(x1 - 2) + sq(x2 - 1));
  subject_to(model, {2 - x1 - x2 >= 0, x2 - sq(x1) >= 0});
  model.optimal_values({1});
}

void hs23(Model& model) {
  const auto [x1, x2] = start_at(model, {3, 1});
  model.bounds(-50, 50);
  model.minimize(sq(x1) + sq(x2));
  subject_to(model, {x1 + x2 >= 1, sq(x1) + sq(x2) >= 1, 9 * sq(x1) + sq(x2) >= 9, sq(x1) - x2 >= 0, sq(x2) - x1 >= 0});
  model.optimal_values({2});
}

void hs24(Model& model) {
  const auto [x1, x2] = start_at(model, {1, 0.5});
  model.bounds(0);
  model.minimize((sq(x1 - 3) - 9) * pow(x2, 3) / (27 * sqrt3));
  subject_to(model, {x1 / sqrt3 - x2 >= 0, x1 + sqrt3 * x2 >= 0, 6 - x1 - sqrt3 * x2 >= 0});
  model.optimal_values({-1});
}

void hs25(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {100, 12.5, 3});
  model.bounds_each({0.1, 0, 0}, {100, 25.6, 5});
  Expr f;
  for (int i = 1; i <= 99; ++i) {
    const double t = 0.01 * i;
    const double u = 25 + std::pow(-50 * std::log(t), 0.6666666666);
    f += sq(exp(-pow(u - x2, x3) / x1) - t);
  }
  model.minimize(f);
  model.optimal_values({0});
}

}  // namespace

std::vector<Definition> problems_1_to_25() {
  return {{1, hs1},   {2, hs2},   {3, hs3},   {4, hs4},   {5, hs5},   {6, hs6},   {7, hs7},   {8, hs8},   {9, hs9},
          {10, hs10}, {11, hs11}, {12, hs12}, {13, hs13}, {14, hs14}, {15, hs15}, {16, hs16}, {17, hs17}, {18, hs18},
          {19, hs19}, {20, hs20}, {21, hs21}, {22, hs22}, {23, hs23}, {24, hs24}, {25, hs25}};
}

}  // namespace optbench::hs
