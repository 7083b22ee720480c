#pragma once

#include <optbench/problems/catalog.hpp>

namespace optbench {

/// Adds the problem `ode-fit` and the set of the same name.
void add_ode_fit(ProblemCatalog& catalog);

}  // namespace optbench
