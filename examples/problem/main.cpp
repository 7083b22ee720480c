// optbench with two more problems. Their exact derivatives follow from the formulas.
#include <numbers>

#include <optbench/harness/command_line.hpp>
#include <optbench/problems/catalog.hpp>
#include <optbench/problems/sum_model.hpp>

using namespace optbench;

// Your own functions stay templates: your code calls them with double, and optbench with Expr.
template <class T>
T surface(const T& radius, const T& height) {
  return 2 * std::numbers::pi * radius * (radius + height);
}

template <class T>
T spring(const T& stretch) {
  return sq(stretch) / 2 + sq(sq(stretch)) / 4;
}

void can(Model& model, Options& options) {
  const double volume = options.real("volume", 1, "what the can must hold", Interval::positive());
  const Variables x = model.variables({1, 1});
  model.bounds(0);
  model.minimize(surface(x(1), x(2)));
  model.subject_to(std::numbers::pi * sq(x(1)) * x(2) >= volume);
}

std::unique_ptr<Problem> chain(Options& options) {
  SumModel model(static_cast<int>(options.integer("n", 1000, "the number of masses", 2)));
  const Sequence x = model.variables({1, -1});
  const Index i = model.range(1, model.n() - 1);
  model.minimize(sum(i, spring(x(i + 1) - x(i)) + spring(x(i) - 1)));
  model.optimal_values({0});
  return model.build();
}

int main(int argc, char** argv) {
  problem_catalog().add("can", "The can of least surface", "an exercise in calculus", can);
  problem_catalog().add({"chain", "A chain of stiffening springs", "this example", chain});
  return run_command_line(argc, argv);
}
