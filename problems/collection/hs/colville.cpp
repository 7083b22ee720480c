// Problem 86 minimizes e'y + y'Cy + sum d_j y_j^3 subject to A y >= b and y >= 0. Problem 117 is its dual.
#include <optbench/problems/collection/hs/hs.hpp>

namespace optbench::hs {
namespace {

constexpr double a[10][5] = {{-16, 2, 0, 1, 0},    {0, -2, 0, 4, 2}, {-3.5, 0, 2, 0, 0},   {0, -2, 0, -4, -1},
                             {0, -9, -2, 1, -2.8}, {2, 0, -4, 0, 0}, {-1, -1, -1, -1, -1}, {-1, -2, -3, -2, -1},
                             {1, 2, 3, 4, 5},      {1, 1, 1, 1, 1}};
constexpr double b[10] = {-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1};
constexpr double c[5][5] = {{30, -20, -10, 32, -10},
                            {-20, 39, -6, -31, 32},
                            {-10, -6, 10, -6, -10},
                            {32, -31, -6, 39, -20},
                            {-10, 32, -10, -20, 30}};
constexpr double d[5] = {4, 8, 10, 6, 2};
constexpr double e[5] = {-15, -27, -36, -18, -12};
constexpr double primal_minimum = -32.34867897;

Expr dot(const double* coefficients, const std::vector<Expr>& x) {
  return sum(0, static_cast<int>(x.size()) - 1, [&](int j) { return coefficients[j] * x[j]; });
}

}  // namespace

void hs86(Model& model) {
  const std::vector<Expr> y = model.variables({0, 0, 0, 0, 1}).all();
  model.bounds(0);
  model.minimize(dot(e, y) + sum(0, 4, [&](int j) { return y[j] * dot(c[j], y) + d[j] * pow(y[j], 3); }));
  for (int i = 0; i < 10; ++i) model.subject_to(dot(a[i], y) >= b[i]);
  model.optimal_values({primal_minimum});
}

void hs117(Model& model) {
  std::vector<double> start(10, 0.001);
  start[6] = 60;
  const std::vector<Expr> u = model.variables(start).all();
  const std::vector<Expr> y = model.variables(std::vector<double>(5, 0.001)).all();
  model.bounds(0);
  model.minimize(-dot(b, u) + sum(0, 4, [&](int j) { return y[j] * dot(c[j], y) + 2 * d[j] * pow(y[j], 3); }));
  for (int j = 0; j < 5; ++j) {
    model.subject_to(2 * dot(c[j], y) + 3 * d[j] * sq(y[j]) - sum(0, 9, [&](int i) { return a[i][j] * u[i]; }) >=
                     -e[j]);
  }
  model.optimal_values({-primal_minimum});
}

}  // namespace optbench::hs
