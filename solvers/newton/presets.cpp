#include <optbench/solvers/families.hpp>

namespace optbench {

void add_newton_solvers(SolverCatalog& /*catalog*/) {}

}  // namespace optbench
