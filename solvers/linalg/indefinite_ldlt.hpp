// P S A S P' = L D L' for a sparse symmetric indefinite matrix, with blocks of order 1 and 2 in D.
//
// Unlike SparseLdlt it pivots for stability, which saddle-point matrices with ill-conditioned constraints need.
// The method is the multifrontal one with threshold pivoting and delayed pivots (Duff and Reid, ACM TOMS 9, 1983).
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include <optbench/solvers/linalg/assembly_tree.hpp>
#include <optbench/solvers/linalg/front.hpp>
#include <optbench/solvers/linalg/pile.hpp>

namespace optbench {

/// Its first order is by minimum degree. Once its factorizations have taken about as long as nested dissection would,
/// it tries that as well, and keeps the order with less predicted work. No clock takes part in the choice.
class IndefiniteLdlt {
 public:
  explicit IndefiniteLdlt(const Sparsity& lower);
  /// For matrices that need no blocks of order 2, starting with this order.
  IndefiniteLdlt(const Sparsity& lower, const std::vector<int>& order);

  /// A long factorization asks this now and then, and fails on true.
  void stop_when(std::function<bool()> interrupted) { interrupted_ = std::move(interrupted); }

  /// About how many multiply-adds a factorization takes.
  double operations() const { return tree_.operations; }

  /// Factors the matrix with these entries, in the order of the pattern. Nothing if it is singular or not finite.
  /// A lower limit on the entries of L is more stable, and delays more pivots.
  std::optional<Inertia> factor(ConstSpan entries, double largest_multiplier = 1e3);
  /// Without pivoting, and only as far as the matrix proves positive definite.
  bool factor_positive_definite(ConstSpan entries);
  /// Overwrites b with A^-1 b, after a factorization that succeeded.
  void solve(Span b);

 private:
  /// What a node leaves: its `done` columns of the factor, and a Schur complement for its parent.
  struct Piece {
    int node, size, summed, done;
    std::size_t first_index;  ///< of its rows, in indices_
  };

  bool equilibrate(ConstSpan entries);
  std::vector<int> partners() const;
  void revise_plan(ConstSpan entries);
  void assemble(int node);
  void add_update(const Piece& child, int first_place, int delayed);
  bool eliminate(int node, double largest_multiplier);
  void store(int node);
  std::span<const int> passed_on(int node) const;
  /// Of a node that passes rows on.
  int parent(int node) const;

  AssemblyTree tree_;
  std::optional<FrontPlaces> places_;  ///< from the tree's first factorization on
  std::optional<Sparsity> pattern_;    ///< while the plan may still be revised
  bool may_pair_ = false, is_paired_ = false;
  double spent_ = 0;  ///< the predicted operations of all factorizations so far

  Front front_;
  std::function<bool()> interrupted_ = [] { return false; };
  bool only_positive_ = false;
  std::vector<double> scale_, scaled_, work_, gathered_;
  std::vector<int> place_;  ///< in the current front, of each row of a child's Schur complement

  std::vector<Piece> pieces_;  ///< of the nodes that took a pivot
  Pile<double> factor_;        ///< their columns as Front leaves them, and after those the current front
  Pile<int> indices_;
  std::vector<char> paired_;     ///< as in Front, in the order in which the pivots were taken
  std::vector<Piece> waiting_;   ///< a stack of the nodes whose parents are still to come
  Pile<double> updates_;         ///< their Schur complements
  std::vector<int> delayed_to_;  ///< for each node, by those of its children that are done
};

}  // namespace optbench
