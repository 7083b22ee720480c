// Small string helpers, independent of the locale.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace optbench {

/// The text without white space at either end.
std::string_view trim(std::string_view text);
/// ASCII letters in lower case; other bytes as they are.
std::string lower_case(std::string_view text);
/// The pieces between separators, empty ones included.
std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& words, std::string_view separator = ", ");

/// The number that the whole text spells ("inf" and "nan" included), or nothing.
std::optional<double> parse_real(std::string_view text);
/// The whole number that the text spells, also as in "1e5", or nothing.
std::optional<long> parse_integer(std::string_view text);

/// " Did you mean 'x'?" for the candidate nearest to a misspelt word, or "" when none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace optbench
