#include <optbench/problems/collection/collection.hpp>

namespace optbench {

void add_constrained_problems(ProblemCatalog& /*catalog*/) {}

}  // namespace optbench
