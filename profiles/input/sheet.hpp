// Every input format is first read into a sheet: titled columns of text.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <optbench/profiles/runs.hpp>

namespace optbench::profiles {

class Sheet {
 public:
  enum class Format { table, wide, optbench, google_benchmark, perprof };

  RunSource source;
  Format format = Format::table;
  char separator = ',';
  std::vector<std::string> titles;
  /// The statuses that mean success, if the file says.
  std::vector<std::string> success;
  /// The last row ended early. Its unfinished cell is left empty.
  bool cut_off = false;

  /// Makes room for so much text.
  void reserve(std::size_t bytes) { text_.reserve(bytes); }
  /// Missing cells are empty, and cells past the last title are dropped.
  void add_row(std::span<const std::string_view> cells, long line);
  std::size_t rows() const { return lines_.size(); }
  std::string_view cell(std::size_t row, std::size_t column) const {
    const std::size_t index = row * titles.size() + column;
    return {text_.data() + starts_[index], starts_[index + 1] - starts_[index]};
  }
  /// Empty if there is no such column.
  std::string_view cell(std::size_t row, std::optional<std::size_t> column) const {
    return column ? cell(row, *column) : std::string_view();
  }
  long line(std::size_t row) const { return lines_[row]; }
  std::string name() const;
  /// "results.csv:12"
  std::string place(std::size_t row) const;

  /// The column with exactly this title, else with the same title_key. Throws InputError if there are two.
  std::optional<std::size_t> find(std::string_view title) const;
  /// Throws InputError if there is none. `flag` is what named it.
  std::size_t require(const std::string& title, std::string_view flag) const;

 private:
  std::string text_;
  std::vector<std::uint32_t> starts_{0};
  std::vector<int> lines_;
};

/// A title in lower case without spaces and ASCII punctuation: "Problem name" and "PROBLEM_NAME" are one title.
std::string title_key(std::string_view title);

/// Recognizes the format by the content.
Sheet read_sheet(const std::filesystem::path& input, const ReadOptions& options, Notices& notices);

/// Nothing if no row looks like the titles.
std::optional<Sheet> read_delimited(std::string_view text, const RunSource& source, const ReadOptions& options,
                                    Notices& notices);
/// The titles that a table would have if its first row held them, for messages.
std::vector<std::string> first_row(std::string_view text);

/// Whether the text starts with the header of a perprof-py file, or else with one of its rows.
bool has_perprof_header(std::string_view text);
bool has_perprof_rows(std::string_view text);
Sheet read_perprof(std::string_view text, const RunSource& source, const ReadOptions& options, Notices& notices);

Sheet read_google_benchmark(std::string_view text, const RunSource& source, Notices& notices);
/// The values in a JSON document, each with its path. Empty if it is not JSON.
std::vector<std::pair<std::string, std::string>> flatten_json(std::string_view text);

}  // namespace optbench::profiles
