#include <optbench/solvers/qp/kkt_system.hpp>

#include <cmath>

namespace optbench {
namespace {

/// After the variables and rows come t = U'd and the multipliers of those equations, so that d'Hd = d'Sd + t'Ct.
Sparsity bordered_pattern(const Sparsity& hessian, const Sparsity& rows, int rank) {
  Sparsity all = hessian;
  const auto end_row = [&all] {
    all.column.push_back(all.rows());
    all.row_start.push_back(all.entries());
  };
  for (int i = 0; i < rows.rows(); ++i) {
    all.column.insert(all.column.end(), rows.column.begin() + rows.row_start[i],
                      rows.column.begin() + rows.row_start[i + 1]);
    end_row();
  }
  const int border = all.rows();
  for (int k = 0; k < rank; ++k) {
    for (int j = 0; j < k; ++j) all.column.push_back(border + j);
    end_row();
  }
  for (int k = 0; k < rank; ++k) {
    for (int j = 0; j < hessian.rows(); ++j) all.column.push_back(j);
    all.column.push_back(border + k);
    end_row();
  }
  return all;
}

Vector symmetric_times(const Sparsity& lower, const Vector& entries, const Vector& v) {
  Vector product(v.size());
  multiply(lower, view(entries), view(v), view(product));
  add_transposed_product(lower, view(entries), view(v), view(product));
  for (int j = 0; j < v.size(); ++j) product[j] -= entries[lower.row_start[j + 1] - 1] * v[j];
  return product;
}

}  // namespace

KktSystem::KktSystem(const Sparsity& hessian, const Sparsity& rows, int rank)
    : hessian_pattern_(hessian),
      row_pattern_(rows),
      n_(hessian.rows()),
      m_(rows.rows()),
      vectors_(n_, rank),
      core_(rank, rank),
      pattern_(bordered_pattern(hessian, rows, rank)),
      entries_(pattern_.entries()),
      ldlt_(pattern_) {}

void KktSystem::set_hessian(ConstSpan entries, const LowRank& low_rank) {
  hessian_ = as_vector(entries);
  vectors_.setZero();
  core_.setZero();
  std::copy(low_rank.vectors.begin(), low_rank.vectors.end(), vectors_.data());
  std::copy(low_rank.core.begin(), low_rank.core.end(), core_.data());
}

Vector KktSystem::hessian_times(const Vector& v) const {
  Vector product = symmetric_times(hessian_pattern_, hessian_, v);
  for (int k = 0; k < core_.cols(); ++k) product += vectors_.col(k).dot(v) * (vectors_ * core_.col(k));
  if (damping_.size() > 0) product += damping_.cwiseProduct(v);
  return weight_ * product;
}

Vector KktSystem::rows_times(const Vector& v) const {
  Vector product(m_);
  multiply(row_pattern_, view(rows_), view(v), view(product));
  return product;
}

Vector KktSystem::rows_transposed_times(const Vector& w) const {
  Vector product = Vector::Zero(n_);
  add_transposed_product(row_pattern_, view(rows_), view(w), view(product));
  return product;
}

void KktSystem::assemble(const Vector& on_variables, const Vector& on_rows) {
  int e = hessian_pattern_.entries();
  entries_.head(e) = weight_ * hessian_;
  for (int j = 0; j < n_; ++j) {
    entries_[pattern_.row_start[j + 1] - 1] += on_variables[j] + (damping_.size() > 0 ? weight_ * damping_[j] : 0);
  }
  for (int i = 0; i < m_; ++i) {
    for (int k = row_pattern_.row_start[i]; k < row_pattern_.row_start[i + 1]; ++k) entries_[e++] = rows_[k];
    entries_[e++] = -on_rows[i];
  }
  for (int k = 0; k < core_.cols(); ++k) {
    for (int j = 0; j <= k; ++j) entries_[e++] = weight_ * core_(k, j);
  }
  for (int k = 0; k < core_.cols(); ++k) {
    for (int j = 0; j < n_; ++j) entries_[e++] = vectors_(j, k);
    entries_[e++] = -1;
    entries_[e++] = 0;
  }

  present_.assign(pattern_.rows(), true);
  for (int k = 0; k < n_ + m_; ++k) present_[k] = std::isfinite(k < n_ ? on_variables[k] : on_rows[k - n_]);
  for (int row = 0; row < pattern_.rows(); ++row) {
    for (e = pattern_.row_start[row]; e < pattern_.row_start[row + 1]; ++e) {
      if (!present_[row] || !present_[pattern_.column[e]]) entries_[e] = 0;
    }
    if (!present_[row]) entries_[e - 1] = row < n_ ? 1 : -1;
  }
}

KktSystem::Factored KktSystem::factor(const Vector& on_variables, const Vector& on_rows) {
  const int negative = m_ + static_cast<int>(core_.cols());
  // Dependent rows need a diagonal entry that rounding does not swamp. The sizes tried are arbitrary.
  for (const double least : {1e-14, 1e-10, 1e-6}) {
    assemble(on_variables, on_rows.cwiseMax(least));
    if (!entries_.allFinite()) break;
    const std::optional<Inertia> inertia = ldlt_.factor(view(entries_));
    if (inertia && inertia->negative == negative) return Factored::convex;
    if (inertia ? inertia->negative > negative : m_ == 0 || least > 1e-12) return Factored::nonconvex;
  }
  return entries_.allFinite() ? Factored::nonconvex : Factored::failed;
}

Vector KktSystem::solve(const Vector& right_side) {
  Vector b = Vector::Zero(pattern_.rows());
  for (int k = 0; k < n_ + m_; ++k) b[k] = present_[k] ? right_side[k] : 0;
  Vector x = b;
  ldlt_.solve(view(x));
  // One step of iterative refinement makes up for the lax pivot threshold.
  Vector correction = b - symmetric_times(pattern_, entries_, x);
  ldlt_.solve(view(correction));
  return x.head(n_ + m_) + correction.head(n_ + m_);
}

}  // namespace optbench
