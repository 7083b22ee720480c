#include <cmath>

#include <optbench/problems/collection/hs/hs.hpp>

namespace optbench::hs {
namespace {

/// The largest hexagon of diameter 1.
void hs108(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9] = start_at(model, {1, 1, 1, 1, 1, 1, 1, 1, 1});
  model.bound(x9, 0);
  model.minimize(-0.5 * (x1 * x4 - x2 * x3 + x3 * x9 - x5 * x9 + x5 * x8 - x6 * x7));
  subject_to(model, {sq(x3) + sq(x4) <= 1, sq(x5) + sq(x6) <= 1, sq(x9) <= 1, sq(x1) + sq(x2 - x9) <= 1});
  subject_to(model, {sq(x1 - x5) + sq(x2 - x6) <= 1, sq(x1 - x7) + sq(x2 - x8) <= 1});
  subject_to(model, {sq(x3 - x5) + sq(x4 - x6) <= 1, sq(x3 - x7) + sq(x4 - x8) <= 1, sq(x7) + sq(x8 - x9) <= 1});
  subject_to(model, {x3 * x9 >= 0, x5 * x8 - x6 * x7 >= 0, x1 * x4 - x2 * x3 >= 0, x5 * x9 <= 0});
  model.optimal_values({-sqrt3 / 2, -0.6749814429});
}

/// Power flow between three nodes, with voltages x5, x6, x7 and phase angles 0, x3, x4.
void hs109(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9] = start_at(model, {0, 0, 0, 0, 0, 0, 0, 0, 0});
  model.bounds_each({0, 0, -0.55, -0.55, 196, 196, 196, -400, -400},
                    {infinity, infinity, 0.55, 0.55, 252, 252, 252, 800, 800});
  model.minimize(3 * x1 + 1e-6 * pow(x1, 3) + 2 * x2 + 0.522074e-6 * pow(x2, 3));
  const double a = 50.176;
  const auto active = [](const Expr& from, const Expr& to, const Expr& angle) {
    return from * to * sin(angle - 0.25) + std::sin(0.25) * sq(from);
  };
  const auto reactive = [](const Expr& from, const Expr& to, const Expr& angle) {
    return from * to * cos(angle - 0.25) - std::cos(0.25) * sq(from);
  };
  subject_to(model, {x4 - x3 >= -0.55, x3 - x4 >= -0.55});
  subject_to(model, {2250000 - sq(x1) - sq(x8) >= 0, 2250000 - sq(x2) - sq(x9) >= 0});
  model.subject_to(active(x5, x6, -x3) + active(x5, x7, -x4) + a * (400 - x1) == 0);
  model.subject_to(active(x6, x5, x3) + active(x6, x7, x3 - x4) + a * (400 - x2) == 0);
  model.subject_to(active(x7, x5, x4) + active(x7, x6, x4 - x3) + a * 881.779 == 0);
  model.subject_to(reactive(x5, x6, -x3) + reactive(x5, x7, -x4) + a * (0.7533e-3 * sq(x5) + x8 - 200) == 0);
  model.subject_to(reactive(x6, x5, x3) + reactive(x6, x7, x3 - x4) + a * (0.7533e-3 * sq(x6) + x9 - 200) == 0);
  model.subject_to(reactive(x7, x5, x4) + reactive(x7, x6, x4 - x3) + a * (0.7533e-3 * sq(x7) - 22.938) == 0);
  model.optimal_values({5362.069181});
}

/// The chemical equilibrium of ten compounds, given their amounts y and the logarithms of those.
void chemical_equilibrium(Model& model, const Variables& y, const Variables& log_y) {
  const double energy[] = {-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179};
  const Expr log_total = log(sum(1, 10, y));
  model.minimize(sum(1, 10, [&](int j) { return y(j) * (energy[j - 1] + log_y(j) - log_total); }));
  model.subject_to(y(1) + 2 * y(2) + 2 * y(3) + y(6) + y(10) == 2);
  model.subject_to(y(4) + 2 * y(5) + y(6) + y(7) == 1);
  model.subject_to(y(3) + y(7) + y(8) + 2 * y(9) + y(10) == 1);
  model.optimal_values({-47.76109086});
}

Variables each(Expr (*function)(const Expr&), const Variables& x) {
  std::vector<Expr> values = x.all();
  for (Expr& value : values) value = function(value);
  return Variables(values);
}

void hs111(Model& model) {
  const Variables x = model.variables(std::vector<double>(10, -2.3));
  model.bounds(-100, 100);
  chemical_equilibrium(model, each(exp, x), x);
}

void hs112(Model& model) {
  const Variables x = model.variables(std::vector<double>(10, 0.1));
  model.bounds(1e-6);
  chemical_equilibrium(model, x, each(log, x));
}

void hs113(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10] = start_at(model, {2, 3, 5, 5, 1, 2, 7, 3, 6, 10});
  model.minimize(sq(x1) + sq(x2) + x1 * x2 - 14 * x1 - 16 * x2 + sq(x3 - 10) + 4 * sq(x4 - 5) + sq(x5 - 3) +
                 2 * sq(x6 - 1) + 5 * sq(x7) + 7 * sq(x8 - 11) + 2 * sq(x9 - 10) + sq(x10 - 7) + 45);
  model.subject_to(105 - 4 * x1 - 5 * x2 + 3 * x7 - 9 * x8 >= 0);
  model.subject_to(-10 * x1 + 8 * x2 + 17 * x7 - 2 * x8 >= 0);
  model.subject_to(12 + 8 * x1 - 2 * x2 - 5 * x9 + 2 * x10 >= 0);
  model.subject_to(120 - 3 * sq(x1 - 2) - 4 * sq(x2 - 3) - 2 * sq(x3) + 7 * x4 >= 0);
  model.subject_to(40 - 5 * sq(x1) - 8 * x2 - sq(x3 - 6) + 2 * x4 >= 0);
  model.subject_to(30 - 0.5 * sq(x1 - 8) - 2 * sq(x2 - 4) - 3 * sq(x5) + x6 >= 0);
  model.subject_to(-sq(x1) - 2 * sq(x2 - 2) + 2 * x1 * x2 - 14 * x5 + 6 * x6 >= 0);
  model.subject_to(3 * x1 - 6 * x2 - 12 * sq(x9 - 8) + 7 * x10 >= 0);
  model.optimal_values({24.30620907});
}

/// An alkylation process. Four regressions must each hold within a factor a or b.
void hs114(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10] =
      start_at(model, {1745, 12000, 110, 3048, 1974, 89.2, 92.8, 8, 3.6, 145});
  model.bounds_each({1e-5, 1e-5, 1e-5, 1e-5, 1e-5, 85, 90, 3, 1.2, 145},
                    {2000, 16000, 120, 5000, 2000, 93, 95, 12, 4, 162});
  model.minimize(5.04 * x1 + 0.035 * x2 + 10 * x3 + 3.36 * x5 - 0.063 * x4 * x7);
  const double a = 0.99;
  const double b = 0.9;
  const Expr dilution = 35.82 - 0.222 * x10;
  const Expr performance = 3 * x7 - 133;
  const Expr yield = x1 * (1.12 + 0.13167 * x8 - 0.00667 * sq(x8));
  const Expr octane = 57.425 + 1.098 * x8 - 0.038 * sq(x8) + 0.325 * x6;
  subject_to(model, {dilution - b * x9 >= 0, performance - a * x10 >= 0});
  subject_to(model, {x9 / b - dilution >= 0, x10 / a - performance >= 0});
  subject_to(model, {yield - a * x4 >= 0, octane - a * x7 >= 0});
  subject_to(model, {x4 / a - yield >= 0, x7 / a - octane >= 0});
  model.subject_to(1.22 * x4 - x1 - x5 == 0);
  model.subject_to(98000 * x3 / (x4 * x9 + 1000 * x3) - x6 == 0);
  model.subject_to((x2 + x5) / x1 - x8 == 0);
  model.optimal_values({-1768.806964});
}

void hs116(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13] =
      start_at(model, {0.5, 0.8, 0.9, 0.1, 0.14, 0.5, 489, 80, 650, 450, 150, 150, 150});
  model.bounds_each({0.1, 0.1, 0.1, 1e-4, 0.1, 0.1, 0.1, 0.1, 500, 0.1, 1, 1e-4, 1e-4},
                    {1, 1, 1, 0.1, 0.9, 0.9, 1000, 1000, 1000, 500, 150, 150, 150});
  const Expr f = x11 + x12 + x13;
  model.minimize(f);
  const auto separation = [](const Expr& u, const Expr& v) {
    return v - 0.03475 * u - 0.975 * u * v + 0.00975 * sq(u) >= 0;
  };
  const auto area = [](const Expr& size, const Expr& u, const Expr& flow) {
    return size - 1.262626 * flow + 1.231059 * u * flow >= 0;
  };
  subject_to(model, {x3 - x2 >= 0, x2 - x1 >= 0, 1 - 0.002 * (x7 - x8) >= 0, between(50, f, 250)});
  subject_to(model, {area(x13, x3, x10), separation(x2, x5), separation(x3, x6)});
  model.subject_to(x5 * x7 - x1 * x8 - x4 * x7 + x4 * x8 >= 0);
  model.subject_to(1 - 0.002 * (x2 * x9 + x5 * x8 - x1 * x8 - x6 * x9) - x5 - x6 >= 0);
  model.subject_to(x2 * x9 - x3 * x10 - x6 * x9 - 500 * x2 + 500 * x6 + x2 * x10 >= 0);
  model.subject_to(x2 - 0.002 * (x2 * x10 - x3 * x10) >= 0.9);
  subject_to(model, {separation(x1, x4), area(x11, x1, x8), area(x12, x2, x9)});
  model.optimal_values({97.58750956});
}

/// Three generators meet a demand over five periods, with limits on how fast their output changes.
void hs118(Model& model) {
  const double demand[] = {60, 50, 70, 85, 100};
  const Variables x = model.variables({20, 55, 15, 20, 60, 20, 20, 60, 20, 20, 60, 20, 20, 60, 20});
  model.bounds_each({8, 43, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0},
                    {21, 57, 16, 90, 120, 60, 90, 120, 60, 90, 120, 60, 90, 120, 60});
  const auto output = [&](int generator, int period) { return x(3 * period + generator); };
  model.minimize(sum(0, 4, [&](int k) {
    return 2.3 * output(1, k) + 1e-4 * sq(output(1, k)) + 1.7 * output(2, k) + 1e-4 * sq(output(2, k)) +
           2.2 * output(3, k) + 1.5e-4 * sq(output(3, k));
  }));
  for (int k = 1; k <= 4; ++k) {
    model.subject_to(between(-7, output(1, k) - output(1, k - 1), 6));
    model.subject_to(between(-7, output(3, k) - output(3, k - 1), 6));
    model.subject_to(between(-7, output(2, k) - output(2, k - 1), 7));
  }
  for (int k = 0; k <= 4; ++k) model.subject_to(output(1, k) + output(2, k) + output(3, k) >= demand[k]);
  model.optimal_values({664.82045});
}

void hs119(Model& model) {
  // The columns j > i in which row i of the objective's 0-1 matrix has a one. So has its diagonal.
  const std::vector<std::vector<int>> coupled = {{4, 7, 8, 16},
                                                 {3, 7, 10},
                                                 {7, 9, 10, 14},
                                                 {7, 11, 15},
                                                 {6, 10, 12, 16},
                                                 {8, 15},
                                                 {11, 13},
                                                 {10, 15},
                                                 {12, 16},
                                                 {14},
                                                 {13},
                                                 {14},
                                                 {14},
                                                 {},
                                                 {},
                                                 {}};
  const Variables x = model.variables(std::vector<double>(16, 10));
  model.bounds(0, 5);
  const auto u = [&](int i) { return sq(x(i)) + x(i) + 1; };
  Expr f;
  for (int i = 1; i <= 16; ++i) {
    f += sq(u(i));
    for (const int j : coupled[i - 1]) f += u(i) * u(j);
  }
  model.minimize(f);
  model.subject_to(0.22 * x(1) + 0.2 * x(2) + 0.19 * x(3) + 0.25 * x(4) + 0.15 * x(5) + 0.11 * x(6) + 0.12 * x(7) +
                       0.13 * x(8) + x(9) ==
                   2.5);
  model.subject_to(-1.46 * x(1) - 1.3 * x(3) + 1.82 * x(4) - 1.15 * x(5) + 0.8 * x(7) + x(10) == 1.1);
  model.subject_to(1.29 * x(1) - 0.89 * x(2) - 1.16 * x(5) - 0.96 * x(6) - 0.49 * x(8) + x(11) == -3.1);
  model.subject_to(-1.1 * x(1) - 1.06 * x(2) + 0.95 * x(3) - 0.54 * x(4) - 1.78 * x(6) - 0.41 * x(7) + x(12) == -3.5);
  model.subject_to(-1.43 * x(4) + 1.51 * x(5) + 0.59 * x(6) - 0.33 * x(7) - 0.43 * x(8) + x(13) == 1.3);
  model.subject_to(-1.72 * x(2) - 0.33 * x(3) + 1.62 * x(5) + 1.24 * x(6) + 0.21 * x(7) - 0.26 * x(8) + x(14) == 2.1);
  model.subject_to(1.12 * x(1) + 0.31 * x(4) + 1.12 * x(7) - 0.36 * x(9) + x(15) == 2.3);
  model.subject_to(0.45 * x(2) + 0.26 * x(3) - 1.1 * x(4) + 0.58 * x(5) - 1.03 * x(7) + 0.1 * x(8) + x(16) == -1.5);
  model.optimal_values({244.8996975});
}

}  // namespace

std::vector<Definition> problems_108_to_119() {
  return {{108, hs108}, {109, hs109}, {111, hs111}, {112, hs112}, {113, hs113},
          {114, hs114}, {116, hs116}, {117, hs117}, {118, hs118}, {119, hs119}};
}

}  // namespace optbench::hs
