#include <optbench/profiles/input/numbers.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include <optbench/support/error.hpp>
#include <optbench/support/text.hpp>

namespace optbench::profiles {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// With an ASCII minus, e for the exponent, and a space for each mark that can only group digits.
std::string normalized(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, char>, 8> spellings{
      {{"−", '-'}, {"\u00A0", ' '}, {"\u202F", ' '}, {"\u2009", ' '}, {"’", ' '}, {"'", ' '}, {"D", 'e'}, {"d", 'e'}}};
  std::string plain;
  for (text = trim(text); !text.empty();) {
    const auto* other = std::find_if(spellings.begin(), spellings.end(),
                                     [&](const auto& spelling) { return text.starts_with(spelling.first); });
    plain += other == spellings.end() ? text.front() : other->second;
    text.remove_prefix(other == spellings.end() ? 1 : other->first.size());
  }
  return plain;
}

std::optional<double> parse_with(std::string_view text, char decimal_mark) {
  std::string plain = normalized(text);
  const std::string group_marks{decimal_mark == '.' ? ',' : '.', ' '};
  const std::size_t start = plain.find_first_not_of("+-");
  const std::size_t end = std::min(plain.find(decimal_mark), plain.size());
  const std::size_t first_mark = plain.find_first_of(group_marks);
  if (first_mark != std::string::npos) {
    if (first_mark == start || first_mark > start + 3 || first_mark > end || plain[start] == '0') return std::nullopt;
    const char mark = plain[first_mark];
    for (std::size_t i = start; i < end; ++i) {
      if ((end - i) % 4 == 0 ? plain[i] != mark : !is_digit(plain[i])) return std::nullopt;
    }
    if (plain.find_first_of(group_marks, end) != std::string::npos) return std::nullopt;
    std::erase(plain, mark);
  }
  std::replace(plain.begin(), plain.end(), ',', '.');
  return parse_real(plain);
}

/// A point before the last three digits may group them.
bool may_be_grouped(std::string_view text) {
  return text.size() > 4 && text.size() < 9 && text[text.size() - 4] == '.';
}

}  // namespace

bool looks_like_number(std::string_view text) {
  return std::any_of(text.begin(), text.end(), is_digit) && (parse_with(text, '.') || parse_with(text, ','));
}

bool means_no_value(std::string_view text) {
  constexpr std::array<std::string_view, 12> words{"",     "na", "n/a", "#n/a", "nan", "null",
                                                   "none", "-",  "--",  "–",    "—",   "missing"};
  return std::find(words.begin(), words.end(), lower_case(trim(text))) != words.end();
}

char NumberReader::find_mark(std::size_t row, std::size_t column) const {
  bool points = false;
  bool commas = false;
  for (std::size_t other_row = 0; other_row < sheet_.rows(); ++other_row) {
    for (const std::size_t other_column : columns_) {
      const std::string_view text = sheet_.cell(other_row, other_column);
      if (text.find(',') == std::string_view::npos && (points || text.find('.') == std::string_view::npos)) continue;
      const bool with_point = parse_with(text, '.').has_value();
      const bool with_comma = parse_with(text, ',').has_value();
      points = points || (with_point && !with_comma);
      commas = commas || (with_comma && !with_point);
    }
  }
  if (points != commas) return points ? '.' : ',';
  // Semicolons are the separator where the comma is the decimal mark, so there alone is 1.234 in doubt.
  const std::string_view text = sheet_.cell(row, column);
  if (!commas && sheet_.separator != ';' && text.find(',') == std::string_view::npos) return '.';
  throw InputError(fmt::format(
      "{}: '{}' in the column '{}' is ambiguous: the mark may start decimals or group thousands. Give --decimal point "
      "or --decimal comma",
      sheet_.place(row), text, sheet_.titles[column]));
}

std::optional<double> NumberReader::read(std::size_t row, std::size_t column) {
  const std::string_view text = sheet_.cell(row, column);
  if (text.empty()) return no_value;
  if (given_mark_ == '.' || (given_mark_ == 0 && (found_mark_ == '.' || !may_be_grouped(text)))) {
    if (const std::optional<double> plain = parse_real(text)) return plain;
  }
  if (means_no_value(text)) return no_value;
  if (given_mark_ != 0) return parse_with(text, given_mark_);
  const std::optional<double> with_point = parse_with(text, '.');
  const std::optional<double> with_comma = parse_with(text, ',');
  if (!with_point || !with_comma || with_point == with_comma || std::isnan(*with_point)) {
    return with_point ? with_point : with_comma;
  }
  if (found_mark_ == 0) found_mark_ = find_mark(row, column);
  return found_mark_ == '.' ? with_point : with_comma;
}

}  // namespace optbench::profiles
