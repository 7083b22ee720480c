#include <optbench/problems/files/sif/terms.hpp>

#include <algorithm>

namespace optbench::sif {
namespace {

/// Argument number `position` of each of the terms.
template <class T>
std::vector<T> column_of(const std::vector<T>& arguments, int count, std::size_t position) {
  const std::size_t width = arguments.size() / count;
  std::vector<T> column(count);
  for (int k = 0; k < count; ++k) column[k] = arguments[k * width + position];
  return column;
}

bool same_places(const IndexMap& a, const IndexMap& b) {
  return a.table && b.table ? *a.table == *b.table : a == b;
}

}  // namespace

IndexMap map_to(std::vector<int> places) {
  const int stride = places.size() > 1 ? places[1] - places[0] : 0;
  const auto is_uneven = [stride](int a, int b) { return b - a != stride; };
  if (std::ranges::adjacent_find(places, is_uneven) == places.end()) return {places.front(), stride};
  return {.table = std::make_shared<const std::vector<int>>(std::move(places))};
}

Terms::Terms(const TermList& list, const Formula& formula)
    : count_(static_cast<int>(list.rows.size())), rows_(map_to(list.rows)) {
  std::vector<Expr> variables, numbers;
  for (std::size_t k = 0; k < list.variables.size() / count_; ++k) {
    const IndexMap map = map_to(column_of(list.variables, count_, k));
    const auto known = std::ranges::find_if(variables_, [&](const IndexMap& other) { return same_places(map, other); });
    variables.push_back(graph_->variable(static_cast<int>(known - variables_.begin())));
    if (known != variables_.end()) continue;
    variables_.push_back(map);
    inputs_.push_back(variables.back());
  }
  for (std::size_t k = 0; k < list.numbers.size() / count_; ++k) {
    std::vector<double> column = column_of(list.numbers, count_, k);
    if (std::ranges::count(column, column.front()) == count_) {
      numbers.emplace_back(column.front());
      continue;
    }
    numbers.push_back(graph_->parameter(static_cast<int>(numbers_.size())));
    numbers_.push_back(std::move(column));
    inputs_.push_back(numbers.back());
  }

  formula_ = formula(variables, numbers);
  std::vector<Expr> outputs{formula_};
  value_ = BatchProgram(*graph_, inputs_, outputs);
  for (const auto& [variable, slope] : graph_->gradient(formula_)) {
    outputs.push_back(slope);
    gradient_entries_.push_back(variables_[variable]);
  }
  gradient_ = BatchProgram(*graph_, inputs_, outputs);
}

const std::vector<std::pair<IndexMap, IndexMap>>& Terms::hessian_entries() {
  if (!graph_) return hessian_entries_;
  const Expr weight = graph_->parameter(static_cast<int>(numbers_.size()));
  std::vector<Expr> outputs;
  for (const auto& [row, slope] : graph_->gradient(formula_)) {
    for (const auto& [column, curvature] : graph_->gradient(slope)) {
      if (column > row) break;
      outputs.push_back(weight * curvature);
      hessian_entries_.emplace_back(variables_[row], variables_[column]);
    }
  }
  inputs_.push_back(weight);
  hessian_ = BatchProgram(*graph_, inputs_, outputs);
  graph_.reset();
  return hessian_entries_;
}

template <class Use>
void Terms::run(BatchProgram& program, const double* x, const double* weights, const Use& use) {
  for (int from = 0; from < count_; from += BatchProgram::width) {
    const int batch = std::min(BatchProgram::width, count_ - from);
    int input = 0;
    const auto read = [&](const IndexMap& map, const double* source) {
      if (from == 0 || !map.is_fixed()) program.bind(input, gather(map, from, batch, source, program.buffer(input)));
      ++input;
    };
    for (const IndexMap& variable : variables_) read(variable, x);
    for (const std::vector<double>& column : numbers_) program.bind(input++, &column[from]);
    if (weights != nullptr) read(rows_, weights);
    program.run(batch);
    use(from, batch);
  }
}

void Terms::add_values(const double* x, double* rows) {
  run(value_, x, nullptr, [&](int from, int batch) { scatter_add(rows_, from, batch, 1, value_.output(0), rows); });
}

void Terms::add_values(const double* x, AccurateSum& sum) {
  run(value_, x, nullptr, [&](int /*from*/, int batch) { sum.add(value_.output(0), batch); });
}

void Terms::add_gradients(const double* x, AccurateSum& sum, const std::vector<IndexMap>& targets, double* entries) {
  run(gradient_, x, nullptr, [&](int from, int batch) {
    sum.add(gradient_.output(0), batch);
    int output = 1;
    for (const IndexMap& target : targets) scatter_add(target, from, batch, 1, gradient_.output(output++), entries);
  });
}

void Terms::add_hessians(const double* x, const double* weights, const std::vector<IndexMap>& targets,
                         double* entries) {
  if (hessian_entries().empty()) return;
  run(hessian_, x, weights, [&](int from, int batch) {
    int output = 0;
    for (const IndexMap& target : targets) scatter_add(target, from, batch, 1, hessian_.output(output++), entries);
  });
}

}  // namespace optbench::sif
