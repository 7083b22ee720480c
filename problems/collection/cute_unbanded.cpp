// CUTE problems whose Hessians are arrowheads, scattered, on a grid or sparse plus low rank, as CUTEst formulates them
// and with its default parameters.
#include <algorithm>
#include <array>
#include <cmath>

#include <optbench/problems/collection/scalable.hpp>

namespace optbench {
namespace {

void arwhead(SumModel& model) {
  const int n = model.n();
  const Sequence x = model.variables(1);
  const Index i = model.range(1, n - 1);
  model.minimize(sum(i, sq(sq(x(i)) + sq(x(n))) - 4 * x(i) + 3));
  model.optimal_values({0});
}

void bdqrtic(SumModel& model) {
  const int n = model.n();
  const Sequence x = model.variables(1);
  const Index i = model.range(1, n - 4);
  const Expr squares = sum(0, 3, [&](int k) { return (k + 1) * sq(x(i + k)); }) + 5 * sq(x(n));
  model.minimize(sum(i, sq(3 - 4 * x(i)) + sq(squares)));
}

void cyclic3ls(SumModel& model) {
  const int n = model.n();
  const Sequence x = model.variables(1000);
  const Index i = model.range(1, n - 2);
  model.minimize(sum(i, sq(pow(x(i), 3) - x(i + 1) * x(i + 2))) + sq(x(n - 1) - x(1)) + sq(x(n) - x(2)));
  model.optimal_values({0});
}

/// Dixon and Maany's family: four sums with the weights 1, beta, gamma and gamma, times powers of i / n.
Definition dixmaan(double beta, double gamma, int outer_power, int inner_power) {
  return [=](SumModel& model) {
    const int n = model.n(), m = n / 3;
    const Sequence x = model.variables(2);
    const auto weighted = [&](const Index& i, int power, const Expr& term) { return sum(i, pow(i / n, power) * term); };
    const Index i = model.all(), j = model.range(1, n - 1), k = model.range(1, 2 * m), l = model.range(1, m);
    Expr f = 1 + weighted(i, outer_power, sq(x(i)));
    if (beta != 0) f += beta * weighted(j, inner_power, sq(x(j) * (x(j + 1) + sq(x(j + 1)))));
    f += gamma * weighted(k, inner_power, sq(x(k)) * pow(x(k + m), 4));
    model.minimize(f + gamma * weighted(l, outer_power, x(l) * x(l + 2 * m)));
    model.optimal_values({1});
  };
}

void eg2(SumModel& model) {
  const int n = model.n();
  const Sequence x = model.variables(0);
  const Index i = model.range(1, n - 1);
  model.minimize(sum(i, sin(x(1) + sq(x(i)) - 1)) + 0.5 * sin(sq(x(n))));
}

/// The area of a surface over a p by p grid on the unit square. It starts at 0, with a plane's values on the boundary.
Definition minimum_surface(Expr (*anchor)(SumModel& model, const Sequence& x, int p)) {
  return [anchor](SumModel& model) {
    const int p = static_cast<int>(std::lround(std::sqrt(model.n())));
    const Sequence x = model.variables([p](int k) {
      const int i = (k - 1) % p, j = (k - 1) / p;
      return i == 0 || j == 0 || i == p - 1 || j == p - 1 ? 1 + (8.0 * i + 4.0 * j) / (p - 1) : 0;
    });
    // One sum runs over all columns. A cell that would join the end of one to the start of the next has weight 0.
    const Index k = model.range(1, p * (p - 1) - 1);
    const Expr is_cell = k.map([p](long corner) { return corner % p == 0 ? 0 : 1; });
    const double cells = sq(p - 1);
    const Expr area = sqrt(1 + cells / 2 * (sq(x(k) - x(k + p + 1)) + sq(x(k + 1) - x(k + p))));
    model.minimize(1 / cells * sum(k, is_cell * area) + anchor(model, x, p));
    model.optimal_values({1});
  };
}

Expr mean_height(SumModel& model, const Sequence& x, int /*p*/) {
  const Index k = model.all();
  return sq(1.0 / model.n() * sum(k, x(k)));
}

Expr middle_height(SumModel& /*model*/, const Sequence& x, int p) {
  return sq(1.0 / p * x(p / 2 + (p / 2 - 1) * p));
}

void indefm(SumModel& model) {
  const int n = model.n();
  const Sequence x = model.variables([n](double j) { return j / (n + 1); });
  const Index i = model.all(), j = model.range(2, n - 1);
  model.minimize(100 * sum(i, sin(0.01 * x(i))) + 0.5 * sum(j, cos(2 * x(j) - x(n) - x(1))));
}

void liarwhd(SumModel& model) {
  const Sequence x = model.variables(4);
  const Index i = model.all();
  model.minimize(sum(i, 4 * sq(sq(x(i)) - x(1)) + sq(x(i) - 1)));
  model.optimal_values({0});
}

/// The index (factor i - offset) mod n + 1.
Index wrapped(SumModel& model, long factor, long offset) {
  return model.all().map([=, n = model.n()](long i) { return (factor * i - offset) % n + 1; });
}

Definition noncvx(int factor_1, int offset_1, int factor_2, int offset_2) {
  return [=](SumModel& model) {
    const Sequence x = model.variables([](int j) { return j; });
    const Index i = model.all();
    const Expr v = x(i) + x(wrapped(model, factor_1, offset_1)) + x(wrapped(model, factor_2, offset_2));
    model.minimize(sum(i, sq(v) + 4 * cos(v)));
    model.optimal_values({2.316808419788 * model.n()});
  };
}

void nondia(SumModel& model) {
  const Sequence x = model.variables(-1);
  const Index i = model.range(1, model.n() - 1);
  model.minimize(sq(x(1) - 1) + sum(i, 100 * sq(x(1) - sq(x(i)))));
  model.optimal_values({0});
}

void nondquar(SumModel& model) {
  const int n = model.n();
  const Sequence x = model.variables({1, -1});
  const Index i = model.range(1, n - 2);
  model.minimize(sq(x(1) - x(2)) + sum(i, pow(x(i) + x(i + 1) + x(n), 4)) + sq(x(n - 1) - x(n)));
  model.optimal_values({0});
}

void power(SumModel& model) {
  const Sequence x = model.variables(1);
  const Index i = model.all();
  model.minimize(sq(sum(i, i * sq(x(i)))));
  model.optimal_values({0});
}

/// As CUTEst has it and the literature uses it: the middle terms are not squared.
void sinquad(SumModel& model) {
  const int n = model.n();
  const Sequence x = model.variables(0.1);
  const Index i = model.range(2, n - 1);
  model.minimize(pow(x(1) - 1, 4) + sum(i, sq(x(i)) - sq(x(1)) + sin(x(i) - x(n))) + sq(sq(x(n)) - sq(x(1))));
}

Definition scattered_squares(Expr (*function)(const Expr&)) {
  return [function](SumModel& model) {
    const Sequence x = model.variables(0.5);
    const Index i = model.all();
    Expr residual = function(x(i));
    for (const int prime : {2, 3, 5, 7, 11}) residual += function(x(wrapped(model, prime, 1)));
    model.minimize(sum(i, 0.5 * i * sq(residual)));
    model.optimal_values({0});
  };
}

void tquartic(SumModel& model) {
  const Sequence x = model.variables(0.1);
  const Index i = model.range(2, model.n());
  model.minimize(sq(x(1) - 1) + sum(i, sq(sq(x(1)) - sq(x(i)))));
  model.optimal_values({0});
}

/// |A x - mu x|^2 / 2 + |x|^3 / 1.5 for a band matrix A. The last variable is mu.
void vareigvl(SumModel& model) {
  constexpr int width = 6;
  const int order = model.n() - 1;
  const Sequence x = model.variables([order](int j) { return j <= order ? 1 : 0; });
  const Index i = model.range(1, order);
  const Expr row = sum(-width, width, [&](int k) {
    return where(i + k <= order, sin(i * (i + k)) * std::exp(-sq(k) / sq(order)), 0) * x(i + k);
  });
  model.minimize(sum(i, sq(row - x(order + 1) * x(i))) / 2 + pow(sum(i, sq(x(i))), 1.5) / 1.5);
  model.optimal_values({0});
}

}  // namespace

std::vector<ScalableProblem> unbanded_cute_problems() {
  const Sizes threes{3, 3}, squares{.least = 4, .square = true, .most = 4472 * 4472};
  std::vector<ScalableProblem> problems{
      {"arwhead", "Arrowhead quartic", {}, arwhead},
      {"bdqrtic", "Banded quartic with a border", {5}, bdqrtic},
      {"cyclic3ls", "Cyclic cubic equations", {4}, cyclic3ls},
      {"eg2", "Second example of the LANCELOT manual", {}, eg2},
      {"fminsrf2", "Minimum surface, fixed in the middle", squares, minimum_surface(middle_height)},
      {"fminsurf", "Minimum surface, fixed in the mean", squares, minimum_surface(mean_height)},
      {"indefm", "Indefinite, with two borders", {}, indefm},
      {"liarwhd", "Li's arrowhead quartic", {}, liarwhd},
      {"noncvxu2", "Nonconvex and scattered", {}, noncvx(3, 2, 7, 3)},
      {"noncvxun", "Nonconvex and scattered", {}, noncvx(2, 1, 3, 1)},
      {"nondia", "Shanno's nondiagonal Rosenbrock", {}, nondia},
      {"nondquar", "Nondiagonal quartic", {4, 2}, nondquar},
      {"power", "Oren's power function", {}, power},
      {"sinquad", "Sines and squares with two borders", {}, sinquad},
      {"sparsine", "Scattered sines", {}, scattered_squares([](const Expr& x) { return sin(x); })},
      {"sparsqur", "Scattered quartic", {}, scattered_squares([](const Expr& x) { return sq(x) / 2; })},
      {"tquartic", "Toint's arrowhead quartic", {}, tquartic},
      {"vareigvl", "Variational eigenvalue problem", {14}, vareigvl},
  };
  // A to L are the original twelve. Four more would give one family a seventh of the set.
  for (int k = 0; k < 16; ++k) {
    const double beta = std::array{0.0, 0.0625, 0.125, 0.26}[k % 4];
    const std::string name = std::string("dixmaan") + static_cast<char>('a' + k) + (beta == 0 ? "1" : "");
    const Definition define = dixmaan(beta, beta == 0 ? 0.125 : beta, std::min(k / 4, 2), k / 12);
    problems.push_back({name, "Dixon and Maany", threes, define, k < 12});
  }
  return problems;
}

}  // namespace optbench
