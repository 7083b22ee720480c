// The items of a .nl file. Its text and binary forms hold the same letters and numbers in the same order.
#pragma once

#include <string>
#include <string_view>

namespace optbench::nl {

class Scanner {
 public:
  Scanner(std::string_view bytes, std::string path) : bytes_(bytes), path_(std::move(path)) {}

  /// What follows the header is binary.
  void start_binary(bool swap_bytes);
  bool at_end() const { return position_ == bytes_.size(); }
  /// Whether the line of text has another item before its comment.
  bool has_more();

  char letter();
  /// `what` names the number if it lies outside [least, most].
  int integer(long least, long most, std::string_view what);
  int short_integer();
  double real();
  std::string_view name();
  /// Passes over the line's comment. In binary there are no lines.
  void end_line();

  [[noreturn]] void fail(std::string_view cause) const;
  /// For a fault of the file as a whole.
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  std::string_view take(std::size_t count);
  std::string_view word();
  template <class Number>
  Number binary();

  std::string_view bytes_;
  std::string path_;
  std::size_t position_ = 0;
  int line_ = 1;
  bool binary_ = false;
  bool swap_bytes_ = false;
};

}  // namespace optbench::nl
