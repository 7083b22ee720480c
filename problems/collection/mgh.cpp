#include <optbench/problems/collection/collection.hpp>

namespace optbench {

void add_mgh_problems(ProblemCatalog& catalog) {
  add_fixed_size_mgh_problems(catalog);
}
void add_large_problems(ProblemCatalog& /*catalog*/) {}

}  // namespace optbench
