// The program runs again at x + t d, on the first few terms of series in powers of t > 0, with a bound on the rest.
#include <optbench/problems/engine/edge_limits.hpp>

#include <map>

#include <optbench/problems/engine/engine.hpp>
#include <optbench/support/random.hpp>

namespace optbench {
namespace {

/// Orders are rounded to multiples of this, so that 0.85 - 1 + 2 equals 1.85, and three thirds are 1.
constexpr double order_steps = 720'720'000;

/// Arbitrary. The more variables there are, the less likely a further line is to lead into the domain.
constexpr int most_lines_in_a_term = 64, most_lines_through_rows = 8;

/// The sum of coefficient * t^order, by ascending order, plus O(t^error).
struct Series {
  struct Power {
    double order, coefficient;
  };

  double error = infinity;  ///< minus infinity if nothing is known, as outside the domain
  int size = 0;
  std::array<Power, 4> terms{};

  double order() const { return size > 0 ? terms[0].order : error; }
  std::span<const Power> powers() const { return std::span(terms).first(size); }

  Series& add(double order, double coefficient) {
    if (!std::isfinite(coefficient)) return *this = {-infinity};
    order = std::round(order * order_steps) / order_steps;
    if (coefficient == 0 || order > error - 0.5 / order_steps) return *this;
    const auto end = terms.begin() + size, at = std::ranges::lower_bound(terms.begin(), end, order, {}, &Power::order);
    if (at == end || at->order != order) {
      *end = {order, coefficient};
      std::rotate(at, end, end + 1);
      if (++size == std::ssize(terms)) error = terms[--size].order;
      return *this;
    }
    at->coefficient += coefficient;
    if (std::abs(at->coefficient) < 1e-14 * std::abs(coefficient)) {  // zero but for rounding
      std::rotate(at, at + 1, end);
      --size;
    }
    return *this;
  }

  /// At t = 0. It is NaN if unknown.
  double limit() const {
    if (size == 0) return error > 0 ? 0 : NAN;
    return order() > 0 ? 0 : terms[0].coefficient * (order() < 0 ? infinity : 1);
  }
};

Series constant(double value) {
  return Series().add(0, value);
}

Series operator+(const Series& a, const Series& b) {
  Series sum{std::min(a.error, b.error)};
  for (const Series* part : {&a, &b}) {
    for (const auto& [order, coefficient] : part->powers()) sum.add(order, coefficient);
  }
  return sum;
}

/// A factor that is zero all along the line, such as the slope of max(x, 0) at x < 0, outweighs any other.
Series operator*(const Series& a, const Series& b) {
  if (a.order() == infinity || b.order() == infinity) return {};
  Series product{std::fmin(a.error + b.order(), b.error + a.order())};
  for (const auto& p : a.powers()) {
    for (const auto& q : b.powers()) product.add(p.order + q.order, p.coefficient * q.coefficient);
  }
  return product;
}

/// Without its value at t = 0.
Series moved(const Series& series) {
  return series + constant(-series.limit());
}

/// A smooth function of `small`, which tends to 0, from its value and slope there.
Series expand(const Series& small, double value, double slope) {
  return Series{2 * small.order()}.add(0, value) + constant(slope) * small;
}

Series power(const Series& base, double exponent) {
  if (base.size == 0) return {exponent > 0 ? base.error * exponent : -infinity};
  const auto [order, coefficient] = base.terms[0];
  const Series rest = base * Series().add(-order, 1 / coefficient) + constant(-1);
  return Series().add(order * exponent, std::pow(coefficient, exponent)) * expand(rest, 1, exponent);
}

Series choose(const Series& sign, const Series& then, const Series& otherwise) {
  if (sign.size == 0) return sign.error == infinity ? then : Series{-infinity};
  return sign.terms[0].coefficient > 0 ? then : otherwise;
}

Series elementary(Op op, const Series& a) {
  if (op == Op::log && a.size > 0 && a.order() != 0) return {-1 / order_steps};  // it grows slower than any power
  const double at = a.limit();
  double value = 0;
  with_arithmetic({.op = op}, [&](auto function) { value = function(at, 0, 0); });
  const Series small = moved(a);
  if ((op == Op::asin || op == Op::acos) && std::abs(at) == 1) {
    const Series angle = power(constant(-2 * at) * small, 0.5);
    return expand(angle, value, op == Op::acos ? at : -at);
  }
  return expand(small, value, partial(op, false, value, at, 0).constant());
}

Series apply(const Operation& on, const Series& a, const Series& b, const Series& c) {
  switch (on.op) {
    case Op::affine:
      return constant(on.k1) * a + constant(on.k0);
    case Op::add:
      return constant(on.k1) * a + constant(on.k2) * b + constant(on.k0);
    case Op::mul:
    case Op::mul_add:
      return constant(on.k1) * a * b + constant(on.op == Op::mul ? 0 : on.k2) * c + constant(on.k0);
    case Op::select:
      return choose(a, b, c);
    case Op::abs:
      return a.size == 0 ? a : choose(a, a, constant(-1) * a);
    case Op::div:
      return a * power(b, -1);
    case Op::sqrt:
      return power(a, 0.5);
    case Op::pow:
      return power(a, b.limit()) * elementary(Op::exp, moved(b) * elementary(Op::log, a));
    case Op::atan2:  // it differs by a constant from the arc tangent of either quotient
      return constant(std::atan2(a.limit(), b.limit())) +
             moved(elementary(Op::atan, b.limit() != 0 ? a * power(b, -1) : constant(-1) * b * power(a, -1)));
    default:
      return elementary(on.op, a);
  }
}

/// The lines come in opposite pairs. On the first two pairs all variables move the same way, as they must at bounds.
double direction(int variable, int line) {
  Random random((static_cast<std::uint64_t>(variable) << 8U) + line / 2);
  const double move = random.uniform(1, 2) * (line % 2 == 0 ? 1 : -1);
  return line < 4 || random.below(2) == 0 ? move : -move;
}

/// The inputs are the first registers.
void run_program(const Program& program, std::vector<Series>& registers) {
  registers.resize(program.registers);
  for (const auto& [place, value] : program.constants) registers[place] = constant(value);
  for (const auto& [on, result] : program.code) {
    registers[result] = apply(on, registers[on.a], registers[on.b], registers[on.c]);
  }
}

/// The limits of along(line)[place] for these places. It is NaN where two lines disagree, and absent unless two reach
/// it.
template <class Along>
std::map<int, double> find_limits(const std::vector<int>& places, int most_lines, const Along& along) {
  constexpr int enough_lines = 6;  // arbitrary
  std::map<int, double> limits;
  std::map<int, int> open;  // the number of lines that agree so far
  for (const int place : places) open[place] = 0;
  for (int line = 0; line < most_lines && !open.empty(); ++line) {
    const std::vector<Series> results = along(line);
    for (auto& [place, agreed] : open) {
      const double limit = results[place].limit();
      if (std::isnan(limit)) continue;
      const bool agrees = agreed++ == 0 || limit == limits[place] || std::abs(limit / limits[place] - 1) < 1e-9;
      limits[place] = agrees ? limit : NAN;
      if (!agrees) agreed = enough_lines;
    }
    std::erase_if(open, [](const auto& output) { return output.second >= enough_lines; });
  }
  std::erase_if(limits, [&](const auto& limit) { return open.contains(limit.first) && open[limit.first] < 2; });
  return limits;
}

bool has_nan(const double* values, int count) {
  return std::isnan(lane_dot(count, values, values));
}

/// The values and slopes of a structure's rows along one line.
class RowsOnLine {
 public:
  RowsOnLine(const Engine& engine, int line)
      : engine_(engine), line_(line), values_(engine.structure().size()), slopes_(values_.size()) {}

  /// A use of the term, which is the k-th of the machine's last run.
  void add_use(const CompiledTerm& term, int use, const Machine& machine, int k) {
    const Program& program = machine.program();
    registers_.clear();
    for (int input = 0; input < program.inputs; ++input) registers_.push_back(constant(machine.values(input)[k]));
    for (int input = 0; const Argument* argument : term.variables()) {
      registers_[input] = registers_[input] + change_of(*argument, use, machine.values(input)[k]);
      ++input;
    }
    run_program(program, registers_);
    auto output = program.outputs.begin();
    for (const Term::Part& part : term.term().parts) {
      values_[part.row[use]] = values_[part.row[use]] + registers_[*output++];
    }
    for (const auto& [factor, argument, none, row] : term.slopes()) {
      const Series slope = constant(factor) * registers_[*output++];
      if (!argument->place.covers(use)) continue;
      slopes_[(*row)[use]].emplace_back(argument->place[use] + (argument->is_row ? engine_.n() : 0), slope);
    }
  }

  /// Makes the row a link of a running sum.
  void continue_sum(int row) {
    values_[row] = values_[row] + values_[row - 1];
    slopes_[row].emplace_back(engine_.n() + row - 1, constant(1));
  }

  /// By variable. Each row passes its weight on to those that it uses, which come before it.
  std::map<int, Series> gradient(int row) const {
    std::map<int, Series> weights{{engine_.n() + row, constant(1)}};
    while (!weights.empty() && weights.rbegin()->first >= engine_.n()) {
      const auto last = weights.extract(std::prev(weights.end()));
      for (const auto& [column, slope] : slopes_[last.key() - engine_.n()]) {
        weights[column] = weights[column] + last.mapped() * slope;
      }
    }
    return weights;
  }

 private:
  Series change_of(const Argument& argument, int use, double value) const {
    if (!argument.place.covers(use)) return {};
    const int place = argument.place[use];
    if (argument.is_row) return moved(values_[place]);
    return Series().add(1, direction(place, line_) * (value == engine_.data().upper[place] ? -1 : 1));
  }

  const Engine& engine_;
  int line_;
  std::vector<Series> values_, registers_;
  std::vector<std::vector<std::pair<int, Series>>> slopes_;  ///< by row, with columns as in a RowMatrix
};

}  // namespace

bool has_edge(const Program& program) {
  return std::ranges::any_of(program.code, [](const Instruction& step) {
    const Op op = step.operation.op;
    return op == Op::pow || op == Op::sqrt || op == Op::asin || op == Op::acos;
  });
}

void mend_edges(Machine& machine, std::span<const Argument* const> variables, int values, int from, int count) {
  const Program& program = machine.program();
  const auto derivatives = std::span(program.outputs).subspan(values);
  if (std::ranges::none_of(derivatives, [&](int place) { return has_nan(machine.values(place), count); })) return;

  // An input's value and a number. Inputs with the same number move together, and those with -1 are fixed.
  using Inputs = std::vector<std::pair<double, int>>;
  Inputs last;  // which the next use often repeats
  std::map<int, double> limits;
  for (int k = 0, use = from; k < count; ++k, ++use) {
    std::vector<int> open;
    std::ranges::copy_if(derivatives, std::back_inserter(open),
                         [&](int place) { return std::isnan(machine.values(place)[k]); });
    if (open.empty() || (values == 1 && std::isnan(machine.output(0)[k]))) continue;  // inside or outside the domain
    Inputs inputs;
    for (int input = 0; input < program.inputs; ++input) inputs.emplace_back(machine.values(input)[k], -1);
    std::map<std::pair<bool, int>, int> numbers;  // two arguments may be one variable in this use
    for (int input = 0; input < std::ssize(variables); ++input) {
      const auto& [place, is_row] = *variables[input];
      if (place.covers(use)) inputs[input].second = numbers.try_emplace({is_row, place[use]}, input).first->second;
    }
    const auto along = [&](int line) {
      std::vector<Series> registers;
      for (const auto& [value, number] : inputs) {
        registers.push_back(constant(value).add(1, number < 0 ? 0 : direction(number, line)));
      }
      run_program(program, registers);
      return registers;
    };
    if (std::exchange(last, inputs) != inputs) limits = find_limits(open, most_lines_in_a_term, along);
    // An output that has a limit is no input, so it stands in the machine's own register.
    for (const auto& [place, limit] : limits) machine.buffer(place)[k] = limit;
  }
}

void Engine::mend_rows(const Side& side, ConstSpan x, Span entries) {
  const int size = static_cast<int>(entries.size());
  if (!side.has_edge || side.inner.empty() || !has_nan(entries.data(), size)) return;
  std::vector<double> values(m() + 1);
  for (const Step& step : side.outer) add_values(step, x, values);
  const bool is_gradient = &side == &objective_;
  std::vector<int> open, rows;
  for (int k = 0, row = is_gradient ? m() : 0; k < size; ++k) {
    while (!is_gradient && k == jacobian_pattern_.row_start[row + 1]) ++row;
    rows.push_back(row);
    if (std::isnan(entries[k]) && std::isfinite(values[row])) open.push_back(k);
  }

  const auto along = [&](int line) {
    RowsOnLine on_line(*this, line);
    const auto take = [&](const Step& step) {
      for (int row = step.begin + 1; step.term == nullptr && row < step.end; ++row) on_line.continue_sum(row);
      if (step.term == nullptr) return;
      step.term->run(CompiledTerm::gradient, at(x), step.begin, step.end, [&](int from, int count) {
        for (int k = 0; k < count; ++k) on_line.add_use(*step.term, from + k, machine_, k);
      });
    };
    std::ranges::for_each(side.inner, take);
    std::ranges::for_each(side.outer, take);
    std::vector<Series> results(size);
    std::map<int, Series> gradient;
    for (int last = -1; const int k : open) {
      if (std::exchange(last, rows[k]) != rows[k]) gradient = on_line.gradient(rows[k]);
      results[k] = gradient[is_gradient ? k : jacobian_pattern_.column[k]];
    }
    return results;
  };
  for (const auto& [k, limit] : find_limits(open, most_lines_through_rows, along)) entries[k] = limit;
}

}  // namespace optbench
