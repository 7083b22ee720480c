#include <optbench/problems/files/problem_file.hpp>

#include <optbench/support/text.hpp>

namespace optbench {

bool is_problem_file(std::string_view path) {
  const std::string name = lower_case(path);
  return name.ends_with(".sif") || name.ends_with(".nl");
}

std::unique_ptr<Problem> read_problem_file(Options& options) {
  options.refuse("this build reads no problem files");
}

}  // namespace optbench
