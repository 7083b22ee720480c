// Tables are those of Gay's "Writing .nl Files".
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <climits>
#include <cmath>
#include <numeric>
#include <set>
#include <vector>

#include <optbench/problems/files/nl/nl.hpp>
#include <optbench/problems/files/nl/scanner.hpp>

namespace optbench::nl {
namespace {

/// The library recurses, and this keeps it within an ordinary stack.
constexpr std::size_t deepest_nesting = 10'000;

constexpr int sum_code = 54;
constexpr int piecewise_linear_code = 64;

/// The number of operands of an operator: 0 where a count follows, and -1 where it is unknown or not supported.
int operands_of(int code) {
  const auto among = [code](std::initializer_list<int> codes) { return std::ranges::count(codes, code) > 0; };
  if (code <= 6 || among({20, 21, 22, 23, 24, 28, 29, 30, 48, 55, 56, 57, 58, 73})) return 2;
  if (among({13, 14, 15, 16, 34}) || (code >= 37 && code <= 53)) return 1;
  if (among({35, 72})) return 3;
  return among({11, 12, sum_code, 70, 71}) ? 0 : -1;
}

/// A constraint, an objective or a defined variable.
struct Function {
  bool has_formula = false;
  bool has_list = false;
  bool is_constant = false;  ///< its formula is a single number
  int owner = 0;             ///< of a defined variable: 1 + the only function that uses it, or 0
  std::vector<int> used;     ///< the variables in its formula, defined ones included
  std::vector<int> listed;   ///< the variables of its J or G segment
};

class Validator {
 public:
  Validator(std::string_view bytes, const std::string& path) : in_(bytes, path), size_(std::ssize(bytes)) {}

  void run() {
    read_header();
    while (!in_.at_end()) read_segment(in_.letter());
    check_complete();
    check_columns();
    seen_by_.assign(n_ + defined_.size(), -1);
    for (int i = 0; i < std::ssize(functions_); ++i) check_variables(i);
  }

 private:
  /// A line of the header, padded with zeros. No count can exceed the file's size.
  std::array<long, 8> counts(int least) {
    std::array<long, 8> values{};
    for (int k = 0; k < std::ssize(values) && (k < least || in_.has_more()); ++k) {
      values[k] = in_.integer(-1, INT_MAX, "count");
      if (values[k] < 0 && k < least) in_.fail("a count is negative");
    }
    in_.end_line();
    return values;
  }

  void read_header() {
    const char format = in_.letter();
    if (format != 'g' && format != 'b') in_.fail("this is no .nl file: those start with g or b");
    if (in_.has_more()) in_.integer(0, 9, "number of options");
    while (in_.has_more()) in_.real();
    in_.end_line();
    const auto sizes = counts(3), nonlinear = counts(2), network = counts(2), nonlinear_variables = counts(2);
    const auto functions = counts(2), discrete = counts(2), nonzeros = counts(2);
    counts(2);
    const auto defined = counts(5);

    if (discrete != decltype(discrete){}) in_.refuse("the problem has integer variables, which are not supported");
    if (sizes[5] != 0) in_.refuse("the problem has logical constraints, which are not supported");
    if (nonlinear[2] != 0) in_.refuse("the problem has complementarity constraints, which are not supported");
    if (functions[1] != 0) in_.refuse("the problem needs imported functions, which are not supported");
    if (sizes[0] == 0) in_.refuse("the problem has no variables");
    const long defined_count = std::accumulate(defined.begin(), defined.begin() + 5, 0L);
    if (std::max({sizes[0], sizes[1], sizes[2], nonzeros[0], nonzeros[1], defined_count}) > size_) {
      in_.refuse("the header counts more than the file can hold: it is cut short or damaged");
    }
    if (nonlinear[0] + network[0] + network[1] > sizes[1] || nonlinear[1] > sizes[2] || functions[2] > 2 ||
        std::ranges::max(nonlinear_variables) > sizes[0]) {
      in_.refuse("the header's counts contradict each other");
    }

    n_ = static_cast<int>(sizes[0]);
    m_ = static_cast<int>(sizes[1]);
    nonlinear_ = {nonlinear[0] + network[0], nonlinear[1]};
    nonlinear_variables_ = std::max(nonlinear_variables[0], nonlinear_variables[1]);
    nonzeros_ = {nonzeros[0], nonzeros[1]};
    shared_ends_ = {defined[0], defined[0] + defined[1], defined[0] + defined[1] + defined[2]};
    functions_.resize(sizes[1] + sizes[2]);
    defined_.resize(defined_count);
    const long own_order = std::endian::native == std::endian::little ? 1 : 2;
    if (format == 'b') in_.start_binary(functions[2] != 0 && functions[2] != own_order);
  }

  void read_segment(char key) {
    if (std::string_view("brkxd").find(key) != std::string_view::npos && !segments_.insert(key).second) {
      in_.fail(fmt::format("there is a second {} segment", key));
    }
    switch (key) {
      case 'C':
      case 'O': {
        Function& function = read_function(key == 'O');
        if (key == 'O') in_.integer(0, 1, "objective's sense");
        in_.end_line();
        return read_formula(function);
      }
      case 'V':
        return read_defined_variable();
      case 'J':
      case 'G':
        return read_list(read_function(key == 'G'));
      case 'b':
        return read_bounds(n_);
      case 'r':
        return read_bounds(m_);
      case 'k':
        return read_columns();
      case 'x':
      case 'd': {
        const int size = key == 'x' ? n_ : m_;
        read_pairs(read_count(size), size);
        return;
      }
      case 'S':
        return read_suffix();
      default:
        in_.fail("no known segment starts here");
    }
  }

  Function& read_function(bool is_objective) {
    if (is_objective) return functions_[m_ + in_.integer(0, std::ssize(functions_) - m_ - 1, "objective's number")];
    return functions_[in_.integer(0, m_ - 1, "constraint's number")];
  }

  int read_count(long most) {
    const int count = in_.integer(0, most, "count");
    in_.end_line();
    return count;
  }

  /// Returns the indices.
  std::vector<int> read_pairs(int count, long size) {
    std::vector<int> indices(count);
    for (int& index : indices) {
      index = in_.integer(0, size - 1, "index");
      if (std::isinf(in_.real())) in_.fail("the number is infinite");
      in_.end_line();
    }
    return indices;
  }

  void read_list(Function& function) {
    if (std::exchange(function.has_list, true)) in_.fail("the function's linear part is given twice");
    function.listed = read_pairs(read_count(n_), n_);
    std::ranges::sort(function.listed);
    if (std::ranges::adjacent_find(function.listed) != function.listed.end()) in_.fail("a variable is listed twice");
  }

  void read_bounds(int count) {
    in_.end_line();
    for (int k = 0; k < count; ++k) {
      const char kind = in_.letter();
      if (kind < '0' || kind > '4') in_.fail("the kind of bound is not 0, 1, 2, 3 or 4");
      if (kind != '3') in_.real();
      if (kind == '0') in_.real();
      in_.end_line();
    }
  }

  void read_columns() {
    column_ends_.resize(in_.integer(n_ - 1, n_ - 1, "count"));
    in_.end_line();
    for (int& end : column_ends_) end = read_count(nonzeros_[0]);
  }

  void read_suffix() {
    const int kind = in_.integer(0, 7, "kind of suffix");
    const std::array<long, 4> sizes{n_, m_, std::ssize(functions_) - m_, 1};
    const int count = in_.integer(1, sizes[kind % 4], "count");
    const std::string_view name = in_.name();
    if (name == "sosno" || name == "sos") in_.refuse("the problem has special ordered sets, which are not supported");
    in_.end_line();
    for (int k = 0; k < count; ++k) {
      in_.integer(0, sizes[kind % 4] - 1, "index");
      kind < 4 ? in_.integer(INT_MIN, INT_MAX, "suffix's value") : in_.real();
      in_.end_line();
    }
  }

  void read_defined_variable() {
    const int number = in_.integer(n_, n_ + std::ssize(defined_) - 1, "defined variable's number") - n_;
    Function& variable = defined_[number];
    const int count = in_.integer(0, n_ + std::ssize(defined_), "count");
    const bool is_shared = number < shared_ends_[2];
    variable.owner = in_.integer(is_shared ? 0 : 1, is_shared ? 0 : std::ssize(functions_), "number of its user");
    in_.end_line();
    variable.used = read_pairs(count, n_ + number);
    for (const int used : variable.used) require_defined(used);
    read_formula(variable);
  }

  void require_defined(int variable) {
    if (variable >= n_ && !defined_[variable - n_].has_formula) in_.fail("a variable is used before its V segment");
  }

  void read_formula(Function& function) {
    if (function.has_formula) in_.fail("the formula is given twice");
    std::vector<int> awaited{1};  // operands, for each open operator
    for (bool first = true; !awaited.empty(); first = false) {
      const char key = in_.letter();
      if (first) function.is_constant = key != 'o' && key != 'v';
      --awaited.back();
      if (key == 'o') {
        awaited.push_back(read_operator());
        if (awaited.size() > deepest_nesting)
          in_.fail(fmt::format("the formula is nested more than {} deep", deepest_nesting));
      } else if (key == 'v') {
        function.used.push_back(in_.integer(0, n_ + std::ssize(defined_) - 1, "variable's number"));
        require_defined(function.used.back());
        in_.end_line();
      } else {
        read_constant(key);
      }
      while (!awaited.empty() && awaited.back() == 0) awaited.pop_back();
    }
    function.has_formula = true;
  }

  /// Returns the number of operands that follow.
  int read_operator() {
    const int code = in_.integer(0, INT_MAX, "operator");
    const int operands = code == piecewise_linear_code ? 0 : operands_of(code);
    if (operands < 0) in_.fail(fmt::format("the operator o{} is unknown or not supported", code));
    in_.end_line();
    if (operands > 0) return operands;
    const int least = code == piecewise_linear_code ? 2 : code < sum_code ? 1 : 3;
    const int count = in_.integer(least, size_, "number of operands");
    in_.end_line();
    if (code != piecewise_linear_code) return count;
    for (long k = 1; k < 2L * count; ++k) read_constant(in_.letter());
    return 1;
  }

  void read_constant(char key) {
    if (key == 'n') {
      in_.real();
    } else if (key == 'l') {
      in_.integer(INT_MIN, INT_MAX, "constant");
    } else if (key == 's') {
      in_.short_integer();
    } else {
      in_.fail("the formula lacks an operand");
    }
    in_.end_line();
  }

  std::string name_of(long function) const {
    return function < m_ ? fmt::format("constraint {}", function) : fmt::format("objective {}", function - m_);
  }

  void check_complete() const {
    const auto require = [this](bool present, const std::string& part) {
      if (!present) in_.refuse(fmt::format("the file lacks {}: it is cut short or damaged", part));
    };
    std::array<long, 2> nonzeros{};
    for (int i = 0; i < std::ssize(functions_); ++i) {
      if (!functions_[i].has_formula) require(false, "the formula of " + name_of(i));
      nonzeros[i < m_ ? 0 : 1] += std::ssize(functions_[i].listed);
    }
    require(std::ranges::all_of(defined_, &Function::has_formula), "a V segment");
    require(segments_.contains('b'), "the bounds (b segment)");
    require(segments_.contains('r') || m_ == 0, "the constraints' limits (r segment)");
    require(segments_.contains('k') || nonzeros_[0] == 0, "the Jacobian's column counts (k segment)");
    require(nonzeros[0] == nonzeros_[0], fmt::format("the {} Jacobian entries that its header counts", nonzeros_[0]));
    require(nonzeros[1] == nonzeros_[1], fmt::format("the {} gradient entries that its header counts", nonzeros_[1]));
  }

  void check_columns() const {
    std::vector<int> ends(n_);
    for (int i = 0; i < m_; ++i) {
      for (const int variable : functions_[i].listed) ++ends[variable];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    if (!std::equal(column_ends_.begin(), column_ends_.end(), ends.begin())) {
      in_.refuse("the k segment disagrees with the J segments");
    }
  }

  // The library differentiates only where the header and the lists announce it.
  void check_variables(int i) {
    const Function& function = functions_[i];
    const auto require = [&](bool holds, std::string_view what, int variable) {
      if (!holds) in_.refuse(fmt::format("{} uses v{}, {}", name_of(i), variable, what));
    };
    if (!function.is_constant && (i < m_ ? i >= nonlinear_[0] : i - m_ >= nonlinear_[1])) {
      in_.refuse(fmt::format("{} has a formula, but the header counts it as linear", name_of(i)));
    }
    for (std::vector<int> waiting = function.used; !waiting.empty();) {
      const int variable = waiting.back();
      waiting.pop_back();
      if (std::exchange(seen_by_[variable], i) == i) continue;
      if (variable < n_) {
        require(std::ranges::binary_search(function.listed, variable), "which its J or G segment lacks", variable);
        require(variable < nonlinear_variables_, "which the header counts as linear", variable);
        continue;
      }
      const int number = variable - n_;
      const Function& defined = defined_[number];
      const bool for_constraints = number < shared_ends_[1];
      const bool for_objectives = number < shared_ends_[0] || number >= shared_ends_[1];
      const bool allowed = defined.owner > 0 ? defined.owner == i + 1 : i < m_ ? for_constraints : for_objectives;
      require(allowed, "which is defined for other functions", variable);
      waiting.insert(waiting.end(), defined.used.begin(), defined.used.end());
    }
  }

  Scanner in_;
  long size_;
  int n_ = 0, m_ = 0;
  long nonlinear_variables_ = 0;
  std::array<long, 2> nonlinear_{}, nonzeros_{};  ///< in the constraints, and in the objectives
  std::array<long, 3> shared_ends_{};             ///< of the defined variables for both, constraints and objectives
  std::vector<Function> functions_;               ///< the constraints, then the objectives
  std::vector<Function> defined_;
  std::set<char> segments_;
  std::vector<int> column_ends_, seen_by_;
};

}  // namespace

void validate(std::string_view bytes, const std::string& path) {
  Validator(bytes, path).run();
}

}  // namespace optbench::nl
