#include <optbench/problems/files/sif/rows.hpp>

#include <algorithm>
#include <numeric>

namespace optbench::sif {

Rows::Rows(std::vector<double> constants, std::vector<Terms> inner, std::vector<Terms> outer)
    : constants_(std::move(constants)), inner_(std::move(inner)), outer_(std::move(outer)) {
  for (const Terms& terms : outer_) {
    for (int k = 0; k < terms.count(); ++k) composed_.push_back(terms.rows()[k]);
  }
}

void Rows::inner_values(ConstSpan x) {
  inner_values_ = constants_;
  for (Terms& terms : inner_) terms.add_values(x.data(), inner_values_.data());
}

void Rows::values(ConstSpan x, Span result) {
  inner_values(x);
  std::ranges::copy(inner_values_, result.begin());
  for (const int row : composed_) result[row] = 0;
  for (Terms& terms : outer_) terms.add_values(inner_values_.data(), result.data());
}

const Sparsity& Rows::pattern() {
  if (pattern_) return *pattern_;
  const auto for_each_entry = [this](const auto& visit) {
    for (const Terms& terms : inner_) {
      for (const IndexMap& variable : terms.gradient_entries()) {
        for (int k = 0; k < terms.count(); ++k) visit(terms.rows()[k], variable[k]);
      }
    }
  };
  std::vector<int> next(size() + 1);
  for_each_entry([&](int row, int /*column*/) { ++next[row + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<std::pair<int, int>> by_row(next.back());  // the column, and the entry's number in the order visited
  int visited = 0;
  for_each_entry([&](int row, int column) { by_row[next[row]++] = {column, visited++}; });

  Sparsity& pattern = pattern_.emplace();
  std::vector<int> places(by_row.size());
  auto first = by_row.begin();
  for (int row = 0; row < size(); ++row) {
    const auto last = by_row.begin() + next[row];
    std::sort(first, last);
    for (int previous = -1; first != last; previous = first++->first) {
      if (first->first != previous) pattern.column.push_back(first->first);
      places[first->second] = pattern.entries() - 1;
    }
    pattern.row_start.push_back(pattern.entries());
  }

  auto place = places.begin();
  for (const Terms& terms : inner_) {
    targets_.emplace_back(terms.gradient_entries().size());
    for (IndexMap& target : targets_.back()) {
      target = map_to({place, place + terms.count()});
      place += terms.count();
    }
  }
  return pattern;
}

void Rows::inner_jacobian(ConstSpan x, Span entries) {
  pattern();
  std::ranges::fill(entries, 0.0);
  AccurateSum unused;
  for (std::size_t k = 0; k < inner_.size(); ++k)
    inner_[k].add_gradients(x.data(), unused, targets_[k], entries.data());
}

void Rows::outer_slopes(ConstSpan x) {
  inner_values(x);
  slopes_.assign(size(), 0);
  AccurateSum unused;
  for (Terms& terms : outer_)
    terms.add_gradients(inner_values_.data(), unused, terms.gradient_entries(), slopes_.data());
}

void Rows::jacobian(ConstSpan x, Span entries) {
  inner_jacobian(x, entries);
  if (composed_.empty()) return;
  outer_slopes(x);
  for (const int row : composed_) {
    for (int k = pattern_->row_start[row]; k < pattern_->row_start[row + 1]; ++k) entries[k] *= slopes_[row];
  }
}

void Rows::outer_derivatives(ConstSpan x, ConstSpan multipliers, Span slopes, Span curvatures) {
  std::ranges::copy(multipliers, slopes.begin());
  if (composed_.empty()) return;
  outer_slopes(x);
  for (const int row : composed_) slopes[row] *= slopes_[row];
  std::ranges::fill(curvatures, 0.0);
  for (Terms& terms : outer_) {
    terms.add_hessians(inner_values_.data(), multipliers.data(), {terms.rows()}, curvatures.data());
  }
}

}  // namespace optbench::sif
