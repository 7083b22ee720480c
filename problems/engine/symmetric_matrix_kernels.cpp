// The product with a SymmetricMatrix. It goes by blocks of rows, so that v and the product pass through memory once.
#include <optbench/problems/engine/symmetric_matrix.hpp>

#include <algorithm>

#include <optbench/support/vectorize.hpp>

namespace optbench {
namespace {

constexpr int block_rows = 512;

OPTBENCH_VECTORIZED void set_main(int from, int to, const double* __restrict diagonal, const double* __restrict v,
                                  double* __restrict y) {
  for (long i = from; i < to; ++i) y[i] = diagonal[i] * v[i];
}

/// For rows that have both neighbours: the main diagonal and one other in a single pass.
OPTBENCH_VECTORIZED void set_three(int from, int to, int offset, const double* __restrict diagonal,
                                   const double* __restrict line, const double* __restrict v, double* __restrict y) {
  for (long i = from; i < to; ++i)
    y[i] = diagonal[i] * v[i] + line[i] * v[i + offset] + line[i - offset] * v[i - offset];
}

OPTBENCH_VECTORIZED void add_diagonal(int from, int to, int n, int offset, const double* __restrict line,
                                      const double* __restrict v, double* __restrict y) {
  if (from >= offset && to + offset <= n) {
    for (long i = from; i < to; ++i) y[i] = y[i] + line[i] * v[i + offset] + line[i - offset] * v[i - offset];
    return;
  }
  const int last_above = std::min(to, n - offset);
  for (long i = from; i < last_above; ++i) y[i] += line[i] * v[i + offset];
  for (long i = std::max(from, offset); i < to; ++i) y[i] += line[i - offset] * v[i - offset];
}

}  // namespace

void SymmetricMatrix::multiply(ConstSpan v, Span product) {
  row_sums_.resize(rows_.size());
  const double* const stored = values_.data();
  const double* const x = v.data();
  double* const y = product.data();

  for (int from = 0; from < n_; from += block_rows) {
    const int to = std::min(n_, from + block_rows);
    auto line = diagonals_.rbegin();
    if (line != diagonals_.rend() && from >= line->key && to + line->key <= n_) {
      set_three(from, to, line->key, stored, stored + line->start, x, y);
      ++line;
    } else {
      set_main(from, to, stored, x, y);
    }
    for (; line != diagonals_.rend(); ++line) add_diagonal(from, to, n_, line->key, stored + line->start, x, y);
    for (std::size_t r = 0; r < rows_.size(); ++r) {
      const double* const piece = stored + rows_[r].start + from;
      scatter_add({0, 1}, from, to - from, x[rows_[r].key], piece, y);
      row_sums_[r] += lane_dot(to - from, piece, x + from);
    }
  }
  for (std::size_t r = 0; r < rows_.size(); ++r) y[rows_[r].key] += std::exchange(row_sums_[r], 0);

  for (const Scattered& block : scattered_) {
    const double* const entry = stored + block.start;
    for (std::size_t k = 0; k < block.row.size(); ++k) {
      y[block.row[k]] += entry[k] * x[block.column[k]];
      y[block.column[k]] += entry[k] * x[block.row[k]];
    }
  }
}

}  // namespace optbench
