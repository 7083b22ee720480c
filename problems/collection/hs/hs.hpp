// The problems of Hock and Schittkowski, Test Examples for Nonlinear Programming Codes (1981).
//
// They follow CUTEst in scaling, start point, rounded constants, and the order and direction of the constraints, so
// that results compare with published ones. A comment says where that is known to differ from the book.
#pragma once

#include <numbers>
#include <vector>

#include <optbench/problems/collection/notation.hpp>

namespace optbench::hs {

using notation::start_at;
using notation::subject_to;
using std::numbers::pi;
using std::numbers::sqrt2;
using std::numbers::sqrt3;

struct Definition {
  int number;
  void (*define)(Model&);
};

std::vector<Definition> problems_1_to_25();
std::vector<Definition> problems_26_to_56();
std::vector<Definition> problems_57_to_84();
std::vector<Definition> problems_86_to_107();
std::vector<Definition> problems_108_to_119();

/// Colville's first problem and its dual, which share their data.
void hs86(Model& model);
void hs117(Model& model);

}  // namespace optbench::hs
