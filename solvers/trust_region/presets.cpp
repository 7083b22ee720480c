#include <optbench/solvers/families.hpp>

namespace optbench {

void add_trust_region_solvers(SolverCatalog& /*catalog*/) {}

}  // namespace optbench
