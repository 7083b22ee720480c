// Text for people to read.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <optbench/support/options.hpp>

namespace optbench {

/// Breaks text that starts at column `indent` into lines, and indents those after the first.
std::string wrap(std::string_view text, std::size_t indent);

/// An indented term, with its definition wrapped in a column beside it.
std::string defined(const std::string& term, std::string_view definition);

/// Rows as aligned columns. `alignment` has an 'l' or 'r' for each column.
std::string aligned(const std::vector<std::vector<std::string>>& rows, std::string_view alignment);

/// The first few numbers of a vector.
std::string abridged(const std::vector<double>& values);

/// Options with their values, help and valid values, indented.
std::string described(const std::vector<OptionInfo>& options);

/// The text with a space for each control character, so that it stays on its line and cannot steer a terminal.
std::string one_line(std::string_view text);

/// Prints "optbench: " and the message on stderr.
void warn(std::string_view message);

}  // namespace optbench
