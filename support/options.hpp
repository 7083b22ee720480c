// The syntax `name:key=value,key=value` of problems and solvers, and the options that they declare.
#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <optbench/support/error.hpp>

namespace optbench {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Spec {
  std::string name;
  std::vector<std::pair<std::string, std::string>> settings;

  /// Splits at the first colon that a key=value follows, so a name may be a path with colons.
  static Spec parse(std::string_view text);
  std::string text() const;
  /// The value given for a key, or null.
  const std::string* find(std::string_view key) const;
  /// Gives the key a value, unless it has one.
  void set_default(const std::string& key, const std::string& value);
};

/// The valid values of a real option.
struct Interval {
  double low = -infinity;
  double high = infinity;
  bool open = true;

  static Interval positive() { return {0, infinity, true}; }
  static Interval at_least(double low) { return {low, infinity, false}; }
  static Interval between(double low, double high) { return {low, high, true}; }
  static Interval closed(double low, double high) { return {low, high, false}; }
};

/// An option as `list` and `inspect` show it.
struct OptionInfo {
  std::string name;
  std::string value;  ///< the value in force: the one given, else the default
  std::string valid;  ///< in words, such as "a number in (0, 1)"
  std::string help;
};

/// Each call declares one option and returns its value, so parsing, validation and `list` come from that one line.
/// A bad value throws InputError.
class Options {
 public:
  explicit Options(Spec spec) : spec_(std::move(spec)) {}

  double real(const std::string& key, double fallback, const std::string& help, Interval valid = {});
  long integer(const std::string& key, long fallback, const std::string& help, long least = 0,
               long most = std::numeric_limits<int>::max(), long multiple_of = 1);
  bool flag(const std::string& key, bool fallback, const std::string& help);
  std::string text(const std::string& key, const std::string& fallback, const std::string& help);
  std::string word(const std::string& key, const std::string& fallback, const std::string& help,
                   const std::vector<std::string>& words);

  /// One of several named values, such as enumerators or factories. The first is the default.
  template <class T>
  T choice(const std::string& key, const std::string& help, const std::vector<std::pair<std::string, T>>& choices) {
    std::vector<std::string> words;
    words.reserve(choices.size());
    for (const auto& named : choices) words.push_back(named.first);
    const std::string chosen = word(key, words.front(), help, words);
    std::size_t index = 0;
    while (words[index] != chosen) ++index;
    return choices[index].second;
  }

  const Spec& spec() const { return spec_; }
  bool given(std::string_view key) const { return spec_.find(key) != nullptr; }
  const std::vector<OptionInfo>& declared() const { return declared_; }

  /// Throws InputError with the name of the problem or solver before the reason.
  [[noreturn]] void refuse(const std::string& reason) const;
  /// Refuses any given key that nothing declared. The catalogs call it once a factory has returned.
  void refuse_undeclared() const { refuse_undeclared(spec_); }
  void refuse_undeclared(const Spec& keys) const;

 private:
  OptionInfo declare(OptionInfo option);
  [[noreturn]] void refuse_value(const OptionInfo& option, const std::string& hint = "") const;

  Spec spec_;
  std::vector<OptionInfo> declared_;
};

}  // namespace optbench
