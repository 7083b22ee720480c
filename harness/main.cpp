#include <optbench/harness/command_line.hpp>

int main(int argc, char** argv) {
  return optbench::run_command_line(argc, argv);
}
