#include <optbench/solvers/families.hpp>

namespace optbench {

void add_outside_solvers(SolverCatalog& /*catalog*/) {}

}  // namespace optbench
