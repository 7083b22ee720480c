#include <optbench/solvers/linalg/indefinite_ldlt.hpp>

#include <algorithm>
#include <cmath>

#include <optbench/solvers/linalg/symmetric_exchange.hpp>
#include <optbench/support/vectorize.hpp>

namespace optbench {
namespace {

constexpr double stable_multiplier = 1e3;  // in L: a smaller limit is more stable, and delays more pivots
constexpr double zero_pivot = 1e-30;       // in the scaled matrix, whose entries are at most 1

OPTBENCH_VECTORIZED void subtract_multiple(double factor, const double* x, double* y, int count) {
  for (int i = 0; i < count; ++i) y[i] -= factor * x[i];
}

}  // namespace

/// A dense lower triangle whose first `summed` rows are complete, and so may be pivots.
class IndefiniteLdlt::Front {
 public:
  std::vector<int> indices;
  int summed = 0;
  int done = 0;

  int rows() const { return size_; }
  double& operator()(int i, int j) { return entries_[static_cast<std::size_t>(j) * size_ + i]; }
  double& symmetric(int i, int j) { return (*this)(std::max(i, j), std::min(i, j)); }

  void allocate() {
    size_ = static_cast<int>(indices.size());
    entries_.assign(indices.size() * indices.size(), 0);
    done = 0;
  }

  /// Takes pivots for as long as there is one that keeps the entries of L within the limit.
  void eliminate(double largest_multiplier, Inertia& inertia, std::vector<bool>& paired) {
    for (int k = 0, failures = 0; failures < summed - done; ++k) {
      if (k < done || k >= summed) k = done;
      const int before = done;
      try_pivot(k, largest_multiplier, inertia);
      if (done == before + 2) paired[indices[before]] = true;
      failures = done == before ? failures + 1 : 0;
    }
  }

  /// Copies the columns from `first` up to `last`, from the diagonal down.
  void store(int first, int last, BlockStore& to) {
    to.blocks.push_back({to.indices.size(), to.entries.size(), size_ - first, last - first});
    to.indices.insert(to.indices.end(), indices.begin() + first, indices.end());
    for (int j = first; j < last; ++j) to.entries.insert(to.entries.end(), &(*this)(j, j), &(*this)(0, j) + size_);
  }

 private:
  double largest_in_column(int k, int except) {
    double largest = 0;
    for (int i = done; i < size_; ++i) {
      if (i != k && i != except) largest = std::max(largest, std::abs(symmetric(i, k)));
    }
    return largest;
  }

  void exchange(int i, int j) {
    std::swap(indices[i], indices[j]);
    exchange_symmetrically(*this, i, j);
  }

  void try_pivot(int k, double largest_multiplier, Inertia& inertia) {
    const double a = (*this)(k, k);
    if (std::abs(a) > zero_pivot && std::abs(a) * largest_multiplier >= largest_in_column(k, k)) {
      ++(a > 0 ? inertia.positive : inertia.negative);
      exchange(done, k);
      eliminate_one();
      return;
    }
    int r = -1;
    double b = 0;
    for (int i = done; i < summed; ++i) {
      if (i != k && std::abs(symmetric(i, k)) > std::abs(b)) b = symmetric(r = i, k);
    }
    if (!(std::abs(b) > zero_pivot)) return;
    const double c = (*this)(r, r);
    const double determinant = a * c - b * b;
    const double in_k = largest_in_column(k, r);
    const double in_r = largest_in_column(r, k);
    const double growth = std::max(std::abs(c) * in_k + std::abs(b) * in_r, std::abs(b) * in_k + std::abs(a) * in_r);
    if (!(std::abs(determinant) >= b * b / 2 && std::abs(determinant) * largest_multiplier >= growth)) return;
    const int positive = determinant < 0 ? 1 : a > 0 ? 2 : 0;
    inertia.positive += positive;
    inertia.negative += 2 - positive;
    exchange(done, std::min(k, r));
    exchange(done + 1, std::max(k, r));
    eliminate_two();
  }

  void eliminate_one() {
    double* column = &(*this)(0, done);
    const double inverse = column[done] = 1 / column[done];
    for (int j = ++done; j < size_; ++j) {
      if (column[j] == 0) continue;
      const double l = column[j] * inverse;
      subtract_multiple(l, column + j, &(*this)(j, j), size_ - j);
      column[j] = l;
    }
  }

  void eliminate_two() {
    double* first = &(*this)(0, done);
    double* second = &(*this)(0, done + 1);
    const double determinant = first[done] * second[done + 1] - first[done + 1] * first[done + 1];
    const double a = second[done + 1] / determinant;
    const double b = -first[done + 1] / determinant;
    const double c = first[done] / determinant;
    first[done] = a;
    first[done + 1] = b;
    second[done + 1] = c;
    for (int j = done += 2; j < size_; ++j) {
      const double l1 = a * first[j] + b * second[j];
      const double l2 = b * first[j] + c * second[j];
      if (l1 != 0) subtract_multiple(l1, first + j, &(*this)(j, j), size_ - j);
      if (l2 != 0) subtract_multiple(l2, second + j, &(*this)(j, j), size_ - j);
      first[j] = l1;
      second[j] = l2;
    }
  }

  int size_ = 0;
  std::vector<double> entries_;
};

void IndefiniteLdlt::BlockStore::keep_first(std::size_t count) {
  if (count == blocks.size()) return;
  indices.resize(blocks[count].first_index);
  entries.resize(blocks[count].first_entry);
  blocks.resize(count);
}

IndefiniteLdlt::IndefiniteLdlt(const Sparsity& lower) : tree_(lower), work_(lower.rows()), place_(lower.rows(), -1) {}

// Ruiz's iteration, which brings the largest entry of every row towards 1.
void IndefiniteLdlt::equilibrate(ConstSpan entries) {
  const Sparsity& columns = tree_.columns;
  scale_.assign(columns.rows(), 1);
  for (int pass = 0; pass < 3; ++pass) {
    std::fill(work_.begin(), work_.end(), 0);
    for (int j = 0; j < columns.rows(); ++j) {
      for (int e = columns.row_start[j]; e < columns.row_start[j + 1]; ++e) {
        const int i = columns.column[e];
        const double size = std::abs(entries[tree_.source[e]]) * scale_[i] * scale_[j];
        work_[i] = std::max(work_[i], size);
        work_[j] = std::max(work_[j], size);
      }
    }
    for (int j = 0; j < columns.rows(); ++j) scale_[j] /= work_[j] > 0 ? std::sqrt(work_[j]) : 1;
  }
}

void IndefiniteLdlt::assemble(int node, ConstSpan entries, Front& front) {
  const Sparsity& columns = tree_.columns;
  const int first = tree_.first_pivot[node];
  const int last = tree_.first_pivot[node + 1];
  const std::size_t first_child = updates_.blocks.size() - tree_.children[node];
  const std::size_t first_index =
      tree_.children[node] > 0 ? updates_.blocks[first_child].first_index : updates_.indices.size();
  const auto inherited = std::span(updates_.indices).subspan(first_index);

  front.indices.clear();
  const auto include = [&](int index) {
    if (place_[index] >= 0) return;
    place_[index] = static_cast<int>(front.indices.size());
    front.indices.push_back(index);
  };
  for (const int index : inherited) {
    if (index < first) include(index);  // a delayed pivot
  }
  for (int j = first; j < last; ++j) include(j);
  front.summed = static_cast<int>(front.indices.size());
  for (const int index : inherited) include(index);
  for (int e = columns.row_start[first]; e < columns.row_start[last]; ++e) include(columns.column[e]);
  front.allocate();

  for (int j = first; j < last; ++j) {
    for (int e = columns.row_start[j]; e < columns.row_start[j + 1]; ++e) {
      const int i = columns.column[e];
      front.symmetric(place_[i], place_[j]) += entries[tree_.source[e]] * scale_[i] * scale_[j];
    }
  }
  for (int& index : inherited) index = place_[index];
  for (const Block& update : std::span(updates_.blocks).subspan(first_child)) {
    const int* place = updates_.indices.data() + update.first_index;
    const double* entry = updates_.entries.data() + update.first_entry;
    for (int j = 0; j < update.size; ++j) {
      for (int i = j; i < update.size; ++i) front.symmetric(place[i], place[j]) += *entry++;
    }
  }
  updates_.keep_first(first_child);
  for (const int index : front.indices) place_[index] = -1;
}

std::optional<Inertia> IndefiniteLdlt::factor(ConstSpan entries) {
  if (!std::all_of(entries.begin(), entries.end(), [](double entry) { return std::isfinite(entry); })) return {};
  equilibrate(entries);
  factor_.keep_first(0);
  updates_.keep_first(0);
  paired_.assign(work_.size(), false);
  Inertia inertia;
  Front front;
  for (int node = 0; node < static_cast<int>(tree_.children.size()); ++node) {
    assemble(node, entries, front);
    front.eliminate(stable_multiplier, inertia, paired_);
    // Delayed pivots all meet in one dense front. Before that grows out of proportion, stability gives way.
    const auto delayed = [&] { return tree_.first_pivot[node + 1] - inertia.positive - inertia.negative; };
    for (const double limit : {1e8, 1e20}) {
      if (delayed() > 300 + 2 * tree_.longest_column) front.eliminate(limit, inertia, paired_);
    }
    const bool root = front.summed == front.rows();
    if (root && front.done < front.rows()) return {};
    if (front.done > 0) front.store(0, front.done, factor_);
    if (!root) front.store(front.done, front.rows(), updates_);
  }
  return inertia;
}

void IndefiniteLdlt::solve(Span b) {
  std::vector<double>& x = work_;
  for (std::size_t k = 0; k < x.size(); ++k) x[k] = b[tree_.order[k]] * scale_[k];
  // Indexed by the row within the block.
  const auto column_of = [this](const Block& block, std::size_t j) {
    return factor_.entries.data() + block.first_entry + j * block.size - j * (j + 1) / 2;
  };
  for (const Block& block : factor_.blocks) {
    const int* index = factor_.indices.data() + block.first_index;
    for (int j = 0; j < block.pivots; ++j) {
      const double* first = column_of(block, j);
      const double u = x[index[j]];
      if (!paired_[index[j]]) {
        for (int i = j + 1; i < block.size; ++i) x[index[i]] -= first[i] * u;
        x[index[j]] = first[j] * u;
        continue;
      }
      const double* second = column_of(block, ++j);
      const double v = x[index[j]];
      for (int i = j + 1; i < block.size; ++i) x[index[i]] -= first[i] * u + second[i] * v;
      x[index[j - 1]] = first[j - 1] * u + first[j] * v;
      x[index[j]] = first[j] * u + second[j] * v;
    }
  }
  for (auto block = factor_.blocks.rbegin(); block != factor_.blocks.rend(); ++block) {
    const int* index = factor_.indices.data() + block->first_index;
    for (int j = block->pivots - 1; j >= 0; --j) {
      const double* column = column_of(*block, j);
      double sum = 0;
      for (int i = j + (paired_[index[j]] ? 2 : 1); i < block->size; ++i) sum += column[i] * x[index[i]];
      x[index[j]] -= sum;
    }
  }
  for (std::size_t k = 0; k < x.size(); ++k) b[tree_.order[k]] = x[k] * scale_[k];
}

}  // namespace optbench
