// AMPL's .nl format, as described in D. M. Gay, "Writing .nl Files" (2005), evaluated by the AMPL solver library.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include <optbench/problems/problem.hpp>

namespace optbench {

/// The problem in the bytes of the file `path`. A fault throws InputError with the file, the place and the cause.
std::unique_ptr<Problem> read_nl(std::string bytes, const std::string& path);

namespace nl {

/// Throws InputError unless the file is complete, consistent and of a kind that a Problem can hold. The library
/// itself would crash on some other files, and give wrong derivatives for others.
void validate(std::string_view bytes, const std::string& path);

/// Hands a valid file to the library.
std::unique_ptr<Problem> load(const std::string& path);

}  // namespace nl
}  // namespace optbench
