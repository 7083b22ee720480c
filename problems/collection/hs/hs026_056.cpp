#include <cmath>

#include <optbench/problems/collection/hs/hs.hpp>

namespace optbench::hs {
namespace {

/// Problems 51 to 53 differ in the weight of x1 and in the first constraint's right-hand side.
void linear_least_squares(Model& model, const std::vector<double>& start, double weight, double right_side) {
  const Variables x = model.variables(start);
  model.minimize(sq(weight * x(1) - x(2)) + sq(x(2) + x(3) - 2) + sq(x(4) - 1) + sq(x(5) - 1));
  subject_to(model, {x(1) + 3 * x(2) == right_side, x(3) + x(4) - 2 * x(5) == 0, x(2) - x(5) == 0});
}

void hs26(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {-2.6, 2, 2});
  model.minimize(sq(x1 - x2) + pow(x2 - x3, 4));
  model.subject_to((1 + sq(x2)) * x1 + pow(x3, 4) == 3);
  model.optimal_values({0});
}

void hs27(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {2, 2, 2});
  model.minimize(0.01 * sq(x1 - 1) + sq(x2 - sq(x1)));
  model.subject_to(x1 + sq(x3) == -1);
  model.optimal_values({0.04});
}

void hs28(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {-4, 1, 1});
  model.minimize(sq(x1 + x2) + sq(x2 + x3));
  model.subject_to(x1 + 2 * x2 + 3 * x3 == 1);
  model.optimal_values({0});
}

void hs29(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {1, 1, 1});
  model.minimize(-x1 * x2 * x3);
  model.subject_to(48 - sq(x1) - 2 * sq(x2) - 4 * sq(x3) >= 0);
  model.optimal_values({-16 * sqrt2});
}

void hs30(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {1, 1, 1});
  model.bounds_each({1, -10, -10}, {10, 10, 10});
  model.minimize(sq(x1) + sq(x2) + sq(x3));
  model.subject_to(sq(x1) + sq(x2) >= 1);
  model.optimal_values({1});
}

void hs31(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {1, 1, 1});
  model.bounds_each({-10, 1, -10}, {10, 10, 1});
  model.minimize(9 * sq(x1) + sq(x2) + 9 * sq(x3));
  model.subject_to(x1 * x2 >= 1);
  model.optimal_values({6});
}

void hs32(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {0.1, 0.7, 0.2});
  model.bounds(0);
  model.minimize(sq(x1 + 3 * x2 + x3) + 4 * sq(x1 - x2));
  subject_to(model, {6 * x2 + 4 * x3 - pow(x1, 3) >= 3, 1 - x1 - x2 - x3 == 0});
  model.optimal_values({1});
}

/// Many solvers stop at (0, 0, 2) with f = -4, which is stationary but no minimum.
void hs33(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {0, 0, 3});
  model.bounds_each({0, 0, 0}, {infinity, infinity, 5});
  model.minimize((x1 - 1) * (x1 - 2) * (x1 - 3) + x3);
  subject_to(model, {sq(x3) - sq(x2) - sq(x1) >= 0, sq(x1) + sq(x2) + sq(x3) >= 4});
  model.optimal_values({sqrt2 - 6});
}

void hs34(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {0, 1.05, 2.9});
  model.bounds_each({0, 0, 0}, {100, 100, 10});
  model.minimize(-x1);
  subject_to(model, {x2 - exp(x1) >= 0, x3 - exp(x2) >= 0});
  model.optimal_values({-std::log(std::log(10.0))});
}

void hs35(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {0.5, 0.5, 0.5});
  model.bounds(0);
  model.minimize(9 - 8 * x1 - 6 * x2 - 4 * x3 + 2 * sq(x1) + 2 * sq(x2) + sq(x3) + 2 * x1 * x2 + 2 * x1 * x3);
  model.subject_to(3 - x1 - x2 - 2 * x3 >= 0);
  model.optimal_values({1.0 / 9});
}

void hs36(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {10, 10, 10});
  model.bounds_each({0, 0, 0}, {20, 11, 42});
  model.minimize(-x1 * x2 * x3);
  model.subject_to(72 - x1 - 2 * x2 - 2 * x3 >= 0);
  model.optimal_values({-3300});
}

void hs37(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {10, 10, 10});
  model.bounds(0, 42);
  model.minimize(-x1 * x2 * x3);
  subject_to(model, {72 - x1 - 2 * x2 - 2 * x3 >= 0, x1 + 2 * x2 + 2 * x3 >= 0});
  model.optimal_values({-3456});
}

void hs38(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {-3, -1, -3, -1});
  model.bounds(-10, 10);
  model.minimize(100 * sq(x2 - sq(x1)) + sq(1 - x1) + 90 * sq(x4 - sq(x3)) + sq(1 - x3) +
                 10.1 * (sq(x2 - 1) + sq(x4 - 1)) + 19.8 * (x2 - 1) * (x4 - 1));
  model.optimal_values({0});
}

void hs39(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {2, 2, 2, 2});
  model.minimize(-x1);
  subject_to(model, {x2 - pow(x1, 3) - sq(x3) == 0, sq(x1) - x2 - sq(x4) == 0});
  model.optimal_values({-1});
}

void hs40(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {0.8, 0.8, 0.8, 0.8});
  model.minimize(-x1 * x2 * x3 * x4);
  subject_to(model, {pow(x1, 3) + sq(x2) == 1, sq(x1) * x4 - x3 == 0, sq(x4) - x2 == 0});
  model.optimal_values({-0.25});
}

void hs41(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {2, 2, 2, 2});
  model.bounds_each({0, 0, 0, 0}, {1, 1, 1, 2});
  model.minimize(2 - x1 * x2 * x3);
  model.subject_to(x1 + 2 * x2 + 2 * x3 - x4 == 0);
  model.optimal_values({52.0 / 27});
}

void hs42(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {1, 1, 1, 1});
  model.minimize(sq(x1 - 1) + sq(x2 - 2) + sq(x3 - 3) + sq(x4 - 4));
  subject_to(model, {x1 == 2, sq(x3) + sq(x4) == 2});
  model.optimal_values({28 - 10 * sqrt2});
}

void hs43(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {0, 0, 0, 0});
  model.minimize(sq(x1) + sq(x2) + 2 * sq(x3) + sq(x4) - 5 * x1 - 5 * x2 - 21 * x3 + 7 * x4);
  model.subject_to(8 - sq(x1) - sq(x2) - sq(x3) - sq(x4) - x1 + x2 - x3 + x4 >= 0);
  model.subject_to(10 - sq(x1) - 2 * sq(x2) - sq(x3) - 2 * sq(x4) + x1 + x4 >= 0);
  model.subject_to(5 - 2 * sq(x1) - sq(x2) - sq(x3) - 2 * x1 + x2 + x4 >= 0);
  model.optimal_values({-44});
}

void hs44(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {0, 0, 0, 0});
  model.bounds(0);
  model.minimize(x1 - x2 - x3 - x1 * x3 + x1 * x4 + x2 * x3 - x2 * x4);
  subject_to(model, {8 - x1 - 2 * x2 >= 0, 12 - 4 * x1 - x2 >= 0, 12 - 3 * x1 - 4 * x2 >= 0});
  subject_to(model, {8 - 2 * x3 - x4 >= 0, 8 - x3 - 2 * x4 >= 0, 5 - x3 - x4 >= 0});
  model.optimal_values({-15, -13});
}

void hs45(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {2, 2, 2, 2, 2});
  model.bounds_each({0, 0, 0, 0, 0}, {1, 2, 3, 4, 5});
  model.minimize(2 - x1 * x2 * x3 * x4 * x5 / 120);
  model.optimal_values({1});
}

void hs46(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {sqrt2 / 2, 1.75, 0.5, 2, 2});
  model.minimize(sq(x1 - x2) + sq(x3 - 1) + pow(x4 - 1, 4) + pow(x5 - 1, 6));
  subject_to(model, {sq(x1) * x4 + sin(x4 - x5) == 1, x2 + pow(x3, 4) * sq(x4) == 2});
  model.optimal_values({0});
}

/// The book's solution, all ones with f = 0, is stationary but no minimum: the cubic term changes sign there.
void hs47(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {2, sqrt2, -1, 2 - sqrt2, 0.5});
  model.minimize(sq(x1 - x2) + pow(x2 - x3, 3) + pow(x3 - x4, 4) + pow(x4 - x5, 4));
  subject_to(model, {x1 + sq(x2) + pow(x3, 3) == 3, x2 - sq(x3) + x4 == 1, x1 * x5 == 1});
  model.optimal_values({-0.02671418269});
}

void hs48(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {3, 5, -3, 2, -2});
  model.minimize(sq(x1 - 1) + sq(x2 - x3) + sq(x4 - x5));
  subject_to(model, {x1 + x2 + x3 + x4 + x5 == 5, x3 - 2 * (x4 + x5) == -3});
  model.optimal_values({0});
}

void hs49(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {10, 7, 2, -3, 0.8});
  model.minimize(sq(x1 - x2) + sq(x3 - 1) + pow(x4 - 1, 4) + pow(x5 - 1, 6));
  subject_to(model, {x1 + x2 + x3 + 4 * x4 == 7, x3 + 5 * x5 == 6});
  model.optimal_values({0});
}

void hs50(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {35, -31, 11, 5, -5});
  model.minimize(sq(x1 - x2) + sq(x2 - x3) + pow(x3 - x4, 4) + sq(x4 - x5));
  subject_to(model, {x1 + 2 * x2 + 3 * x3 == 6, x2 + 2 * x3 + 3 * x4 == 6, x3 + 2 * x4 + 3 * x5 == 6});
  model.optimal_values({0});
}

void hs51(Model& model) {
  linear_least_squares(model, {2.5, 0.5, 2, -1, 0.5}, 1, 4);
  model.optimal_values({0});
}

void hs52(Model& model) {
  linear_least_squares(model, {2, 2, 2, 2, 2}, 4, 0);
  model.optimal_values({1859.0 / 349});
}

void hs53(Model& model) {
  linear_least_squares(model, {2, 2, 2, 2, 2}, 1, 0);
  model.bounds(-10, 10);
  model.optimal_values({176.0 / 43});
}

/// The mode of a normal density in which x1 and x2 are correlated.
void hs54(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6] = start_at(model, {6e3, 1.5, 4e6, 2, 3e-3, 5e7});
  model.bounds_each({0, -10, 0, 0, -1, 0}, {2e4, 10, 1e7, 20, 1, 2e8});
  const double rho = 0.2;
  const Expr z1 = (x1 - 1e4) / 8e3;
  const Expr z2 = x2 - 1;
  const Expr distance = (sq(z1) + 2 * rho * z1 * z2 + sq(z2)) / (1 - sq(rho)) + sq((x3 - 2e6) / 7e6) +
                        sq((x4 - 10) / 50) + sq((x5 - 1e-3) / 0.05) + sq((x6 - 1e8) / 5e8);
  model.minimize(-exp(-distance / 2));
  model.subject_to(x1 + 4e3 * x2 == 1.76e4);
  model.optimal_values({-std::exp(-27.0 / 280)});
}

/// The six constraints have rank five.
void hs55(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6] = start_at(model, {1, 2, 0, 0, 0, 2});
  model.bounds_each({0, 0, 0, 0, 0, 0}, {1, infinity, infinity, 1, infinity, infinity});
  model.minimize(x1 + 2 * x2 + 4 * x5 + exp(x1 * x4));
  subject_to(model, {x1 + 2 * x2 + 5 * x5 == 6, x1 + x2 + x3 == 3, x4 + x5 + x6 == 2});
  subject_to(model, {x1 + x4 == 1, x2 + x5 == 2, x3 + x6 == 2});
  model.optimal_values({19.0 / 3, 20.0 / 3});
}

void hs56(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7] = start_at(model, {1, 1, 1, 0.50973968, 0.50973968, 0.50973968, 0.98511078});
  model.minimize(-x1 * x2 * x3);
  subject_to(model, {x1 - 4.2 * sq(sin(x4)) == 0, x2 - 4.2 * sq(sin(x5)) == 0, x3 - 4.2 * sq(sin(x6)) == 0});
  model.subject_to(x1 + 2 * x2 + 2 * x3 - 7.2 * sq(sin(x7)) == 0);
  model.optimal_values({-3.456});
}

}  // namespace

std::vector<Definition> problems_26_to_56() {
  return {{26, hs26}, {27, hs27}, {28, hs28}, {29, hs29}, {30, hs30}, {31, hs31}, {32, hs32}, {33, hs33},
          {34, hs34}, {35, hs35}, {36, hs36}, {37, hs37}, {38, hs38}, {39, hs39}, {40, hs40}, {41, hs41},
          {42, hs42}, {43, hs43}, {44, hs44}, {45, hs45}, {46, hs46}, {47, hs47}, {48, hs48}, {49, hs49},
          {50, hs50}, {51, hs51}, {52, hs52}, {53, hs53}, {54, hs54}, {55, hs55}, {56, hs56}};
}

}  // namespace optbench::hs
