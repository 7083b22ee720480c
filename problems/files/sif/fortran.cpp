#include <optbench/problems/files/sif/fortran.hpp>

#include <fmt/core.h>

#include <limits>
#include <vector>

namespace optbench::sif {
namespace {

using Kind = Value::Kind;

constexpr int deepest_nesting = 100;

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_letter(char c) {
  return c >= 'A' && c <= 'Z';
}

/// Recursive descent, with one function for each level of precedence from the lowest.
class Parser {
 public:
  Parser(std::string_view text, const Scope& scope, int line) : rest_(text), scope_(scope), line_(line) {}

  Value parse() {
    Value value = equivalence();
    if (!rest_.empty()) refuse("an operator");
    value.fault = std::move(fault_);
    return value;
  }

 private:
  Value equivalence() {
    Value left = disjunction();
    for (bool same = false; (same = take(".EQV.")) || take(".NEQV.") || take(".XOR.");) {
      const Expr differ = abs(logical(left) - logical(disjunction()));
      left = {same ? 1 - differ : differ, Kind::logical};
    }
    return left;
  }

  Value disjunction() {
    Value left = conjunction();
    while (take(".OR.")) left = {choose(logical(left), 1, logical(conjunction())), Kind::logical};
    return left;
  }

  Value conjunction() {
    Value left = negation();
    while (take(".AND.")) left = {choose(logical(left), logical(negation()), 0), Kind::logical};
    return left;
  }

  Value negation() {
    if (take(".NOT.")) return {choose(logical(nested(&Parser::negation)), 0, 1), Kind::logical};
    return comparison();
  }

  Value comparison() {
    Value left = sum();
    const auto difference = [&] { return numeric(left) - numeric(sum()); };
    constexpr double tiny = std::numeric_limits<double>::denorm_min();
    const auto within = [&](double low, double high) {
      return Value{where(between(low, difference(), high), 1, 0), Kind::logical};
    };
    if (take(".LE.") || take("<=")) return within(-infinity, 0);
    if (take(".GE.") || take(">=")) return within(0, infinity);
    if (take(".LT.") || take("<")) return within(-infinity, -tiny);
    if (take(".GT.") || take(">")) return within(tiny, infinity);
    if (take(".EQ.") || take("==")) return within(0, 0);
    if (take(".NE.") || take("/=")) return {choose(within(0, 0).number, 0, 1), Kind::logical};
    return left;
  }

  Value sum() {
    Value left = product();
    for (bool plus = false; (plus = take("+")) || take("-");) {
      const Value right = product();
      left = arithmetic(plus ? numeric(left) + numeric(right) : numeric(left) - numeric(right), left, right);
    }
    return left;
  }

  Value product() {
    Value left = factor();
    for (bool times = false; (times = take("*")) || (!rest_.starts_with("/=") && take("/"));) {
      const Value right = factor();
      left = times ? arithmetic(numeric(left) * numeric(right), left, right)
                   : truncated(arithmetic(numeric(left) / numeric(right), left, right));
    }
    return left;
  }

  /// A sign binds more loosely than a power, and powers group from the right.
  Value factor() {
    if (take("+")) return nested(&Parser::factor);
    if (take("-")) {
      const Value value = nested(&Parser::factor);
      return {-numeric(value), value.kind};
    }
    Value base = primary();
    if (!take("**")) return base;
    const Value exponent = nested(&Parser::factor);
    return truncated(arithmetic(pow(numeric(base), numeric(exponent)), base, exponent));
  }

  Value primary() {
    if (take("(")) {
      Value value = nested(&Parser::equivalence);
      if (!take(")")) refuse("')'");
      return value;
    }
    if (take(".TRUE.")) return {1, Kind::logical};
    if (take(".FALSE.")) return {0, Kind::logical};
    if (is_digit(at(0)) || (at(0) == '.' && is_digit(at(1)))) return literal();
    if (!is_letter(at(0))) refuse("a number, a name or '('");
    std::size_t length = 1;
    while (is_letter(at(length)) || is_digit(at(length)) || at(length) == '_') ++length;
    const std::string_view name = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return take("(") ? call(name) : variable(name);
  }

  Value literal() {
    std::size_t length = skip_digits(0);
    const std::size_t whole_length = length;
    // The point in 1.EQ.X belongs to the operator.
    if (at(length) == '.' && !(is_letter(at(length + 1)) && is_letter(at(length + 2))))
      length = skip_digits(length + 1);
    if (at(length) == 'E' || at(length) == 'D') {
      const std::size_t digits = length + (at(length + 1) == '+' || at(length + 1) == '-' ? 2 : 1);
      if (is_digit(at(digits))) length = skip_digits(digits);
    }
    const double value = number(rest_.substr(0, length), line_);
    rest_.remove_prefix(length);
    return {value, length == whole_length ? Kind::integer : Kind::real};
  }

  Value variable(std::string_view name) {
    const auto found = scope_.find(name);
    if (found == scope_.end()) return lacking({line_, fmt::format("{} has no value here", quote(name))});
    if (found->second.fault && !fault_) fault_ = found->second.fault;
    return {found->second.number, found->second.kind};
  }

  Value call(std::string_view name) {
    std::vector<Value> arguments;
    do {
      arguments.push_back(nested(&Parser::equivalence));
      numeric(arguments.back());
    } while (take(","));
    if (!take(")")) refuse("')'");
    if (std::optional<Value> value = call_intrinsic(name, arguments)) return *value;
    return lacking({line_, fmt::format("{} is no intrinsic function of {} argument{}, and external Fortran routines "
                                       "are not supported",
                                       quote(name), arguments.size(), arguments.size() == 1 ? "" : "s")});
  }

  Value nested(Value (Parser::*level)()) {
    if (++depth_ > deepest_nesting) {
      fail(line_, fmt::format("the expression is nested more than {} deep", deepest_nesting));
    }
    Value value = (this->*level)();
    --depth_;
    return value;
  }

  static Value arithmetic(const Expr& result, const Value& left, const Value& right) {
    return {result, left.kind == Kind::integer && right.kind == Kind::integer ? Kind::integer : Kind::real};
  }

  static Value truncated(const Value& value) {
    return {value.kind == Kind::integer ? trunc(value.number) : value.number, value.kind};
  }

  Expr numeric(const Value& value) {
    if (value.kind == Kind::logical) lacking({line_, "a logical value stands where a number belongs"});
    return value.number;
  }

  Expr logical(const Value& value) {
    if (value.kind != Kind::logical) lacking({line_, "a number stands where a logical value belongs"});
    return value.number;
  }

  Value lacking(Fault fault) {
    if (!fault_) fault_ = std::move(fault);
    return {};
  }

  char at(std::size_t position) const { return position < rest_.size() ? rest_[position] : '\0'; }

  std::size_t skip_digits(std::size_t position) const {
    while (is_digit(at(position))) ++position;
    return position;
  }

  bool take(std::string_view token) {
    if (!rest_.starts_with(token)) return false;
    rest_.remove_prefix(token.size());
    return true;
  }

  [[noreturn]] void refuse(std::string_view expected) const {
    fail(line_, fmt::format("the expression in columns 25-65 needs {} {}", expected,
                            rest_.empty() ? "at its end" : "before " + quote(rest_)));
  }

  std::string_view rest_;
  const Scope& scope_;
  int line_;
  int depth_ = 0;
  std::optional<Fault> fault_;
};

}  // namespace

Expr choose(const Expr& logical, const Expr& then, const Expr& otherwise) {
  return where(logical >= 0.5, then, otherwise);
}

Value evaluate(std::string_view text, const Scope& scope, int line) {
  return Parser(text, scope, line).parse();
}

}  // namespace optbench::sif
