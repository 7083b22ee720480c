#pragma once

#include <optbench/solvers/solver.hpp>

namespace optbench::composite {

/// Algorithm 5.1 of Mendonça, Algoritmos no monótonos de región de confianza y filtros (2017).
std::unique_ptr<Solver> make_filter_method(Options& options);

}  // namespace optbench::composite
