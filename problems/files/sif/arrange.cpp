// Sorts the groups into terms of few shapes. A trivial group falls apart into one term for each coefficient and
// element. A small nonlinear group is a single term, so that its elements never pass through memory. A large one
// becomes a row with an outer function.
#include <algorithm>
#include <map>
#include <numeric>

#include <optbench/problems/files/sif/rows.hpp>

namespace optbench::sif {
namespace {

// Both limits are arbitrary. A term's Hessian grows with the square of its arguments, and each shape is compiled.
constexpr std::size_t most_fused_arguments = 12;
constexpr std::size_t most_fused_shapes = 64;

using Entries = std::span<const Entry>;

/// factor * g(a'x + sum of weight * element - constant). The numbers stand in the order: a, each weight with its
/// element's parameters, and then, unless g is trivial, constant, factor and the parameters of g.
struct Shape {
  int group_type = -1;
  std::size_t coefficients = 0;
  std::vector<int> element_types;

  auto operator<=>(const Shape&) const = default;
};

/// Entries sorted by row.
class ByRow {
 public:
  ByRow(const std::vector<Entry>& entries, std::size_t rows) : start_(rows + 2), entries_(entries.size()) {
    for (const Entry& entry : entries) ++start_[entry.row + 2];
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    for (const Entry& entry : entries) entries_[start_[entry.row + 1]++] = entry;
  }

  Entries operator[](std::size_t row) const {
    return Entries(entries_).subspan(start_[row], start_[row + 1] - start_[row]);
  }

 private:
  std::vector<int> start_;
  std::vector<Entry> entries_;
};

class Collector {
 public:
  Collector(const Data& data, const Functions& functions) : data_(data), functions_(functions) {}

  bool can_fuse(const Group& group, Entries linear, Entries uses) {
    std::size_t arguments = linear.size();
    for (const Entry& use : uses) arguments += std::max<std::size_t>(1, type_of(use).variables.size());
    if (arguments > most_fused_arguments) return false;
    return lists_.size() < most_fused_shapes + data_.element_types.size() ||
           lists_.contains(shape_of(group, linear, uses));
  }

  /// Adds the group, with these coefficients and elements, as one term.
  void add(int row, const Group& group, Entries linear, Entries uses) {
    TermList& list = lists_[shape_of(group, linear, uses)];
    list.rows.push_back(row);
    for (const Entry& entry : linear) {
      list.variables.push_back(entry.column);
      list.numbers.push_back(entry.value);
    }
    for (const Entry& use : uses) {
      const Element& element = data_.elements[use.column];
      const auto variables = data_.element_variables.begin() + element.first_variable;
      list.variables.insert(list.variables.end(), variables, variables + std::ssize(type_of(use).variables));
      list.numbers.push_back(use.value);
      add_parameters(list, type_of(use), element.first_parameter);
    }
    if (group.type < 0) return;
    list.numbers.push_back(group.constant);
    list.numbers.push_back(1 / group.scale);
    add_parameters(list, data_.group_types[group.type], group.first_parameter);
  }

  /// Adds a term for each coefficient and element.
  void add_apart(int row, double scale, Entries linear, Entries uses) {
    if (!linear.empty()) {
      TermList& list = lists_[shape_of({}, linear.first(1), {})];
      for (const Entry& entry : linear) {
        list.rows.push_back(row);
        list.variables.push_back(entry.column);
        list.numbers.push_back(entry.value / scale);
      }
    }
    for (Entry use : uses) {
      use.value /= scale;
      add(row, {}, {}, {&use, 1});
    }
  }

  std::vector<Terms> compile() {
    std::vector<Terms> all;
    for (auto& entry : lists_) {
      all.emplace_back(entry.second,
                       [&](auto variables, auto numbers) { return formula(entry.first, variables, numbers); });
      entry.second = {};
    }
    return all;
  }

 private:
  const Type& type_of(const Entry& use) const { return data_.element_types[data_.elements[use.column].type]; }

  const Shape& shape_of(const Group& group, Entries linear, Entries uses) {
    shape_.group_type = group.type;
    shape_.coefficients = linear.size();
    shape_.element_types.clear();
    for (const Entry& use : uses) shape_.element_types.push_back(data_.elements[use.column].type);
    return shape_;
  }

  void add_parameters(TermList& list, const Type& type, int first) const {
    const auto values = data_.parameters.begin() + first;
    list.numbers.insert(list.numbers.end(), values, values + std::ssize(type.parameters));
  }

  Expr formula(const Shape& shape, std::span<const Expr> variables, std::span<const Expr> numbers) const {
    const auto take = [](std::span<const Expr>& from, std::size_t count) {
      return std::exchange(from, from.subspan(count)).first(count);
    };
    Expr sum;
    for (std::size_t k = 0; k < shape.coefficients; ++k) sum += take(numbers, 1)[0] * take(variables, 1)[0];
    for (const int number : shape.element_types) {
      const Type& type = data_.element_types[number];
      const Expr weight = take(numbers, 1)[0];
      sum += weight * functions_.elements.call(type, take(variables, type.variables.size()),
                                               take(numbers, type.parameters.size()));
    }
    if (shape.group_type < 0) return sum;
    sum -= take(numbers, 1)[0];
    const Expr factor = take(numbers, 1)[0];

    return factor * functions_.groups.call(data_.group_types[shape.group_type], {&sum, 1}, numbers);
  }

  const Data& data_;
  const Functions& functions_;
  std::map<Shape, TermList> lists_;
  Shape shape_;  ///< scratch, which saves an allocation for each term
};

class RowCollector {
 public:
  RowCollector(const Data& data, const Functions& functions) : inner_(data, functions), outer_(data, functions) {}

  void add(const Group& group, Entries linear, Entries uses, bool may_fuse) {
    const int row = static_cast<int>(constants_.size());
    if (group.type < 0) {
      constants_.push_back(-group.constant / group.scale);
      inner_.add_apart(row, group.scale, linear, uses);
    } else if (may_fuse && inner_.can_fuse(group, linear, uses)) {
      constants_.push_back(0);
      inner_.add(row, group, linear, uses);
    } else {
      constants_.push_back(0);
      inner_.add_apart(row, 1, linear, uses);
      const Entry inner_value{row, row, 1};
      outer_.add(row, group, {&inner_value, 1}, {});
    }
  }

  Rows compile() { return {std::move(constants_), inner_.compile(), outer_.compile()}; }

 private:
  std::vector<double> constants_;
  Collector inner_, outer_;
};

Terms quadratic_terms(const std::vector<Entry>& entries) {
  TermList list{std::vector<int>(entries.size()), {}, {}};
  for (const auto& [row, column, value] : entries) {
    list.variables.insert(list.variables.end(), {row, column});
    list.numbers.push_back(row == column ? value / 2 : value);
  }
  return {list, [](auto variables, auto numbers) { return numbers[0] * variables[0] * variables[1]; }};
}

}  // namespace

Structure arrange(const Data& data, const Functions& functions) {
  const ByRow linear(data.linear, data.groups.size()), uses(data.uses, data.groups.size());
  Collector objective(data, functions);
  RowCollector large_groups(data, functions), constraints(data, functions);
  AccurateSum constant;
  for (std::size_t i = 0; i < data.groups.size(); ++i) {
    const Group& group = data.groups[i];
    if (group.kind != 'N') {
      constraints.add(group, linear[i], uses[i], true);
    } else if (group.type < 0) {
      const double value = -group.constant / group.scale;
      constant.add(&value, 1);
      objective.add_apart(0, group.scale, linear[i], uses[i]);
    } else if (objective.can_fuse(group, linear[i], uses[i])) {
      objective.add(0, group, linear[i], uses[i]);
    } else {
      large_groups.add(group, linear[i], uses[i], false);
    }
  }
  Structure structure{constant.total(), objective.compile(), large_groups.compile(), constraints.compile()};
  if (!data.quadratic.empty()) structure.terms.push_back(quadratic_terms(data.quadratic));
  return structure;
}

}  // namespace optbench::sif
