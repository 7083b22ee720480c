#include <optbench/problems/files/sif/names.hpp>

#include <fmt/core.h>

#include <cstdint>

#include <optbench/problems/files/sif/cards.hpp>
#include <optbench/support/text.hpp>

namespace optbench::sif {
namespace {

constexpr std::size_t most_digits = 9;
constexpr long number_limit = 1'000'000'000;

/// The digits at the end of the text, without leading zeros.
std::string_view trailing_digits(std::string_view text) {
  text.remove_prefix(text.find_last_not_of("0123456789") + 1);
  while (text.starts_with('0')) text.remove_prefix(1);
  return text;
}

int value_of(std::string_view digits) {
  int value = 0;
  for (const char digit : digits) value = 10 * value + (digit - '0');
  return value;
}

/// The number whose digits are those of `leading` and then those of `value`.
long concatenate(long leading, long value) {
  long shift = 10;
  while (shift <= value) shift *= 10;
  return leading * shift + value;
}

}  // namespace

int Words::add(std::string_view word) {
  const auto [entry, added] = numbers_.try_emplace(std::string(word), static_cast<int>(words_.size()));
  if (added) words_.push_back(&entry->first);
  return entry->second;
}

Key Names::key_of(std::string_view text) {
  Key key;
  std::string_view stem = text;
  for (int& number : key.numbers) {
    std::string_view digits = trailing_digits(text);
    if (digits.empty() && text.ends_with('0')) digits = "0";
    if (digits.empty() || digits.size() > most_digits) break;
    number = value_of(digits);
    stem = text.substr(0, text.size() - digits.size());
    if (!stem.ends_with(',')) break;
    text = stem.substr(0, stem.size() - 1);
  }
  key.stem = stems_.add(stem);
  return key;
}

Name Names::indexed(std::string_view text, Words& integers, int line) {
  const std::size_t open = text.find('(');
  if (open == std::string_view::npos) return plain(text);
  const std::size_t close = text.find(')', open);
  if (close == std::string_view::npos) fail(line, fmt::format("the name {} lacks its closing bracket", quote(text)));

  // What follows the closing bracket is no part of the name, as in CUTEst's decoder.
  const std::string_view stem = text.substr(0, open);
  Name name{text, {}};
  for (const std::string& index : split(text.substr(open + 1, close - open - 1), ',')) {
    if (index.empty()) continue;
    if (name.count == 3) fail(line, fmt::format("the name {} has more than three indices", quote(text)));
    name.indices[name.count++] = integers.add(index.substr(0, index.find_last_not_of(' ') + 1));
  }
  if (name.count == 0) return {text, key_of(stem)};
  const std::string_view digits = trailing_digits(stem);
  if (digits.size() < most_digits && stem.find(',') == std::string_view::npos) {
    name.leading = value_of(digits);
    name.key.stem = stems_.add(stem.substr(0, stem.size() - digits.size()));
  }
  return name;
}

Key Names::expand(const Name& name, const std::array<long, 3>& values) {
  if (name.count == 1 && name.key.stem >= 0 && name.leading == 0 && values[0] >= 0 && values[0] < number_limit) {
    return {name.key.stem, {static_cast<int>(values[0]), -1, -1}};
  }
  Key key = name.key;
  bool regular = key.stem >= 0;
  for (int k = 0; k < name.count; ++k) {
    const long value =
        k == 0 && name.leading > 0 && values[k] < number_limit ? concatenate(name.leading, values[k]) : values[k];
    regular = regular && values[k] >= 0 && value < number_limit;
    key.numbers[name.count - 1 - k] = static_cast<int>(value);
  }
  if (regular) return key;
  std::string text(name.text.substr(0, name.text.find('(')));
  for (int k = 0; k < name.count; ++k) text += (k > 0 ? "," : "") + std::to_string(values[k]);
  return key_of(text);
}

std::string Names::text_of(const Key& key) const {
  std::string text = stems_[key.stem];
  for (int k = 2; k >= 0; --k) {
    if (key.numbers[k] >= 0) text += std::to_string(key.numbers[k]) + (k > 0 ? "," : "");
  }
  return text;
}

std::size_t NameTable::slot_of(const Key& key) const {
  constexpr std::uint64_t odd = 0x9e3779b97f4a7c15U;
  const auto last = static_cast<std::uint32_t>(key.numbers[0]);
  std::uint64_t hash = 0;
  for (const int part : {key.stem, key.numbers[2], key.numbers[1], static_cast<int>(last / 16)}) {
    hash = (hash + static_cast<std::uint32_t>(part)) * odd;
    hash ^= hash >> 32U;
  }
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = (hash + last % 16) & mask;
  // The step clears a run of 16 neighbours at once and, being odd, reaches every slot.
  while (slots_[slot] >= 0 && keys_[slots_[slot]] != key) slot = (slot + 17) & mask;
  return slot;
}

int NameTable::find(const Key& key) const {
  if (recent_ < size() && keys_[recent_] == key) return recent_;
  if (recent_ + 1 < size() && keys_[recent_ + 1] == key) return ++recent_;
  const int number = slots_[slot_of(key)];
  if (number >= 0) recent_ = number;
  return number;
}

int NameTable::add(const Key& key) {
  if (const int known = find(key); known >= 0) return known;
  recent_ = slots_[slot_of(key)] = size();
  keys_.push_back(key);
  if (2 * keys_.size() > slots_.size()) {
    slots_.assign(4 * slots_.size(), -1);
    for (int number = 0; number < size(); ++number) slots_[slot_of(keys_[number])] = number;
  }
  return size() - 1;
}

}  // namespace optbench::sif
