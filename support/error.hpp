#pragma once

#include <stdexcept>

namespace optbench {

/// Bad usage or input. The message names the cause; the program prints it and exits with status 2.
/// Numerical outcomes are statuses, never exceptions.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace optbench
