/* Ipopt as an AMPL executable, on the real AMPL solver library, for the tests of the solver `ampl`. */
#include <IpStdCInterface.h>
#include <getstub.h>

static ASL* asl;
static double sense = 1; /* -1 to maximize */
static double tolerance = 1e-8;
static int iterations = 3000, binary = 0, duals = 1;

/* In alphabetical order. */
static keyword keywords[] = {
    KW("binary", I_val, &binary, "1 for a binary .sol file"), KW("duals", I_val, &duals, "0 to leave the duals out"),
    KW("max_iter", I_val, &iterations, "the iteration limit"), KW("tol", D_val, &tolerance, "Ipopt's tolerance")};

static Bool objective(int n, double* x, Bool is_new, double* f, UserDataPtr data) {
  fint error = 0;
  *f = n_obj > 0 ? sense * objval(0, x, &error) : 0;
  return error == 0;
}

static Bool gradient(int n, double* x, Bool is_new, double* g, UserDataPtr data) {
  fint error = 0;
  if (n_obj > 0) objgrd(0, x, g, &error);
  for (int j = 0; j < n; ++j) g[j] = n_obj > 0 ? sense * g[j] : 0;
  return error == 0;
}

static Bool constraints(int n, double* x, Bool is_new, int m, double* c, UserDataPtr data) {
  fint error = 0;
  conval(x, c, &error);
  return error == 0;
}

static Bool jacobian(int n, double* x, Bool is_new, int m, int count, int* rows, int* columns, double* values,
                     UserDataPtr data) {
  fint error = 0;
  if (values != NULL) jacval(x, values, &error);
  for (int i = 0; values == NULL && i < m; ++i) {
    for (const cgrad* entry = Cgrad[i]; entry != NULL; entry = entry->next) {
      rows[entry->goff] = i;
      columns[entry->goff] = entry->varno;
    }
  }
  return error == 0;
}

static Bool hessian(int n, double* x, Bool is_new, double weight, int m, double* multipliers, Bool are_new, int count,
                    int* rows, int* columns, double* values, UserDataPtr data) {
  for (int j = 0; values == NULL && j < n; ++j) {
    for (fint k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; ++k) {
      rows[k] = j;
      columns[k] = sputinfo->hrownos[k];
    }
  }
  if (values == NULL) return TRUE;
  /* The library differentiates at the point last evaluated. */
  double* c = Malloc((m + 1) * sizeof *c);
  const Bool is_defined = objective(n, x, is_new, c, data) && constraints(n, x, is_new, m, c, data);
  free(c);
  weight *= sense;
  if (is_defined) sphes(values, -1, n_obj > 0 ? &weight : NULL, m > 0 ? multipliers : NULL);
  return is_defined;
}

static int result_code(enum ApplicationReturnStatus status) {
  if (status == Solve_Succeeded) return 0;
  if (status == Solved_To_Acceptable_Level) return 100;
  if (status == Infeasible_Problem_Detected) return 200;
  if (status == Diverging_Iterates) return 300;
  return status == Maximum_Iterations_Exceeded ? 400 : 500;
}

static void set_options(IpoptProblem problem) {
  AddIpoptIntOption(problem, "print_level", 0);
  AddIpoptStrOption(problem, "sb", "yes");
  AddIpoptIntOption(problem, "max_iter", iterations);
  AddIpoptNumOption(problem, "tol", tolerance);
  AddIpoptNumOption(problem, "dual_inf_tol", 50 * tolerance);
  AddIpoptNumOption(problem, "constr_viol_tol", 50 * tolerance);
  AddIpoptNumOption(problem, "compl_inf_tol", 50 * tolerance);
  AddIpoptNumOption(problem, "bound_relax_factor", 0);
}

int main(int argc, char** argv) {
  Option_Info info = {.sname = "ampl-driver",
                      .bsname = "Driver",
                      .opname = "ampl-driver_options",
                      .keywds = keywords,
                      .n_keywds = sizeof keywords / sizeof *keywords};
  asl = ASL_alloc(ASL_read_pfgh);
  char* stub = getstops(argv, &info);
  FILE* file = jac0dim(stub, (fint)strlen(stub));
  X0 = M1zapalloc(n_var * sizeof *X0);
  Uvx = M1alloc(n_var * sizeof *Uvx);
  Urhsx = M1alloc((n_con + 1) * sizeof *Urhsx);
  pfgh_read(file, ASL_findgroups);
  if (n_obj > 0 && objtype[0] != 0) sense = -1;

  const fint entries = sphsetup(-1, n_obj > 0, n_con > 0, 1);
  IpoptProblem problem = CreateIpoptProblem(n_var, LUv, Uvx, n_con, n_con > 0 ? LUrhs : NULL, n_con > 0 ? Urhsx : NULL,
                                            nzc, entries, 0, objective, constraints, gradient, jacobian, hessian);
  if (problem == NULL) return 1;
  set_options(problem);
  double* y = M1zapalloc((n_con + 1) * sizeof *y);
  const enum ApplicationReturnStatus status = IpoptSolve(problem, X0, NULL, NULL, y, NULL, NULL, NULL);
  FreeIpoptProblem(problem);

  for (int i = 0; i < n_con; ++i) y[i] *= -sense;
  solve_result_num = result_code(status);
  binary_nl = binary;
  write_sol(status == Solve_Succeeded ? "Driver: done\n\nand well" : "Driver: gave up", X0, duals ? y : NULL, &info);
  ASL_free(&asl);
  return 0;
}
