#include <optbench/solvers/families.hpp>

namespace optbench {

void add_composite_step_solvers(SolverCatalog& /*catalog*/) {}

}  // namespace optbench
