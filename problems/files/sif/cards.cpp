#include <optbench/problems/files/sif/cards.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include <optbench/support/text.hpp>

namespace optbench::sif {
namespace {

constexpr auto npos = std::string_view::npos;

constexpr auto indicators = std::to_array<std::string_view>(
    {"NAME",        "GROUPS",      "ROWS",         "CONSTRAINTS",    "VARIABLES",    "COLUMNS",      "CONSTANTS",
     "RHS'",        "RHS",         "RANGES",       "BOUNDS",         "START POINT",  "QUADRATIC",    "HESSIAN",
     "QUADS",       "QUADOBJ",     "QSECTION",     "QMATRIX",        "ELEMENT TYPE", "ELEMENT USES", "GROUP TYPE",
     "GROUP USES",  "ENDATA",      "OBJECT BOUND", "OBJECT HESSIAN", "ELEMENTS",     "TEMPORARIES",  "GLOBALS",
     "INDIVIDUALS", "FREE FORMAT", "FIXED FORMAT"});

/// The keyword with which the text starts, or nothing. The decoder of CUTEst compares 12 columns, so
/// OBJECT BOUNDS and ELEMENT TYPES pass.
std::string_view indicator_of(std::string_view text) {
  for (const std::string_view keyword : indicators) {
    if (!text.starts_with(keyword)) continue;
    if (keyword.size() >= 12 || trim(text.substr(keyword.size(), 1)).empty()) return keyword;
  }
  return {};
}

/// Columns first to last, counted from 1.
std::string_view columns(std::string_view text, std::size_t first, std::size_t last) {
  if (text.size() < first) return {};
  text = text.substr(first - 1, last - first + 1);
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

bool is_comment(std::string_view line) {
  return line.starts_with('*') || trim(line).empty();
}

Card indicator_card(std::string_view text, std::string_view keyword, int line) {
  Card card;
  card.line = line;
  card.text = text;
  card.indicator = keyword;
  card.field3 = trim(text.substr(keyword.size()));
  return card;
}

/// Strings end at a blank or an underscore, and each underscore adds an empty one.
Card cut_strings(std::string_view text, int line) {
  Card card;
  card.line = line;
  card.text = text;
  const std::array fields{&card.code, &card.field2, &card.field3, &card.field4, &card.field5, &card.field6};
  for (std::string_view* field : fields) {
    text = trim(text);
    if (field == &card.field4) card.expression = text;
    const std::size_t length = text.starts_with('_') ? 0 : std::min(text.find_first_of(" \t_"), text.size());
    *field = text.substr(0, length);
    text.remove_prefix(text.starts_with('_') ? 1 : length);
  }
  return card;
}

}  // namespace

void fail(int line, std::string cause) {
  throw Fault{line, std::move(cause)};  // NOLINT(bugprone-std-exception-baseclass): it never leaves the reader
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 60;
  if (text.size() > 1 && text.starts_with('\'') && text.ends_with('\'')) text = text.substr(1, text.size() - 2);
  std::string result = "'";
  for (const char c : text.substr(0, longest)) {
    result += c >= ' ' && c <= '~' ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  }
  return result + (text.size() > longest ? "...'" : "'");
}

std::string_view take_line(std::string_view& text) {
  const auto end = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; });
  const std::string_view line(text.begin(), end);
  text.remove_prefix(line.size());
  if (text.starts_with('\r')) text.remove_prefix(1);
  if (text.starts_with('\n')) text.remove_prefix(1);
  return line;
}

Card cut_fields(std::string_view text, int line) {
  Card card;
  card.line = line;
  card.text = text;
  if (columns(text, 15, 15) == "$") text = text.substr(0, 14);
  if (columns(text, 40, 40) == "$") text = text.substr(0, 39);
  card.code = trim(columns(text, 2, 3));
  card.field2 = columns(text, 5, 14);
  card.field3 = columns(text, 15, 24);
  card.field4 = columns(text, 25, 36);
  card.field5 = columns(text, 40, 49);
  card.field6 = columns(text, 50, 61);
  card.expression = columns(text, 25, 65);
  return card;
}

std::optional<Card> CardReader::next() {
  while (true) {
    std::optional<Card> card = free_format_ ? next_free() : next_fixed();
    if (!card || card->indicator.empty()) return card;
    if (card->indicator == "ENDATA") free_format_ = false;
    if (!card->indicator.ends_with(" FORMAT")) return card;
    free_format_ = card->indicator == "FREE FORMAT";
  }
}

std::optional<Card> CardReader::next_fixed() {
  while (!rest_.empty()) {
    const std::string_view text = take_line(rest_);
    ++line_;
    if (is_comment(text)) continue;
    if (text.starts_with(' ') || text.starts_with('\t')) {
      const std::string_view names = columns(text.substr(0, text.find('$')), 1, 61);
      if (names.find('\t') < 24) fail(line_, "a tab stands where columns count: replace it by blanks");
      return cut_fields(text, line_);
    }
    const std::string_view keyword = indicator_of(text);
    if (keyword.empty()) {
      fail(line_, fmt::format("{} starts in column 1, but is not the name of a section", quote(trim(text))));
    }
    return indicator_card(text, keyword, line_);
  }
  return std::nullopt;
}

std::optional<Card> CardReader::next_free() {
  while (!free_rest_.empty() || !rest_.empty()) {
    if (free_rest_.empty()) {
      const std::string_view text = take_line(rest_);
      ++line_;
      if (!is_comment(text)) free_rest_ = text.substr(0, text.find('$'));
      continue;
    }
    const std::size_t end = free_rest_.find(';');
    const std::string_view text = trim(free_rest_.substr(0, end));
    free_rest_.remove_prefix(end == npos ? free_rest_.size() : end + 1);
    if (text.empty()) continue;
    const std::string_view keyword = indicator_of(text);
    return keyword.empty() ? cut_strings(text, line_) : indicator_card(text, keyword, line_);
  }
  return std::nullopt;
}

std::optional<Card> CardReader::skip_to(std::string_view first, std::string_view second) {
  free_rest_ = {};
  while (!rest_.empty()) {
    const std::string_view text = take_line(rest_);
    ++line_;
    const std::string_view keyword = indicator_of(text);
    if (keyword == first || keyword == second) return indicator_card(text, keyword, line_);
  }
  return std::nullopt;
}

std::optional<double> parse_number(std::string_view field) {
  std::string digits;
  for (char c : field) {
    if (c == ' ' || c == '\t') continue;
    if (c == 'D' || c == 'd' || c == 'E') c = 'e';
    const bool sign = c == '+' || c == '-';
    if (!sign && c != 'e' && c != '.' && (c < '0' || c > '9')) return std::nullopt;
    if (sign && !digits.empty() && digits.back() != 'e') digits += 'e';
    digits += c;
  }
  if (digits.empty()) return 0.0;
  // The end of the field may have cut the exponent's digits off.
  if (digits.ends_with('e') || digits.ends_with("e+") || digits.ends_with("e-")) digits += '0';
  return parse_real(digits);
}

double number(std::string_view field, int line) {
  const std::optional<double> value = parse_number(field);
  if (!value) fail(line, fmt::format("{} is not a number", quote(trim(field))));
  return *value;
}

std::string upper_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return result;
}

}  // namespace optbench::sif
