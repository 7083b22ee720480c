#include <optbench/problems/sum_model.hpp>

#include <algorithm>

#include <optbench/problems/engine/sum_function.hpp>

namespace optbench {
namespace {

/// What a leaf of the graph is good for: sums of this length, any sum, or the objective outside the sums.
constexpr int any_length = -1, is_total = -2;

/// The number of a leaf, which is added if it is new.
int leaf_number(std::vector<IndexMap>& maps, std::vector<int>& lengths, const IndexMap& map, int length) {
  for (int k = 0; length != is_total && k < std::ssize(maps); ++k) {
    if (maps[k] == map && lengths[k] == length) return k;
  }
  maps.push_back(map);
  lengths.push_back(length);
  return static_cast<int>(maps.size()) - 1;
}

}  // namespace

struct SumModel::Parts {
  ProblemData data;
  Graph graph;
  Leaves leaves;
  std::vector<int> variable_lengths, parameter_lengths;
  std::vector<Term> terms, summands;
  std::vector<Expr> totals;
  Expr objective;

  Expr variable(const IndexMap& map, int length) {
    return graph.variable(leaf_number(leaves.variables, variable_lengths, map, length));
  }

  /// Whether every leaf of the formula has one of two lengths.
  bool has_lengths(const Expr& formula, int length, int other) {
    return std::ranges::all_of(leaves_of(graph, formula), [&](int leaf) {
      const auto& lengths = graph[leaf].op == Op::variable ? variable_lengths : parameter_lengths;
      const int own = lengths[static_cast<int>(graph[leaf].k0)];
      return own == length || own == other;
    });
  }

  Expr add_term(const Expr& element, int count) {
    if (!has_lengths(element, count, any_length)) {
      throw InputError("the element of a sum holds another sum, or an index of another length");
    }
    if (count == 0) return 0;
    terms.emplace_back(graph, leaves, element, count);
    return totals.emplace_back(variable({}, is_total));
  }

  /// The objective in terms of totals alone: its parts in single variables become one more sum, of one element.
  Expr outer_formula() {
    if (objective.is_constant()) return objective;
    const Graph::LinearForm form = graph.linear_form(objective.node());
    Expr outer = form.constant, singles;
    for (const auto& [node, weight] : form.terms) {
      const Expr part = weight * graph.formula_of(node);
      if (has_lengths(part, is_total, is_total)) {
        outer += part;
      } else if (has_lengths(part, any_length, any_length)) {
        singles += part;
      } else {
        throw InputError("the objective has an index outside a sum, or a formula in both a sum and a single variable");
      }
    }
    return singles.is_constant() ? outer : outer + add_term(singles, 1);
  }
};

Index::operator Expr() const {
  SumModel::Parts& parts = *model_->parts_;
  return parts.graph.parameter(
      leaf_number(parts.leaves.parameters, parts.parameter_lengths, {first_, step_, table_}, count_));
}

Index Index::map(const std::function<long(long)>& function) const {
  const IndexMap own{first_, step_, table_};
  std::vector<int> table(count_);
  for (int k = 0; k < count_; ++k) table[k] = static_cast<int>(function(own[k]));
  Index mapped(model_, 0, 0, count_);
  mapped.table_ = std::make_shared<const std::vector<int>>(std::move(table));
  return mapped;
}

Expr Sequence::operator()(const Index& i) const {
  const int n = model_->n();
  IndexMap map{i.first_ - 1, i.step_, i.table_, 0, i.count_};
  const auto is_inside = [&](int k) { return map[k] >= 0 && map[k] < n; };
  if (map.table) {
    for (int k = 0; k < i.count_; ++k) {
      if (!is_inside(k)) throw InputError("a mapped index leaves the range of the variables");
    }
  }
  while (map.begin < map.end && !is_inside(map.begin)) ++map.begin;
  while (map.begin < map.end && !is_inside(map.end - 1)) --map.end;
  if (map.begin == map.end) return 0;
  map.first += offset_;
  return model_->parts_->variable(map, i.count_);
}

Expr Sequence::operator()(int i) const {
  if (i < 1 || i > model_->n()) throw InputError("there is no variable number " + std::to_string(i));
  return model_->parts_->variable({offset_ + i - 1, 0}, any_length);
}

Expr sum(const Index& i, const Expr& element) {
  return i.model_->parts_->add_term(element, i.count_);
}

SumModel::SumModel(int n) : parts_(std::make_unique<Parts>()) {
  if (n < 1) throw InputError("the model has no variables");
  parts_->data.x0.resize(n);
  bounds(-infinity, infinity);
}

SumModel::~SumModel() = default;

int SumModel::n() const {
  return parts_->data.n();
}

Sequence SumModel::variables(const std::vector<double>& start) {
  if (start.empty()) throw InputError("the variables need a start value");
  return variables([&](int i) { return start[(i - 1) % start.size()]; });
}

Sequence SumModel::variables(const std::function<double(int)>& start) {
  int i = 0;
  for (double& value : parts_->data.x0) value = start(++i);
  return {this, 0};
}

void SumModel::bounds(double lower, double upper) {
  parts_->data.lower.assign(n(), lower);
  parts_->data.upper.assign(n(), upper);
}

Index SumModel::range(int first, int last, int step) {
  if (step < 1) throw InputError("the step of a range must be positive");
  return {this, first, step, last < first ? 0 : (last - first) / step + 1};
}

Sequence SumModel::running_sum(const Expr& summand) {
  const int own = Sequence(this, 0)(all()).node();
  Graph& graph = parts_->graph;
  const auto is_foreign = [&](int leaf) { return graph[leaf].op == Op::variable && leaf != own; };
  if (!parts_->has_lengths(summand, n(), n()) || std::ranges::any_of(leaves_of(graph, summand), is_foreign)) {
    throw InputError("the summand of a running sum must be a formula in all() and x(all())");
  }
  parts_->summands.emplace_back(graph, parts_->leaves, summand, n());
  return {this, n() * static_cast<int>(parts_->summands.size())};
}

void SumModel::minimize(const Expr& objective) {
  parts_->objective = objective;
}

void SumModel::optimal_values(std::vector<double> values) {
  std::ranges::sort(values);
  parts_->data.optimal_values = std::move(values);
}

std::unique_ptr<Problem> SumModel::build() {
  Parts& parts = *parts_;
  const Expr outer = parts.outer_formula();
  const int size = n() * (1 + static_cast<int>(parts.summands.size()));
  SumFunction function(size, std::move(parts.terms), parts.graph, parts.totals, outer);
  if (parts.summands.empty()) return make_sum_problem(std::move(parts.data), std::move(function));
  return make_running_sum_problem(std::move(parts.data), std::move(function), std::move(parts.summands));
}

}  // namespace optbench
