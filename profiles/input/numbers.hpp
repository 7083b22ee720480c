// Numbers as people write them: 1234.5, 1234,5, 1,234.5, 1.234,5, 1 234,5 and Fortran's 1.2345D+03.
#pragma once

#include <optbench/profiles/input/sheet.hpp>

namespace optbench::profiles {

/// Whether the text is a finite number with either decimal mark.
bool looks_like_number(std::string_view text);
/// Whether the text is empty, or a word such as NA or NaN.
bool means_no_value(std::string_view text);

/// 1,234 is read as the sheet's other numbers suggest. If they do not, that is an InputError.
class NumberReader {
 public:
  /// `columns` are those whose cells may tell the decimal mark, which is '.', ',' or 0 for unknown.
  NumberReader(const Sheet& sheet, std::vector<std::size_t> columns, char decimal_mark)
      : sheet_(sheet), columns_(std::move(columns)), given_mark_(decimal_mark) {}

  /// NaN for a cell that means no value; nothing for other text.
  std::optional<double> read(std::size_t row, std::size_t column);

 private:
  char find_mark(std::size_t row, std::size_t column) const;

  const Sheet& sheet_;
  std::vector<std::size_t> columns_;
  char given_mark_;
  char found_mark_ = 0;
};

}  // namespace optbench::profiles
