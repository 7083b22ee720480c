// Formulas. Arithmetic on Expr records a graph, from which exact derivatives are derived and compiled.
#pragma once

#include <optbench/support/options.hpp>

namespace optbench {

class Graph;

/// A constant, or a node of a model's graph. A function templated on its number type can be called with it.
/// Its value is not known while a formula is recorded, so it cannot steer an `if`: use where().
class Expr {
 public:
  Expr(double constant = 0) : constant_(constant) {}
  Expr(Graph* graph, int node) : graph_(graph), node_(node) {}

  bool is_constant() const { return graph_ == nullptr; }
  double constant() const { return constant_; }
  Graph* graph() const { return graph_; }
  int node() const { return node_; }

 private:
  Graph* graph_ = nullptr;
  int node_ = -1;
  double constant_ = 0;
};

Expr operator-(const Expr& a);
Expr operator+(const Expr& a, const Expr& b);
Expr operator-(const Expr& a, const Expr& b);
Expr operator*(const Expr& a, const Expr& b);
Expr operator/(const Expr& a, const Expr& b);
Expr& operator+=(Expr& a, const Expr& b);
Expr& operator-=(Expr& a, const Expr& b);
Expr& operator*=(Expr& a, const Expr& b);
Expr& operator/=(Expr& a, const Expr& b);

/// The square.
Expr sq(const Expr& a);
constexpr double sq(double a) {
  return a * a;
}
Expr pow(const Expr& base, const Expr& exponent);
Expr sqrt(const Expr& a);
Expr exp(const Expr& a);
Expr log(const Expr& a);
Expr sin(const Expr& a);
Expr cos(const Expr& a);
Expr tan(const Expr& a);
Expr asin(const Expr& a);
Expr acos(const Expr& a);
Expr atan(const Expr& a);
Expr atan2(const Expr& y, const Expr& x);
Expr sinh(const Expr& a);
Expr cosh(const Expr& a);
Expr tanh(const Expr& a);
Expr erf(const Expr& a);
Expr abs(const Expr& a);
/// Rounds towards zero.
Expr trunc(const Expr& a);
Expr min(const Expr& a, const Expr& b);
Expr max(const Expr& a, const Expr& b);

/// lower <= body <= upper: a constraint, or the condition of where(). A constant side becomes the limit.
struct Relation {
  Expr body;
  double lower = -infinity;
  double upper = infinity;
};

Relation operator<=(const Expr& a, const Expr& b);
Relation operator>=(const Expr& a, const Expr& b);
Relation operator==(const Expr& a, const Expr& b);
Relation between(double lower, const Expr& body, double upper);

/// One branch or the other, with that branch's derivatives. The other may be NaN.
Expr where(const Relation& condition, const Expr& then, const Expr& otherwise);

}  // namespace optbench
