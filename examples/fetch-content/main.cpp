// optbench with one more problem.
#include <optbench/harness/command_line.hpp>
#include <optbench/problems/catalog.hpp>

int main(int argc, char** argv) {
  optbench::problem_catalog().add("bowl", "A tilted bowl", "this example", [](optbench::Model& model) {
    const optbench::Variables x = model.variables({3, -2});
    model.minimize(sq(x(1) - 1) + 10 * sq(x(2) - x(1)));
  });
  return optbench::run_command_line(argc, argv);
}
