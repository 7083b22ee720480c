#include <optbench/solvers/families.hpp>

namespace optbench {

void add_sqp_solvers(SolverCatalog& /*catalog*/) {}

}  // namespace optbench
