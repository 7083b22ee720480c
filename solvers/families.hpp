// The families of built-in solvers. Each adds itself and its presets.
#pragma once

#include <optbench/solvers/catalog.hpp>

namespace optbench {

void add_trust_region_solvers(SolverCatalog& catalog);
void add_line_search_solvers(SolverCatalog& catalog);
void add_newton_solvers(SolverCatalog& catalog);
void add_composite_step_solvers(SolverCatalog& catalog);
void add_sqp_solvers(SolverCatalog& catalog);
void add_filter_sqp_solvers(SolverCatalog& catalog);
void add_outside_solvers(SolverCatalog& catalog);

}  // namespace optbench
