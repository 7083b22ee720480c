#include <optbench/harness/cli/terminal.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

#include <optbench/support/text.hpp>

namespace optbench {

std::string wrap(std::string_view text, std::size_t indent) {
  constexpr std::size_t width = 100;
  std::string result;
  std::size_t column = indent;
  for (const std::string& word : split(text, ' ')) {
    if (column > indent) {
      const bool fits = column + 1 + word.size() <= width;
      result += fits ? " " : '\n' + std::string(indent, ' ');
      column = fits ? column + 1 : indent;
    }
    result += word;
    column += word.size();
  }
  return result;
}

std::string defined(const std::string& term, std::string_view definition) {
  constexpr std::size_t column = 28;
  const std::size_t used = 2 + term.size();
  const std::string gap = used < column ? std::string(column - used, ' ') : '\n' + std::string(column, ' ');
  return "  " + term + gap + wrap(definition, column) + '\n';
}

std::string aligned(const std::vector<std::vector<std::string>>& rows, std::string_view alignment) {
  std::vector<std::size_t> widths(alignment.size());
  for (const auto& row : rows) {
    for (std::size_t j = 0; j < row.size(); ++j) widths[j] = std::max(widths[j], row[j].size());
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t j = 0; j < row.size(); ++j) {
      const std::string padding(widths[j] - row[j].size(), ' ');
      line += (alignment[j] == 'r' ? padding + row[j] : row[j] + padding) + "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    text += one_line(line) + '\n';
  }
  return text;
}

std::string abridged(const std::vector<double>& values) {
  constexpr std::size_t most = 10;
  std::vector<std::string> words;
  for (std::size_t i = 0; i < std::min(values.size(), most); ++i) words.push_back(fmt::format("{:.8g}", values[i]));
  if (values.size() > most) words.push_back(fmt::format("... ({} in all)", values.size()));
  return join(words, " ");
}

std::string described(const std::vector<OptionInfo>& options) {
  std::string text;
  for (const OptionInfo& option : options) {
    text += defined(option.name + "=" + option.value, option.help + " (" + option.valid + ")");
  }
  return text;
}

std::string one_line(std::string_view text) {
  std::string line(text);
  std::ranges::replace_if(
      line, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  return line;
}

void warn(std::string_view message) {
  std::fprintf(stderr, "optbench: %s\n", one_line(message).c_str());
}

}  // namespace optbench
