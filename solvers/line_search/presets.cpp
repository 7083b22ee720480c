#include <optbench/solvers/families.hpp>

namespace optbench {

void add_line_search_solvers(SolverCatalog& /*catalog*/) {}

}  // namespace optbench
