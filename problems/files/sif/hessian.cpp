// H = T + the sum of d u u', where T holds the terms' second derivatives, and each row with an outer function g adds
// a dyad with d = multiplier * g'' and u the gradient of its inner value. Products never form the dyads.
#include <algorithm>
#include <numeric>

#include <optbench/problems/engine/symmetric_matrix.hpp>
#include <optbench/problems/files/sif/rows.hpp>

namespace optbench::sif {
namespace {

// Arbitrary limits: dyads this long are of low rank if they are this few, and the rest enter the sparse part if they
// fill no more entries than this.
constexpr std::size_t long_dyad = 256;
constexpr long highest_rank = 32;
constexpr double most_dense_entries = 5e7;

struct Dyad {
  std::span<const int> columns;  ///< ascending
  ConstSpan values;
  const double* factor = nullptr;
};

/// The sum of a sparse matrix and some dyads, formed row by row (Gustavson, ACM TOMS 4(3), 1978).
class DenseBlocks {
 public:
  DenseBlocks(const Sparsity& base, std::span<const Dyad> dyads)
      : base_(base), members_(base.rows()), row_(base.rows()) {
    for (const Dyad& dyad : dyads) {
      for (std::size_t k = 0; k < dyad.columns.size(); ++k) members_[dyad.columns[k]].emplace_back(&dyad, k);
    }
    std::vector<int> seen_in(base.rows(), -1);
    for (int i = 0; i < base.rows(); ++i) {
      const auto note = [&](int j) {
        if (std::exchange(seen_in[j], i) != i) pattern_.column.push_back(j);
      };
      for (int k = base.row_start[i]; k < base.row_start[i + 1]; ++k) note(base.column[k]);
      for (const auto& [dyad, position] : members_[i]) std::ranges::for_each(dyad->columns.first(position), note);
      std::sort(pattern_.column.begin() + pattern_.row_start.back(), pattern_.column.end());
      pattern_.row_start.push_back(pattern_.entries());
    }
  }

  const Sparsity& pattern() const { return pattern_; }

  void add(ConstSpan base_entries, Span entries) {
    for (int i = 0; i < base_.rows(); ++i) {
      for (int k = base_.row_start[i]; k < base_.row_start[i + 1]; ++k) row_[base_.column[k]] = base_entries[k];
      for (const auto& [dyad, position] : members_[i]) {
        const double weight = *dyad->factor * dyad->values[position];
        for (std::size_t k = 0; k <= position; ++k) row_[dyad->columns[k]] += weight * dyad->values[k];
      }
      for (int k = pattern_.row_start[i]; k < pattern_.row_start[i + 1]; ++k) {
        entries[k] = std::exchange(row_[pattern_.column[k]], 0);
      }
    }
  }

 private:
  const Sparsity& base_;
  std::vector<std::vector<std::pair<const Dyad*, std::size_t>>> members_;  ///< of each variable, with its position
  std::vector<double> row_;
  Sparsity pattern_;
};

IndexMap as_table(const IndexMap& map, int count) {
  if (map.table) return map;
  std::vector<int> places(count);
  for (int k = 0; k < count; ++k) places[k] = map[k];
  return {.table = std::make_shared<const std::vector<int>>(std::move(places))};
}

class GroupHessian : public Hessian {
 public:
  GroupHessian(Structure& structure, int n)
      : n_(n),
        matrix_(n),
        objective_(place(structure.terms)),
        groups_(prepare(structure.groups)),
        constraints_(prepare(structure.constraints)),
        group_weights_(structure.groups.size()) {
    const auto rest =
        std::partition(dyads_.begin(), dyads_.end(), [](const Dyad& d) { return d.columns.size() >= long_dyad; });
    const long long_ones = rest - dyads_.begin();
    rank_ = long_ones <= highest_rank ? static_cast<int>(long_ones) : 0;
    double entries = 0;
    for (const Dyad& dyad : blocks()) entries += 0.5 * static_cast<double>(dyad.columns.size() * dyad.columns.size());
    implicit_ = std::min(entries, 0.5 * n * n) > most_dense_entries;
    if (implicit_) rank_ = 0;
  }

  void evaluate(ConstSpan x, double weight, ConstSpan multipliers) override {
    matrix_.clear();
    // With no weight, f does not count even where it is not finite.
    if (weight != 0) {
      add(objective_, x, &weight);
      std::ranges::fill(group_weights_, weight);
      add(groups_, x, group_weights_);
    } else {
      std::ranges::fill(groups_.curvatures, 0.0);
      std::ranges::fill(groups_.gradients, 0.0);
    }
    add(constraints_, x, multipliers);
  }

  void multiply(ConstSpan v, Span product) override {
    matrix_.multiply(v, product);
    for (const auto& [columns, values, factor] : dyads_) {
      double amount = 0;
      for (std::size_t k = 0; k < columns.size(); ++k) amount += values[k] * v[columns[k]];
      amount *= *factor;
      for (std::size_t k = 0; k < columns.size(); ++k) product[columns[k]] += amount * values[k];
    }
  }

  Form form() const override {
    return implicit_ ? Form::implicit : rank_ > 0 ? Form::sparse_plus_low_rank : Form::sparse;
  }

  const Sparsity& pattern() override {
    if (implicit_ || blocks().empty()) return matrix_.pattern();
    if (!dense_blocks_) dense_blocks_.emplace(matrix_.pattern(), blocks());
    return dense_blocks_->pattern();
  }

  void values(Span entries) override {
    pattern();
    if (!dense_blocks_) return matrix_.entries(entries);
    term_entries_.resize(matrix_.pattern().entries());
    matrix_.entries(term_entries_);
    dense_blocks_->add(term_entries_, entries);
  }

  LowRank low_rank() override {
    const auto rank = static_cast<std::size_t>(rank_);
    vectors_.resize(rank * n_);
    core_.resize(rank * rank);
    for (std::size_t r = 0; r < rank; ++r) {
      const auto& [columns, values, factor] = dyads_[r];
      for (std::size_t k = 0; k < columns.size(); ++k) vectors_[r * n_ + columns[k]] = values[k];
      core_[r * rank + r] = *factor;
    }
    return {rank_, vectors_, core_};
  }

 private:
  /// Terms, with the places of their second derivatives in the matrix.
  using Placed = std::vector<std::pair<Terms*, std::vector<IndexMap>>>;

  struct RowState {
    Rows& rows;
    Placed placed;
    std::vector<double> slopes, curvatures, gradients;
  };

  Placed place(std::vector<Terms>& all) {
    Placed placed;
    for (Terms& terms : all) {
      const int count = terms.count();
      // The matrix gives evenly spaced terms whole diagonals and rows, which a few terms would leave nearly empty.
      const bool few = count < n_ / 16;
      std::vector<IndexMap>& targets = placed.emplace_back(&terms, 0).second;
      for (const auto& [row, column] : terms.hessian_entries()) {
        targets.push_back(few && row != column ? matrix_.place(as_table(row, count), as_table(column, count), count)
                                               : matrix_.place(row, column, count));
      }
    }
    return placed;
  }

  RowState prepare(Rows& rows) {
    RowState state{rows, place(rows.inner()), std::vector<double>(rows.size()), std::vector<double>(rows.size()), {}};
    if (rows.composed().empty()) return state;
    const Sparsity& pattern = rows.pattern();
    state.gradients.resize(pattern.entries());
    for (const int row : rows.composed()) {
      const int first = pattern.row_start[row], length = pattern.row_start[row + 1] - first;
      dyads_.push_back({std::span(pattern.column).subspan(first, length),
                        ConstSpan(state.gradients).subspan(first, length), &state.curvatures[row]});
    }
    return state;
  }

  void add(const Placed& placed, ConstSpan x, const double* weights) {
    for (const auto& [terms, targets] : placed) terms->add_hessians(x.data(), weights, targets, matrix_.values());
  }

  void add(RowState& state, ConstSpan x, ConstSpan multipliers) {
    state.rows.outer_derivatives(x, multipliers, state.slopes, state.curvatures);
    add(state.placed, x, state.slopes.data());
    if (!state.gradients.empty()) state.rows.inner_jacobian(x, state.gradients);
  }

  /// The dyads that are not of low rank.
  std::span<const Dyad> blocks() const { return std::span(dyads_).subspan(rank_); }

  int n_;
  SymmetricMatrix matrix_;
  std::vector<Dyad> dyads_;  ///< they point into the two RowStates
  Placed objective_;
  RowState groups_, constraints_;
  std::vector<double> group_weights_;
  int rank_ = 0;
  bool implicit_ = false;
  std::optional<DenseBlocks> dense_blocks_;
  std::vector<double> term_entries_, vectors_, core_;
};

}  // namespace

std::unique_ptr<Hessian> make_hessian(Structure& structure, int n) {
  return std::make_unique<GroupHessian>(structure, n);
}

}  // namespace optbench::sif
