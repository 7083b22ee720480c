#include <optbench/solvers/families.hpp>
#include <optbench/solvers/outside/outside.hpp>

namespace optbench {
namespace {

using Factory = std::unique_ptr<Solver> (*)(Options&);

#ifdef OPTBENCH_HAVE_IPOPT
constexpr Factory ipopt = outside::make_ipopt;
#else
constexpr Factory ipopt = nullptr;
#endif

#ifdef OPTBENCH_HAVE_LBFGSB
constexpr Factory lbfgsb = outside::make_lbfgsb;
#else
constexpr Factory lbfgsb = nullptr;
#endif

#ifdef OPTBENCH_HAVE_SLSQP
constexpr Factory slsqp = outside::make_slsqp;
#else
constexpr Factory slsqp = nullptr;
#endif

std::string what_is_missing(Factory factory, const std::string& package) {
  if (factory != nullptr) return "";
  return "this build lacks its library. Install " + package +
         ", run cmake with -DOPTBENCH_OUTSIDE_SOLVERS=ON, and build again";
}

}  // namespace

void add_outside_solvers(SolverCatalog& catalog) {
  catalog.add({"ipopt", "Ipopt: interior point with a filter line search", ipopt,
               what_is_missing(ipopt, "coinor-libipopt-dev")});
  catalog.add(
      {"lbfgsb", "L-BFGS-B 3.0: limited-memory BFGS with bounds", lbfgsb, what_is_missing(lbfgsb, "liblbfgsb-dev")});
  catalog.add(
      {"slsqp", "NLopt's SLSQP: dense line-search SQP with BFGS", slsqp, what_is_missing(slsqp, "libnlopt-dev")});
}

}  // namespace optbench
