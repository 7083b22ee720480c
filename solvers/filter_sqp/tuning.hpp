// The fixed parameters of filter-sqp. One set serves all problems. It was chosen by trial on the Hock-Schittkowski
// problems and small ones of CUTEst.
#pragma once

namespace optbench::sqp {

/// A "ratio" is that of the actual to the predicted decrease, and h is the sum of the violations.
struct Tuning {
  int dense_size = 100;      ///< with more variables than this the QPs are sparse, and the interior phase comes first,
  int interior_size = 1000;  ///< as it does with more variables and constraints than this
  int easy_steps = 20;       ///< up to that size, SQP may still take so many steps first, as long as its QPs are convex
  double flat = 1e-6;        ///< but for a curvature of this size

  // Turns. A QP costs many times as much as an interior step, so SQP makes way sooner the larger the problem is.
  int turn_work = 15000;  ///< its iterations in an attempt, times the number of variables and constraints,
  int shortest_turn = 10, longest_turn = 200;  ///< but within these limits
  int first_turn = 1500;                       ///< its iterations in a run's first attempt, if it works alone
  int small_size = 100;                        ///< or has at most so many variables and constraints

  // The trust region.
  double relative_width = 0.1;  ///< its width in a variable is this times the variable's size, but at least 1
  double good_ratio = 0.5;      ///< above this the damping falls, and a step to the boundary widens the region
  double boundary = 0.99;       ///< the share of the radius from which a step has reached the boundary
  double growth = 2;            ///< of the radius after such a step, and at least of the damping after a rejection
  double shrinkage = 0.35;      ///< the radius after a rejection, over the step's length
  double damping_cost = 0.2;    ///< the new damping would have cost a rejected step this share of its prediction
  double damping_relief = 10;   ///< divides the damping after a good step
  double bound_gap = 1e-9;      ///< relative: a variable that is nearer to a bound is guessed to stay there

  // The edges of the problem's domain.
  double approach = 0.01;          ///< the most that a step must leave of the way to one,
  double closest_approach = 1e-6;  ///< and the least
  double doubt = 1e-6;             ///< this near to an edge that is only a guess, a step may try to cross it again

  // Acceptance.
  double sufficient_ratio = 0.1;
  double filter_margin = 1e-4;
  double switching_factor = 1e-4;  ///< a step is meant to reduce f if it predicts more than this times h^2
  double allowed_h = 10;           ///< h stays below this, or below the next times its first value
  double allowed_h_growth = 1.25;
  int blocks_per_reset = 5;  ///< so many steps that only older entries reject clear the filter,
  int most_resets = 5;       ///< at most so often,
  double tightening = 10;    ///< and divide the limit on h by this
  double f_noise = 1e-10;    ///< relative: f may rise by so much at a feasible point
  double error_cut = 0.5;    ///< whose optimality error is below this share of the current one

  // The second-order correction.
  double correction_cut = 10;       ///< a rejected step is corrected unless it divides h by this
  double longest_correction = 0.5;  ///< over the step's length
  double slight_correction = 0.15;  ///< likewise: up to dense_size, such a one is made before the step is judged

  // Extrapolation.
  double parallel = 0.99;                      ///< the least cosine between two steps,
  double least_rate = 0.45, most_rate = 0.85;  ///< and the range of the second's length over the first's
  double most_cut = 0.01;                      ///< the share of an extrapolated step that limits may cut off

  // Restoration.
  double progress = 0.99;        ///< a violation has fallen if it is below this share of what it was
  int patience = 50;             ///< the steps in which it must do so
  double largest_reweight = 10;  ///< the factor on the weight of the most broken constraint at a dead end
  int most_reweightings = 3;     ///< in a run

  // Giving up.
  int most_idle_steps = 30;      ///< in a row. An idle step changes
  double idle_f = 10;            ///< f by at most so many rounding errors, and
  double idle_h = 1e-14;         ///< h by at most this share of it
  double idle_tolerance = 1e-4;  ///< plus this share of the tolerance
  double caution = 0.03;         ///< what a second attempt makes of the first radius and of allowed_h
};

inline constexpr Tuning tuning;

}  // namespace optbench::sqp
