#include <optbench/solvers/linalg/indefinite_ldlt.hpp>

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <algorithm>
#include <numeric>

namespace optbench {
namespace {

/// A node takes in its last child until it has this many pivots, so that blocks of order 2 can be found in it.
constexpr int small_node = 4;

std::vector<int> minimum_degree(const Sparsity& lower) {
  const int n = lower.rows();
  const std::vector<double> ones(lower.entries(), 1);
  const Eigen::SparseMatrix<double> upper = Eigen::Map<const Eigen::SparseMatrix<double>>(
      n, n, lower.entries(), lower.row_start.data(), lower.column.data(), ones.data());
  Eigen::AMDOrdering<int>::PermutationType permutation;
  Eigen::AMDOrdering<int>()(upper.selfadjointView<Eigen::Upper>(), permutation);
  return {permutation.indices().data(), permutation.indices().data() + n};
}

/// The reordered lower triangle, by rows or by columns, and where each entry came from.
Sparsity reordered(const Sparsity& lower, const std::vector<int>& order, bool by_rows, std::vector<int>& source) {
  const int n = lower.rows();
  std::vector<int> position(n);
  for (int k = 0; k < n; ++k) position[order[k]] = k;
  const auto for_each_entry = [&](const auto& visit) {
    for (int row = 0; row < n; ++row) {
      for (int e = lower.row_start[row]; e < lower.row_start[row + 1]; ++e) {
        const auto [low, high] = std::minmax(position[row], position[lower.column[e]]);
        visit(by_rows ? high : low, by_rows ? low : high, e);
      }
    }
  };
  Sparsity result{std::vector<int>(n + 1), std::vector<int>(lower.entries())};
  for_each_entry([&](int line, int, int) { ++result.row_start[line + 1]; });
  std::partial_sum(result.row_start.begin(), result.row_start.end(), result.row_start.begin());
  std::vector<int> next = result.row_start;
  source.resize(lower.entries());
  for_each_entry([&](int line, int other, int e) {
    source[next[line]] = e;
    result.column[next[line]++] = other;
  });
  return result;
}

/// Each column's parent, n for a root, and its number of entries below the diagonal of L (Davis, ACM TOMS 31, 2005).
struct EliminationTree {
  std::vector<int> parent, count;

  explicit EliminationTree(const Sparsity& rows) : parent(rows.rows(), rows.rows()), count(rows.rows()) {
    std::vector<int> seen(rows.rows());
    for (int row = 0; row < rows.rows(); ++row) {
      seen[row] = row;
      for (int e = rows.row_start[row]; e < rows.row_start[row + 1]; ++e) {
        for (int k = rows.column[e]; seen[k] != row; k = parent[k]) {
          parent[k] = std::min(parent[k], row);
          ++count[k];
          seen[k] = row;
        }
      }
    }
  }

  /// The columns, each directly after its descendants.
  std::vector<int> postorder() const {
    const int n = static_cast<int>(parent.size());
    std::vector<int> size(n + 1, 1);
    for (int k = 0; k < n; ++k) size[parent[k]] += size[k];
    std::vector<int> end(n + 1, n);  // of the room that is left for each column's descendants
    std::vector<int> columns(n);
    for (int k = n - 1; k >= 0; --k) {
      end[k] = end[parent[k]] - 1;
      columns[end[k]] = k;
      end[parent[k]] -= size[k];
    }
    return columns;
  }
};

}  // namespace

AssemblyTree::AssemblyTree(const Sparsity& lower) {
  const int n = lower.rows();
  const std::vector<int> by_degree = n == 0 ? std::vector<int>() : minimum_degree(lower);
  const EliminationTree tree(reordered(lower, by_degree, true, source));
  const std::vector<int> sequence = tree.postorder();

  std::vector<int> child_count(n + 1);
  for (const int parent : tree.parent) ++child_count[parent];
  for (int k = 0; k < n; ++k) {
    const int column = sequence[k];
    order.push_back(by_degree[column]);
    longest_column = std::max(longest_column, tree.count[column]);
    const bool merge = child_count[column] > 0 &&
                       (tree.count[sequence[k - 1]] == tree.count[column] + 1 || k - first_pivot.back() < small_node);
    if (merge) {
      children.back() += child_count[column] - 1;
    } else {
      first_pivot.push_back(k);
      children.push_back(child_count[column]);
    }
  }
  first_pivot.push_back(n);
  columns = reordered(lower, order, false, source);
}

}  // namespace optbench
