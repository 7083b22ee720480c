/* A solver plug-in: the projected gradient method with Barzilai-Borwein steps and backtracking. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <optbench/harness/plugin.h>

static double shrink;

int optbench_plugin_version(void) {
  return OPTBENCH_PLUGIN_VERSION;
}

int optbench_plugin_setup(const OptbenchOptions* options) {
  shrink = options->real(options->context, "shrink", 0.5, 0.01, 0.99, "the factor by which a rejected step shrinks");
  return OPTBENCH_TAKES_BOUNDS;
}

/* trial = the projection of x - step * g onto the bounds. Returns g' (trial - x). */
static double project(const OptbenchProblem* p, const double* x, double step, const double* g, double* trial) {
  double slope = 0;
  for (int i = 0; i < p->n; ++i) {
    trial[i] = fmin(fmax(x[i] - step * g[i], p->lower[i]), p->upper[i]);
    slope += g[i] * (trial[i] - x[i]);
  }
  return slope;
}

static int descend(const OptbenchProblem* p, double* x, double* g, double* trial, double* trial_g) {
  for (int i = 0; i < p->n; ++i) x[i] = fmin(fmax(x[i], p->lower[i]), p->upper[i]);
  double f = p->objective_and_gradient(p->context, x, g);
  if (!isfinite(f)) return OPTBENCH_EVALUATION_ERROR;
  double step = 1;
  for (int k = 0;; ++k) {
    double error = 0;
    project(p, x, 1, g, trial);
    for (int i = 0; i < p->n; ++i) error = fmax(error, fabs(trial[i] - x[i]));
    if (!p->report(p->context, k, f, error, 0)) return OPTBENCH_INTERRUPTED;
    if (error <= p->tolerance) return OPTBENCH_SOLVED;
    if (k == p->max_iterations) return OPTBENCH_ITERATION_LIMIT;

    for (const double current = f;; step *= shrink) {
      const double slope = project(p, x, step, g, trial);
      if (!(slope < 0)) return OPTBENCH_STALLED;
      f = p->objective(p->context, trial);
      if (f <= current + 1e-4 * slope) break;
    }
    p->gradient(p->context, trial, trial_g);
    double ss = 0, sy = 0;
    for (int i = 0; i < p->n; ++i) {
      ss += (trial[i] - x[i]) * (trial[i] - x[i]);
      sy += (trial[i] - x[i]) * (trial_g[i] - g[i]);
    }
    step = sy > 0 ? fmin(ss / sy, 1e10) : 1;
    memcpy(x, trial, p->n * sizeof *x);
    memcpy(g, trial_g, p->n * sizeof *g);
  }
}

int optbench_plugin_solve(const OptbenchProblem* problem, double* x, double* multipliers) {
  (void)multipliers; /* there are no general constraints */
  const size_t n = problem->n;
  double* work = malloc(3 * n * sizeof *work);
  if (work == NULL) abort();
  const int claim = descend(problem, x, work, work + n, work + 2 * n);
  free(work);
  return claim;
}
