#include <cmath>

#include <optbench/problems/collection/hs/hs.hpp>

namespace optbench::hs {
namespace {

void hs57(Model& model) {
  const auto [x1, x2] = start_at(model, {0.42, 5});
  const double a[] = {8,  8,  10, 10, 10, 10, 12, 12, 12, 12, 14, 14, 14, 16, 16, 16, 18, 18, 20, 20, 20, 22,
                      22, 22, 24, 24, 24, 26, 26, 26, 28, 28, 30, 30, 30, 32, 32, 34, 36, 36, 38, 38, 40, 42};
  const double b[] = {0.49, 0.49, 0.48, 0.47, 0.48, 0.47, 0.46, 0.46, 0.45, 0.43, 0.45, 0.43, 0.43, 0.44, 0.43,
                      0.43, 0.46, 0.45, 0.42, 0.42, 0.43, 0.41, 0.41, 0.40, 0.42, 0.40, 0.40, 0.41, 0.40, 0.41,
                      0.41, 0.40, 0.40, 0.40, 0.38, 0.41, 0.40, 0.40, 0.41, 0.38, 0.40, 0.40, 0.39, 0.39};
  model.bound(x1, 0.4);
  model.bound(x2, -4);
  Expr f;
  for (int i = 0; i < 44; ++i) f += sq(b[i] - x1 - (0.49 - x1) * exp(-x2 * (a[i] - 8)));
  model.minimize(f);
  model.subject_to(0.49 * x2 - x1 * x2 >= 0.09);
  model.optimal_values({0.02845966972});
}

void hs59(Model& model) {
  const auto [x1, x2] = start_at(model, {90, 10});
  model.bounds_each({0, 0}, {75, 65});
  model.minimize(-75.196 + 3.8112 * x1 - 0.12694 * sq(x1) + 2.0567e-3 * pow(x1, 3) - 1.0345e-5 * pow(x1, 4) +
                 x2 * (6.8306 - 0.030234 * x1 + 1.28134e-3 * sq(x1) - 3.5256e-5 * pow(x1, 3) + 2.266e-7 * pow(x1, 4)) +
                 sq(x2) * (-0.25645 - 3.405e-4 * x1 + 5.2375e-6 * sq(x1) + 6.3e-8 * pow(x1, 3)) +
                 pow(x2, 3) * (3.4604e-3 + 1.6638e-6 * x1 - 7e-10 * pow(x1, 3)) - 1.3514e-5 * pow(x2, 4) +
                 28.106 / (x2 + 1) + 2.8673 * exp(5e-4 * x1 * x2));
  subject_to(model, {x1 * x2 >= 700, x2 - sq(x1) / 125 >= 0, sq(x2 - 50) - 5 * (x1 - 55) >= 0});
  model.optimal_values({-7.802789472, -6.749505274});
}

void hs60(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {2, 2, 2});
  model.bounds(-10, 10);
  model.minimize(sq(x1 - 1) + sq(x1 - x2) + pow(x2 - x3, 4));
  model.subject_to(x1 * (1 + sq(x2)) + pow(x3, 4) == 8.242640687);  // 4 + 3 sqrt(2)
  model.optimal_values({0.03256820025});
}

void hs61(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {0, 0, 0});
  model.minimize(4 * sq(x1) + 2 * sq(x2) + 2 * sq(x3) - 33 * x1 + 16 * x2 - 24 * x3);
  subject_to(model, {3 * x1 - 2 * sq(x2) == 7, 4 * x1 - sq(x3) == 11});
  model.optimal_values({-143.6461422, -81.91909609});
}

void hs62(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {0.7, 0.2, 0.1});
  model.bounds(0, 1);
  model.minimize(-32.174 *
                 (255 * log((x1 + x2 + x3 + 0.03) / (0.09 * x1 + x2 + x3 + 0.03)) +
                  280 * log((x2 + x3 + 0.03) / (0.07 * x2 + x3 + 0.03)) + 290 * log((x3 + 0.03) / (0.13 * x3 + 0.03))));
  model.subject_to(x1 + x2 + x3 == 1);
  model.optimal_values({-26272.51449});
}

void hs63(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {2, 2, 2});
  model.bounds(0);
  model.minimize(1000 - sq(x1) - 2 * sq(x2) - sq(x3) - x1 * x2 - x1 * x3);
  subject_to(model, {8 * x1 + 14 * x2 + 7 * x3 == 56, sq(x1) + sq(x2) + sq(x3) == 25});
  model.optimal_values({961.7151721});
}

void hs64(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {1, 1, 1});
  model.bounds(1e-5);
  model.minimize(5 * x1 + 50000 / x1 + 20 * x2 + 72000 / x2 + 10 * x3 + 144000 / x3);
  model.subject_to(4 / x1 + 32 / x2 + 120 / x3 <= 1);
  model.optimal_values({6299.842428});
}

void hs65(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {-5, 5, 0});
  model.bounds_each({-4.5, -4.5, -5}, {4.5, 4.5, 5});
  model.minimize(sq(x1 - x2) + sq(x1 + x2 - 10) / 9 + sq(x3 - 5));
  model.subject_to(48 - sq(x1) - sq(x2) - sq(x3) >= 0);
  model.optimal_values({0.9535288568});
}

void hs66(Model& model) {
  const auto [x1, x2, x3] = start_at(model, {0, 1.05, 2.9});
  model.bounds_each({0, 0, 0}, {100, 100, 10});
  model.minimize(0.2 * x3 - 0.8 * x1);
  subject_to(model, {x2 - exp(x1) >= 0, x3 - exp(x2) >= 0});
  model.optimal_values({0.5181632742});
}

/// A gamma density of mean 1 / rate, with Stirling's series for the gamma function.
Expr gamma_curve(const Expr& shape, const Expr& rate, double t) {
  return pow(rate, shape) * sqrt(shape / 6.2832) * pow(t, shape - 1) * exp(shape * (1 - rate * t)) /
         (1 + 1 / (12 * shape));
}

void hs70(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {2, 4, 0.04, 2});
  const double y[] = {0.00189, 0.1038, 0.268, 0.506, 0.577, 0.604,  0.725,  0.898,   0.947,  0.845,
                      0.702,   0.528,  0.385, 0.257, 0.159, 0.0869, 0.0453, 0.01509, 0.00189};
  model.bounds_each({1e-5, 1e-5, 1e-5, 1e-5}, {100, 100, 1, 100});
  const Expr b = x3 + (1 - x3) * x4;
  Expr f;
  for (int i = 0; i < 19; ++i) {
    const double t = (i == 0 ? 0.1 : i) / 7.658;
    f += sq(x3 * gamma_curve(x2, b, t) + (1 - x3) * gamma_curve(x1, b / x4, t) - y[i]);
  }
  model.minimize(f);
  model.subject_to(b >= 0);
  model.optimal_values({0.007498463574});
}

void hs71(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {1, 5, 5, 1});
  model.bounds(1, 5);
  model.minimize(x1 * x4 * (x1 + x2 + x3) + x3);
  subject_to(model, {x1 * x2 * x3 * x4 >= 25, sq(x1) + sq(x2) + sq(x3) + sq(x4) == 40});
  model.optimal_values({17.01401729});
}

void hs72(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {1, 1, 1, 1});
  model.bounds_each({0.001, 0.001, 0.001, 0.001}, {4e5, 3e5, 2e5, 1e5});
  model.minimize(1 + x1 + x2 + x3 + x4);
  model.subject_to(0.0401 - 4 / x1 - 2.25 / x2 - 1 / x3 - 0.25 / x4 >= 0);
  model.subject_to(0.010085 - 0.16 / x1 - 0.36 / x2 - 0.64 / x3 - 0.64 / x4 >= 0);
  model.optimal_values({727.6793578});
}

void hs73(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {1, 1, 1, 1});
  model.bounds(0);
  model.minimize(24.55 * x1 + 26.75 * x2 + 39 * x3 + 40.5 * x4);
  const Expr deviation = sqrt(0.28 * sq(x1) + 0.19 * sq(x2) + 20.5 * sq(x3) + 0.62 * sq(x4));
  model.subject_to(2.3 * x1 + 5.6 * x2 + 11.1 * x3 + 1.3 * x4 >= 5);
  model.subject_to(12 * x1 + 11.9 * x2 + 41.8 * x3 + 52.1 * x4 - 1.645 * deviation >= 21);
  model.subject_to(x1 + x2 + x3 + x4 == 1);
  model.optimal_values({29.89437816});
}

/// Problems 74 and 75, which differ in the limit a on the angles x3 and x4.
void power_dispatch(Model& model, double a) {
  const auto [x1, x2, x3, x4] = start_at(model, {0, 0, 0, 0});
  model.bounds_each({0, 0, -a, -a}, {1200, 1200, a, a});
  model.minimize(3 * x1 + 1e-6 * pow(x1, 3) + 2 * x2 + 2e-6 / 3 * pow(x2, 3));
  subject_to(model, {x4 - x3 >= -a, x3 - x4 >= -a});
  model.subject_to(1000 * sin(-x3 - 0.25) + 1000 * sin(-x4 - 0.25) + 894.8 - x1 == 0);
  model.subject_to(1000 * sin(x3 - 0.25) + 1000 * sin(x3 - x4 - 0.25) + 894.8 - x2 == 0);
  model.subject_to(1000 * sin(x4 - 0.25) + 1000 * sin(x4 - x3 - 0.25) + 1294.8 == 0);
}

void hs74(Model& model) {
  power_dispatch(model, 0.55);
  model.optimal_values({5126.49811});
}

void hs75(Model& model) {
  power_dispatch(model, 0.48);
  model.optimal_values({5174.412695});
}

void hs76(Model& model) {
  const auto [x1, x2, x3, x4] = start_at(model, {0.5, 0.5, 0.5, 0.5});
  model.bounds(0);
  model.minimize(sq(x1) + 0.5 * sq(x2) + sq(x3) + 0.5 * sq(x4) - x1 * x3 + x3 * x4 - x1 - 3 * x2 + x3 - x4);
  subject_to(model, {x1 + 2 * x2 + x3 + x4 <= 5, 3 * x1 + x2 + 2 * x3 - x4 <= 4, x2 + 4 * x3 >= 1.5});
  model.optimal_values({-103.0 / 22});
}

void hs77(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {2, 2, 2, 2, 2});
  model.minimize(sq(x1 - 1) + sq(x1 - x2) + sq(x3 - 1) + pow(x4 - 1, 4) + pow(x5 - 1, 6));
  subject_to(model, {sq(x1) * x4 + sin(x4 - x5) == 2 * sqrt2, x2 + pow(x3, 4) * sq(x4) == 8 + sqrt2});
  model.optimal_values({0.2415051288});
}

/// The constraints of problems 78, 80 and 81.
void powell_constraints(Model& model, const Expr& x1, const Expr& x2, const Expr& x3, const Expr& x4, const Expr& x5) {
  model.subject_to(sq(x1) + sq(x2) + sq(x3) + sq(x4) + sq(x5) == 10);
  subject_to(model, {x2 * x3 - 5 * x4 * x5 == 0, pow(x1, 3) + pow(x2, 3) == -1});
}

void hs78(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {-2, 1.5, 2, -1, -1});
  model.minimize(x1 * x2 * x3 * x4 * x5);
  powell_constraints(model, x1, x2, x3, x4, x5);
  model.optimal_values({-2.919700409, -0.8235948301});
}

void hs79(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {2, 2, 2, 2, 2});
  model.minimize(sq(x1 - 1) + sq(x1 - x2) + sq(x2 - x3) + pow(x3 - x4, 4) + pow(x4 - x5, 4));
  subject_to(model, {x1 + sq(x2) + pow(x3, 3) == 2 + 3 * sqrt2, x2 - sq(x3) + x4 == 2 * sqrt2 - 2, x1 * x5 == 2});
  model.optimal_values({0.07877682087});
}

void hs80(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {-2, 2, 2, -1, -1});
  model.bounds_each({-2.3, -2.3, -3.2, -3.2, -3.2}, {2.3, 2.3, 3.2, 3.2, 3.2});
  model.minimize(exp(x1 * x2 * x3 * x4 * x5));
  powell_constraints(model, x1, x2, x3, x4, x5);
  model.optimal_values({0.05394984777, 0.4388512199});
}

void hs81(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {-2, 2, 2, -1, -1});
  model.bounds_each({-2.3, -2.3, -3.2, -3.2, -3.2}, {2.3, 2.3, 3.2, 3.2, 3.2});
  model.minimize(exp(x1 * x2 * x3 * x4 * x5) - 0.5 * sq(pow(x1, 3) + pow(x2, 3) + 1));
  powell_constraints(model, x1, x2, x3, x4, x5);
  model.optimal_values({0.05394984777, 0.4388512199});
}

void hs83(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {78, 33, 27, 27, 27});
  model.bounds_each({78, 33, 27, 27, 27}, {102, 45, 45, 45, 45});
  model.minimize(5.3578547 * sq(x3) + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141);
  model.subject_to(between(0, 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5, 92));
  model.subject_to(between(90, 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * sq(x3), 110));
  model.subject_to(between(20, 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4, 25));
  model.optimal_values({-30665.53867});
}

void hs84(Model& model) {
  const auto [x1, x2, x3, x4, x5] = start_at(model, {2.52, 2, 37.5, 9.25, 6.8});
  model.bounds_each({0, 1.2, 20, 9, 6.5}, {1000, 2.4, 60, 9.3, 7});
  model.minimize(24345 -
                 x1 * (-8720288.849 + 150512.5253 * x2 - 156.6950325 * x3 + 476470.3222 * x4 + 729482.8271 * x5));
  const Expr c1 = x1 * (-145421.402 + 2931.1506 * x2 - 40.427932 * x3 + 5106.192 * x4 + 15711.36 * x5);
  const Expr c2 = x1 * (-155011.1084 + 4360.53352 * x2 + 12.9492344 * x3 + 10236.884 * x4 + 13176.786 * x5);
  const Expr c3 = x1 * (-326669.5104 + 7390.68412 * x2 - 27.8986976 * x3 + 16643.076 * x4 + 30988.146 * x5);
  subject_to(model, {between(0, c1, 294000), between(0, c2, 294000), between(0, c3, 277200)});
  model.optimal_values({-5280335.133});
}

}  // namespace

std::vector<Definition> problems_57_to_84() {
  return {{57, hs57}, {59, hs59}, {60, hs60}, {61, hs61}, {62, hs62}, {63, hs63}, {64, hs64}, {65, hs65},
          {66, hs66}, {70, hs70}, {71, hs71}, {72, hs72}, {73, hs73}, {74, hs74}, {75, hs75}, {76, hs76},
          {77, hs77}, {78, hs78}, {79, hs79}, {80, hs80}, {81, hs81}, {83, hs83}, {84, hs84}};
}

}  // namespace optbench::hs
