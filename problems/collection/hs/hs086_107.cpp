#include <cmath>

#include <optbench/problems/collection/hs/hs.hpp>

namespace optbench::hs {
namespace {

/// The objective jumps at x1 = 300, x2 = 100 and x2 = 200, and its two minima are limits as x2 rises to 100 and to 200.
/// No stationary point attains them. The listed 8927.5977 does not hold for CUTEst's constants.
void hs87(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6] = start_at(model, {107.8119, 196.3186, 373.8307, 420, 21.30713, 0.153292});
  model.bounds_each({0, 0, 340, 340, -1000, 0}, {400, 1000, 420, 420, 10000, 0.5236});
  model.minimize(where(x1 >= 300, 31 * x1, 30 * x1) + where(x2 >= 200, 30 * x2, where(x2 >= 100, 29 * x2, 28 * x2)));
  const double a = 131.078;
  const double b = 1.48577;
  const double d = 0.90798 * std::cos(1.47588);
  const double e = 0.90798 * std::sin(1.47588);
  model.subject_to(300 - x1 + (d * sq(x3) - x3 * x4 * cos(x6 - b)) / a == 0);
  model.subject_to(-x2 + (d * sq(x4) - x3 * x4 * cos(x6 + b)) / a == 0);
  model.subject_to(-x5 + (e * sq(x4) - x3 * x4 * sin(x6 + b)) / a == 0);
  model.subject_to(200 + (e * sq(x3) + x3 * x4 * sin(x6 - b)) / a == 0);
  model.optimal_values({8926.052715, 8996.881024});
}

void hs93(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6] = start_at(model, {5.54, 4.4, 12.02, 11.82, 0.702, 0.852});
  model.bounds(0);
  const Expr u = x1 * x4 * (x1 + x2 + x3);
  const Expr v = x2 * x3 * (x1 + 1.57 * x2 + x4);
  model.minimize(u * (0.0204 + 0.0607 * sq(x5)) + v * (0.0187 + 0.0437 * sq(x6)));
  subject_to(model, {0.001 * x1 * x2 * x3 * x4 * x5 * x6 >= 2.07, 0.00062 * u * sq(x5) + 0.00058 * v * sq(x6) <= 1});
  model.optimal_values({135.0759628});
}

/// Problems 95 to 98, which differ in the right-hand sides b.
void bilinear_family(Model& model, const std::array<double, 4>& b) {
  const auto [x1, x2, x3, x4, x5, x6] = start_at(model, {0, 0, 0, 0, 0, 0});
  model.bounds_each({0, 0, 0, 0, 0, 0}, {0.31, 0.046, 0.068, 0.042, 0.028, 0.0134});
  model.minimize(4.3 * x1 + 31.8 * x2 + 63.3 * x3 + 15.8 * x4 + 68.5 * x5 + 4.7 * x6);
  const Expr c1 = 17.1 * x1 + 38.2 * x2 + 204.2 * x3 + 212.3 * x4 + 623.4 * x5 + 1495.5 * x6 - 169 * x1 * x3 -
                  3580 * x3 * x5 - 3810 * x4 * x5 - 18500 * x4 * x6 - 24300 * x5 * x6;
  const Expr c2 = 17.9 * x1 + 36.8 * x2 + 113.9 * x3 + 169.7 * x4 + 337.8 * x5 + 1385.2 * x6 - 139 * x1 * x3 -
                  2450 * x4 * x5 - 16600 * x4 * x6 - 17200 * x5 * x6;
  const Expr c3 = -273 * x2 - 70 * x4 - 819 * x5 + 26000 * x4 * x5;
  const Expr c4 = 159.9 * x1 - 311 * x2 + 587 * x4 + 391 * x5 + 2198 * x6 - 14000 * x1 * x6;
  subject_to(model, {c1 >= b[0], c2 >= b[1], c3 >= b[2], c4 >= b[3]});
}

void hs95(Model& model) {
  bilinear_family(model, {4.97, -1.88, -29.08, -78.02});
  model.optimal_values({0.01561952524});
}

void hs96(Model& model) {
  bilinear_family(model, {4.97, -1.88, -69.08, -118.02});
  model.optimal_values({0.01561952524});
}

void hs97(Model& model) {
  bilinear_family(model, {32.97, 25.12, -29.08, -78.02});
  model.optimal_values({3.135809123, 4.071246364});
}

void hs98(Model& model) {
  bilinear_family(model, {32.97, 25.12, -124.08, -173.02});
  model.optimal_values({3.135809123, 4.071246364});
}

/// Steers a rocket through seven stages: x holds the angles of its thrust.
void hs99(Model& model) {
  const double thrust[] = {50, 50, 75, 75, 75, 100, 100};
  const double duration[] = {25, 25, 50, 50, 50, 90, 90};
  const double gravity = 32;
  const Variables x = model.variables(std::vector<double>(7, 0.5));
  model.bounds(0, 1.58);
  Expr height;
  Expr vertical_speed;
  Expr horizontal_speed;
  for (int i = 0; i < 7; ++i) {
    const Expr lift = thrust[i] * sin(x(i + 1)) - gravity;
    height += duration[i] * vertical_speed + 0.5 * sq(duration[i]) * lift;
    vertical_speed += duration[i] * lift;
    horizontal_speed += duration[i] * thrust[i] * cos(x(i + 1));
  }
  model.minimize(-sq(horizontal_speed));
  subject_to(model, {height == 1e5, vertical_speed == 1e3});
  model.optimal_values({-831079891.5});
}

void hs100(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7] = start_at(model, {1, 2, 0, 4, 0, 1, 1});
  model.minimize(sq(x1 - 10) + 5 * sq(x2 - 12) + pow(x3, 4) + sq(x4 - 11) / 0.3333333333 + 10 * pow(x5, 6) +
                 7 * sq(x6) + pow(x7, 4) - 4 * x6 * x7 - 10 * x6 - 8 * x7);
  model.subject_to(127 - 2 * sq(x1) - 3 * pow(x2, 4) - x3 - 4 * sq(x4) - 5 * x5 >= 0);
  model.subject_to(282 - 7 * x1 - 3 * x2 - 10 * sq(x3) - x4 + x5 >= 0);
  model.subject_to(196 - 23 * x1 - sq(x2) - 6 * sq(x6) + 8 * x7 >= 0);
  model.subject_to(-4 * sq(x1) - sq(x2) + 3 * x1 * x2 - 2 * sq(x3) - 5 * x6 + 11 * x7 >= 0);
  model.optimal_values({680.6300574});
}

/// Problems 101 to 103, which differ in the exponent a. The thirds are cut off where CUTEst cuts them.
void geometric_program(Model& model, double a) {
  const auto [x1, x2, x3, x4, x5, x6, x7] = start_at(model, {6, 6, 6, 6, 6, 6, 6});
  model.bounds(0.1, 10);
  model.bound(x7, 0.01, 10);
  const double third = 0.3333333333;
  const Expr f = 10 * x1 * sq(x4) * pow(x7, a) / (x2 * pow(x6, 3)) + 15 * x3 * x4 / (x1 * sq(x2) * x5 * sqrt(x7)) +
                 20 * x2 * x6 / (sq(x1) * x4 * sq(x5)) + 25 * sq(x1) * sq(x2) * sqrt(x5) * x7 / (x3 * sq(x6));
  const Expr c1 = 0.5 * sqrt(x1) * x7 / (x3 * sq(x6)) + 0.7 * pow(x1, 3) * x2 * x6 * sqrt(x7) / sq(x3) +
                  0.2 * x3 * pow(x6, 0.66666666) * pow(x7, 0.25) / (x2 * sqrt(x4));
  const Expr c2 = 1.3 * x2 * x6 / (sqrt(x1) * x3 * x5) + 0.8 * x3 * sq(x6) / (x4 * x5) +
                  3.1 * sqrt(x2) * pow(x6, third) / (x1 * sq(x4) * x5);
  const Expr c3 = 2 * x1 * x5 * pow(x7, third) / (pow(x3, 1.5) * x6) + 0.1 * x2 * x5 / (sqrt(x3) * x6 * sqrt(x7)) +
                  x2 * sqrt(x3) * x5 / x1 + 0.65 * x3 * x5 * x7 / (sq(x2) * x6);
  const Expr c4 = 0.2 * x2 * sqrt(x5) * pow(x7, third) / (sq(x1) * x4) +
                  0.3 * sqrt(x1) * sq(x2) * x3 * pow(x4, third) * pow(x7, 0.25) / pow(x5, 0.666666666) +
                  0.4 * x3 * x5 * pow(x7, 0.75) / (pow(x1, 3) * sq(x2)) + 0.5 * x4 * sqrt(x7) / sq(x3);
  model.minimize(f);
  subject_to(model, {c1 <= 1, c2 <= 1, c3 <= 1, c4 <= 1, between(100, f, 3000)});
}

void hs101(Model& model) {
  geometric_program(model, -0.25);
  model.optimal_values({1809.764765});
}

void hs102(Model& model) {
  geometric_program(model, 0.125);
  model.optimal_values({911.8805713});
}

void hs103(Model& model) {
  geometric_program(model, 0.5);
  model.optimal_values({543.6679585});
}

void hs104(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8] = start_at(model, {6, 3, 0.4, 0.2, 6, 6, 1, 0.5});
  model.bounds(0.1, 10);
  const Expr f = 0.4 * pow(x1 / x7, 0.67) + 0.4 * pow(x2 / x8, 0.67) + 10 - x1 - x2;
  model.minimize(f);
  model.subject_to(0.0588 * x5 * x7 + 0.1 * x1 <= 1);
  model.subject_to(0.0588 * x6 * x8 + 0.1 * x1 + 0.1 * x2 <= 1);
  model.subject_to(4 * x3 / x5 + 2 / (pow(x3, 0.71) * x5) + 0.0588 * x7 / pow(x3, 1.3) <= 1);
  model.subject_to(4 * x4 / x6 + 2 / (pow(x4, 0.71) * x6) + 0.0588 * x8 / pow(x4, 1.3) <= 1);
  model.subject_to(between(1, f, 4.2));
  model.optimal_values({3.95116344});
}

Expr normal_density(double y, const Expr& mean, const Expr& deviation) {
  return exp(-0.5 * sq((y - mean) / deviation)) / (std::sqrt(2 * pi) * deviation);
}

/// The likelihood of a mixture of three normal distributions. With CUTEst's data the minimum is below the listed
/// 1138.416.
void hs105(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8] = start_at(model, {0.1, 0.2, 100, 125, 175, 11.2, 13.2, 15.8});
  // How many of the 235 observations equal 95, 100, ..., 250.
  const int count[] = {1, 0, 1, 4, 4, 15, 15, 15, 13, 21, 12, 17, 4, 20, 8, 17,
                       8, 6, 6, 7, 4, 3,  3,  8,  1,  6,  0,  5,  1, 7,  1, 2};
  model.bounds_each({0.001, 0.001, 100, 130, 170, 5, 5, 5}, {0.499, 0.499, 180, 210, 240, 25, 25, 25});
  Expr f;
  for (int i = 0; i < 32; ++i) {
    if (count[i] == 0) continue;
    const double y = 95 + 5 * i;
    f -= count[i] * log(x1 * normal_density(y, x3, x6) + x2 * normal_density(y, x4, x7) +
                        (1 - x1 - x2) * normal_density(y, x5, x8));
  }
  model.minimize(f);
  model.subject_to(1 - x1 - x2 >= 0);
  model.optimal_values({1136.307304});
}

void hs106(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8] = start_at(model, {5000, 5000, 5000, 200, 350, 150, 225, 425});
  model.bounds_each({100, 1000, 1000, 10, 10, 10, 10, 10}, {1e4, 1e4, 1e4, 1000, 1000, 1000, 1000, 1000});
  model.minimize(x1 + x2 + x3);
  subject_to(model, {1 - 0.0025 * (x4 + x6) >= 0, 1 - 0.0025 * (x5 + x7 - x4) >= 0, 1 - 0.01 * (x8 - x5) >= 0});
  model.subject_to(x1 * x6 - 833.33252 * x4 - 100 * x1 + 83333.333 >= 0);
  model.subject_to(x2 * x7 - 1250 * x5 - x2 * x4 + 1250 * x4 >= 0);
  model.subject_to(x3 * x8 - x3 * x5 + 2500 * x5 >= 1250000);
  model.optimal_values({7049.248021});
}

/// Power flow between three nodes, with voltages x5, x6, x7 and phase angles 0, x8, x9.
void hs107(Model& model) {
  const auto [x1, x2, x3, x4, x5, x6, x7, x8, x9] = start_at(model, {0.8, 0.8, 0.2, 0.2, 1.0454, 1.0454, 1.0454, 0, 0});
  for (const Expr& power : {x1, x2}) model.bound(power, 0);
  for (const Expr& voltage : {x5, x6, x7}) model.bound(voltage, 0.90909, 1.0909);
  model.minimize(3000 * x1 + 1000 * pow(x1, 3) + 2000 * x2 + 666.667 * pow(x2, 3));
  const double c = 48.4 / 50.176 * std::sin(0.25);
  const double d = 48.4 / 50.176 * std::cos(0.25);
  const auto active = [&](const Expr& from, const Expr& to, const Expr& angle) {
    return c * sq(from) + from * to * (d * sin(angle) - c * cos(angle));
  };
  const auto reactive = [&](const Expr& from, const Expr& to, const Expr& angle) {
    return d * sq(from) - from * to * (c * sin(angle) + d * cos(angle));
  };
  model.subject_to(0.4 - x1 + active(x5, x6, -x8) + active(x5, x7, -x9) == 0);
  model.subject_to(0.4 - x2 + active(x6, x5, x8) + active(x6, x7, x8 - x9) == 0);
  model.subject_to(0.8 + active(x7, x5, x9) + active(x7, x6, x9 - x8) == 0);
  model.subject_to(0.2 - x3 + reactive(x5, x6, -x8) + reactive(x5, x7, -x9) == 0);
  model.subject_to(0.2 - x4 + reactive(x6, x5, x8) + reactive(x6, x7, x8 - x9) == 0);
  model.subject_to(-0.337 + reactive(x7, x5, x9) + reactive(x7, x6, x9 - x8) == 0);
  model.optimal_values({5055.011804});
}

}  // namespace

std::vector<Definition> problems_86_to_107() {
  return {{86, hs86},   {87, hs87},   {93, hs93},   {95, hs95},   {96, hs96},   {97, hs97},
          {98, hs98},   {99, hs99},   {100, hs100}, {101, hs101}, {102, hs102}, {103, hs103},
          {104, hs104}, {105, hs105}, {106, hs106}, {107, hs107}};
}

}  // namespace optbench::hs
