#include <optbench/solvers/linalg/indefinite_ldlt.hpp>

#include <algorithm>
#include <cmath>
#include <ranges>

#include <optbench/solvers/linalg/column_operations.hpp>

namespace optbench {
namespace {

// From timings on discretized PDEs and QPs.
constexpr double worth_a_second_plan = 50;   // operations for each entry
constexpr double cost_of_delays = 3.3;       // what they multiply the first plan's operations by
constexpr double cost_of_dissection = 8000;  // in operations, for each entry
constexpr int spare_delays = 16, most_delays = 300;

constexpr int least_gathered = 24;  // rows of a front that repay a dense copy of its unknowns

/// The unknowns of a small front, where they stand in the whole vector.
struct Scattered {
  double* all;
  const int* index;

  double& operator[](int i) const { return all[index[i]]; }
  void subtract(double factor, const double* column, int begin, int end) const {
    for (int i = begin; i < end; ++i) all[index[i]] -= factor * column[i];
  }
  /// The nearest unknown was found last, so it is needed last.
  double dot(const double* column, int begin, int end) const {
    double sum = 0;
    for (int i = end - 1; i >= begin; --i) sum += column[i] * all[index[i]];
    return sum;
  }
};

struct Gathered {
  double* x;

  double& operator[](int i) const { return x[i]; }
  void subtract(double factor, const double* column, int begin, int end) const {
    subtract_multiple(factor, column + begin, x + begin, end - begin);
  }
  double dot(const double* column, int begin, int end) const {
    return inner_product(column + begin, x + begin, end - begin);
  }
};

/// Applies the inverse of a front's L.
template <class Unknowns>
void solve_forward(PackedTriangle front, const char* paired, int pivots, Unknowns x) {
  const double* column = front.entries;
  for (int j = 0; j < pivots; column += front.size - ++j) {
    if (paired[j] == 0) {
      x.subtract(column[j] * x[j], column, j + 1, front.size);
      continue;
    }
    const double* first = std::exchange(column, column + front.size - (j + 1));
    const double u = x[j], v = x[++j];
    x.subtract(first[j - 1] * u + first[j] * v, first, j + 1, front.size);
    x.subtract(first[j] * u + column[j] * v, column, j + 1, front.size);
  }
}

/// Applies the inverse of its D L'.
template <class Unknowns>
void solve_backward(PackedTriangle front, const char* paired, int pivots, Unknowns x) {
  const double* column = front.column(pivots);
  for (int j = pivots - 1; j >= 0; --j) {
    column -= front.size - (j + 1);
    const double v = x[j] - x.dot(column, j + 1, front.size);
    if (j == 0 || paired[j - 1] == 0) {
      x[j] = column[j] * v;
      continue;
    }
    const double* second = std::exchange(column, column - (front.size - j));
    const double u = x[j - 1] - x.dot(column, j + 1, front.size);
    x[j] = column[j] * u + second[j] * v;
    x[j - 1] = column[j - 1] * u + column[j] * v;
    --j;
  }
}

}  // namespace

IndefiniteLdlt::IndefiniteLdlt(const Sparsity& lower) : IndefiniteLdlt(lower, minimum_degree(lower)) {
  may_pair_ = true;
}

IndefiniteLdlt::IndefiniteLdlt(const Sparsity& lower, const std::vector<int>& order)
    : tree_(lower, {}, order), work_(order.size()), paired_(order.size()) {
  if (tree_.operations > worth_a_second_plan * lower.entries()) pattern_ = lower;
}

// Ruiz's iteration, which brings the largest entry of every row towards 1. False if an entry is not finite.
bool IndefiniteLdlt::equilibrate(ConstSpan entries) {
  const Sparsity& columns = tree_.columns;
  scale_.assign(columns.rows(), 1);
  scaled_.resize(entries.size());
  for (std::size_t e = 0; e < entries.size(); ++e) scaled_[e] = entries[tree_.source[e]];
  if (std::isinf(kernels::max_norm(scaled_))) return false;
  for (int pass = 0; pass < 3; ++pass) {
    std::fill(work_.begin(), work_.end(), 0);
    for (int j = 0; j < columns.rows(); ++j) {
      double largest = 0;
      for (int e = columns.row_start[j]; e < columns.row_start[j + 1]; ++e) {
        const int i = columns.column[e];
        const double size = std::abs(scaled_[e]) * scale_[i] * scale_[j];
        work_[i] = std::max(work_[i], size);
        largest = std::max(largest, size);
      }
      work_[j] = std::max(work_[j], largest);
    }
    for (int j = 0; j < columns.rows(); ++j) scale_[j] /= work_[j] > 0 ? std::sqrt(work_[j]) : 1;
  }
  return true;
}

/// A greedy matching, by the original rows, that gives each row with a tiny diagonal entry a large entry to pivot on.
std::vector<int> IndefiniteLdlt::partners() const {
  const Sparsity& columns = tree_.columns;
  const auto for_each_entry = [&](const auto& visit) {
    for (int j = 0; j < columns.rows(); ++j) {
      for (int e = columns.row_start[j]; e < columns.row_start[j + 1]; ++e) {
        const int i = columns.column[e];
        visit(tree_.order[i], tree_.order[j], std::abs(scaled_[e]) * scale_[i] * scale_[j]);
      }
    }
  };
  std::vector<bool> strong(columns.rows());
  for_each_entry([&](int i, int j, double size) {
    if (i == j && size > 1e-6) strong[i] = true;
  });
  std::vector<int> partner(columns.rows(), -1);
  for (const double least : {0.8, 0.4, 0.1, 1e-3}) {
    for_each_entry([&](int i, int j, double size) {
      if (i == j || size < least || partner[i] >= 0 || partner[j] >= 0 || (strong[i] && strong[j])) return;
      partner[i] = j;
      partner[j] = i;
    });
  }
  return partner;
}

/// Rows without a diagonal entry wait for a partner in a later node, which only a plan with partners foresees.
void IndefiniteLdlt::revise_plan(ConstSpan entries) {
  const auto consider = [&](bool in_pairs, OrderingMethod method) {
    const std::vector<int> partner = in_pairs ? partners() : std::vector<int>();
    AssemblyTree tree(*pattern_, partner, order_in_pairs(*pattern_, partner, method));
    if (tree.operations >= tree_.operations * (in_pairs == is_paired_ ? 1 : cost_of_delays)) return;
    tree_ = std::move(tree);
    is_paired_ = in_pairs;
    places_.reset();
    equilibrate(entries);
  };
  if (std::exchange(may_pair_, false)) consider(true, OrderingMethod::minimum_degree);
  spent_ += tree_.operations;
  if (spent_ < cost_of_dissection * pattern_->entries()) return;
  consider(is_paired_, OrderingMethod::nested_dissection);
  pattern_.reset();
}

std::span<const int> IndefiniteLdlt::passed_on(int node) const {
  const Sparsity& rows = places_->passed_on;
  return {rows.column.data() + rows.row_start[node], rows.column.data() + rows.row_start[node + 1]};
}

int IndefiniteLdlt::parent(int node) const {
  const std::vector<int>& firsts = tree_.first_pivot;
  return static_cast<int>(std::ranges::upper_bound(firsts, passed_on(node)[0]) - firsts.begin()) - 1;
}

/// The front is made where its columns of the factor are to stay.
void IndefiniteLdlt::assemble(int node) {
  Front& front = front_;
  const int first = tree_.first_pivot[node];
  const int last = tree_.first_pivot[node + 1];
  const auto children = std::span(waiting_).last(tree_.children[node]);
  int delayed = 0;
  for (const Piece& child : children) delayed += child.summed - child.done;
  front.done = 0;
  front.summed = delayed + last - first;
  front.size = front.summed + static_cast<int>(passed_on(node).size());
  front.paired = paired_.data() + front.inertia.positive + front.inertia.negative;
  front.indices = indices_.room_for(front.size);
  const std::size_t count = front.entries_before(front.size) + Front::slack;
  front.entries = factor_.room_for(count);
  std::fill_n(front.entries, count, 0);

  const Sparsity& columns = tree_.columns;
  for (int j = first; j < last; ++j) {
    front.indices[delayed + j - first] = j;
    double* const column = front.column(delayed + j - first) + delayed;
    const double scale = scale_[j];
    for (int e = columns.row_start[j]; e < columns.row_start[j + 1]; ++e) {
      column[places_->of_entry[e]] = scaled_[e] * scale_[columns.column[e]] * scale;
    }
  }
  int place = delayed;
  for (std::size_t k = children.size(); k-- > 0;) {
    place -= children[k].summed - children[k].done;
    add_update(children[k], place, delayed);
  }
  waiting_.resize(waiting_.size() - children.size());
}

/// Takes the child's Schur complement off the stack. Its delayed pivots get the places from the first on.
void IndefiniteLdlt::add_update(const Piece& child, int first_place, int delayed) {
  const int own = child.summed - child.done;
  const int size = child.size - child.done;
  const int* place = places_->in_parent.data() + places_->passed_on.row_start[child.node];
  if (own > 0) {
    place_.resize(size);
    for (int i = 0; i < own; ++i) {
      front_.indices[first_place + i] = indices_.data()[child.first_index + child.done + i];
      place_[i] = first_place + i - delayed;
    }
    std::copy_n(place, size - own, place_.begin() + own);
    place = place_.data();
  }
  updates_.size -= PackedTriangle{nullptr, size}.entries_before(size);
  const double* entry = updates_.data() + updates_.size;
  for (int j = 0; j < size; ++j) {
    double* const column = front_.column(delayed + place[j]) + delayed;
    for (int i = j; i < size; ++i) column[place[i]] += *entry++;
  }
}

/// Delayed pivots pile up in the parent's front. Before that grows out of proportion, stability gives way. A node that
/// delays more pivots than it has other rows shows the matrix to be singular, or nearly. False then, or if interrupted.
bool IndefiniteLdlt::eliminate(int node, double largest_multiplier) {
  const int others = front_.rows() - front_.summed;
  const auto too_many_here = [&] { return front_.summed - front_.done > (others == 0 ? 0 : others + spare_delays); };
  const auto too_many_for_parent = [&] {
    const int delayed = front_.summed - front_.done;
    return delayed > 0 && others > 0 && delayed + delayed_to_[parent(node)] > most_delays + 2 * tree_.longest_column;
  };
  if (only_positive_) {
    const auto has_failed = [&] { return front_.inertia.negative > 0 || interrupted_(); };
    return front_.eliminate(infinity, has_failed) && front_.inertia.negative == 0 && front_.done == front_.summed;
  }
  if (!front_.eliminate(largest_multiplier, interrupted_)) return false;
  for (const double limit : {1e4, 1e8, 1e12, 1e20}) {
    if (limit <= largest_multiplier || !(too_many_here() || too_many_for_parent())) continue;
    if (!front_.eliminate(limit, interrupted_)) return false;
  }
  return !too_many_here();
}

void IndefiniteLdlt::store(int node) {
  const Piece piece{node, front_.size, front_.summed, front_.done, indices_.size};
  const std::size_t kept = front_.entries_before(front_.done), rest = front_.entries_before(front_.size) - kept;
  for (int place = front_.summed; const int row : passed_on(node)) front_.indices[place++] = row;
  indices_.size += front_.size;
  factor_.size += kept;
  if (front_.done > 0) pieces_.push_back(piece);
  if (rest == 0) return;
  if (piece.summed > piece.done) delayed_to_[parent(node)] += piece.summed - piece.done;
  waiting_.push_back(piece);
  std::copy_n(front_.entries + kept, rest, updates_.room_for(rest));
  updates_.size += rest;
}

std::optional<Inertia> IndefiniteLdlt::factor(ConstSpan entries, double largest_multiplier) {
  if (!equilibrate(entries)) return {};
  if (pattern_) revise_plan(entries);
  if (!places_) places_.emplace(tree_);
  pieces_.clear();
  waiting_.clear();
  delayed_to_.assign(tree_.nodes(), 0);
  factor_.size = indices_.size = updates_.size = 0;
  front_.inertia = {};
  for (int node = 0; node < tree_.nodes(); ++node) {
    assemble(node);
    if (!eliminate(node, largest_multiplier)) return {};
    store(node);
  }
  return front_.inertia;
}

bool IndefiniteLdlt::factor_positive_definite(ConstSpan entries) {
  only_positive_ = true;
  const bool factored = factor(entries).has_value();
  only_positive_ = false;
  return factored;
}

void IndefiniteLdlt::solve(Span b) {
  for (std::size_t k = 0; k < work_.size(); ++k) work_[k] = b[tree_.order[k]] * scale_[k];
  gathered_.resize(work_.size());
  const auto with_unknowns = [&](const Piece& piece, int changed, const auto& use) {
    const Scattered unknowns{work_.data(), indices_.data() + piece.first_index};
    if (piece.size < least_gathered) return use(unknowns);
    for (int i = 0; i < piece.size; ++i) gathered_[i] = unknowns[i];
    use(Gathered{gathered_.data()});
    for (int i = 0; i < changed; ++i) unknowns[i] = gathered_[i];
  };
  PackedTriangle front{factor_.data()};
  const char* paired = paired_.data();
  for (const Piece& piece : pieces_) {
    front.size = piece.size;
    with_unknowns(piece, piece.size, [&](auto x) { solve_forward(front, paired, piece.done, x); });
    front.entries += front.entries_before(piece.done);
    paired += piece.done;
  }
  for (const Piece& piece : std::views::reverse(pieces_)) {
    front.size = piece.size;
    front.entries -= front.entries_before(piece.done);
    paired -= piece.done;
    with_unknowns(piece, piece.done, [&](auto x) { solve_backward(front, paired, piece.done, x); });
  }
  for (std::size_t k = 0; k < work_.size(); ++k) b[tree_.order[k]] = work_[k] * scale_[k];
}

}  // namespace optbench
