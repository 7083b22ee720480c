#include <optbench/solvers/families.hpp>

namespace optbench {

void add_filter_sqp_solvers(SolverCatalog& /*catalog*/) {}

}  // namespace optbench
