#include <optbench/problems/engine/term.hpp>

#include <algorithm>

namespace optbench {
namespace {

/// The nodes at which a descent from the formulas stops.
template <class Stop>
std::vector<int> descend(Graph& graph, const std::vector<Expr>& formulas, const Stop& stops_at) {
  std::vector<bool> reached(graph.size());
  for (const Expr& formula : formulas) {
    if (!formula.is_constant()) reached[graph.node_of(formula)] = true;
  }
  std::vector<int> found;
  for (int node = graph.size() - 1; node >= 0; --node) {
    if (!reached[node]) continue;
    if (stops_at(node)) {
      found.push_back(node);
      continue;
    }
    for (const int operand : {graph[node].a, graph[node].b, graph[node].c}) {
      if (operand >= 0) reached[operand] = true;
    }
  }
  return found;
}

int number_of(const Operation& leaf) {
  return static_cast<int>(leaf.k0);
}

/// The values of a node that does not depend on x, for every element.
std::vector<double> tabulate(Graph& graph, const Leaves& leaves, int node, int count) {
  const Expr formula = graph.formula_of(node);
  std::vector<Expr> inputs;
  for (const int leaf : leaves_of(graph, formula)) inputs.push_back(graph.formula_of(leaf));
  BatchProgram program(graph, inputs, {formula});
  std::vector<double> table(count);
  for (int from = 0; from < count; from += BatchProgram::width) {
    const int batch = std::min(BatchProgram::width, count - from);
    for (int input = 0; input < std::ssize(inputs); ++input) {
      const IndexMap& index = leaves.parameters[number_of(graph[inputs[input].node()])];
      double* const buffer = program.buffer(input);
      for (int k = 0; k < batch; ++k) buffer[k] = index[from + k];
    }
    program.run(batch);
    std::copy_n(program.output(0), batch, table.begin() + from);
  }
  return table;
}

}  // namespace

std::vector<int> leaves_of(Graph& graph, const Expr& formula) {
  return descend(graph, {formula},
                 [&](int node) { return graph[node].op == Op::variable || graph[node].op == Op::parameter; });
}

Term::Term(Graph& graph, const Leaves& leaves, const Expr& formula, int count) : count_(count) {
  std::vector<Expr> inputs;
  for (const int leaf : leaves_of(graph, formula)) {
    if (graph[leaf].op != Op::variable) continue;
    inputs.push_back(graph.formula_of(leaf));
    variables_.push_back(leaves.variables[number_of(graph[leaf])]);
  }

  std::vector<Expr> value_and_gradient{formula}, hessian;
  for (const auto& [row, slope] : graph.gradient(formula)) {
    value_and_gradient.push_back(as_multiple(slope).rest);
    gradient_factors_.push_back(as_multiple(slope).factor);
    gradient_targets_.push_back(leaves.variables[row]);
    for (const auto& [column, curvature] : graph.gradient(slope)) {
      if (column > row) break;
      hessian.push_back(as_multiple(curvature).rest);
      hessian_factors_.push_back(as_multiple(curvature).factor);
      hessian_entries_.emplace_back(leaves.variables[row], leaves.variables[column]);
    }
  }
  value_ = compile_stage(graph, leaves, inputs, {formula});
  gradient_ = compile_stage(graph, leaves, inputs, value_and_gradient);
  hessian_ = compile_stage(graph, leaves, inputs, hessian);
}

Term::Stage Term::compile_stage(Graph& graph, const Leaves& leaves, std::vector<Expr> inputs,
                                const std::vector<Expr>& outputs) {
  // A sum or product costs less than reading a table.
  const auto is_worth_a_table = [&](int node) {
    const Op op = graph[node].op;
    return !graph.varies(node) && op != Op::constant && op != Op::affine && op != Op::add && op != Op::mul;
  };
  Stage stage;
  for (const int node : descend(graph, outputs, is_worth_a_table)) {
    if (!tables_.contains(node)) tables_[node] = tabulate(graph, leaves, node, count_);
    inputs.push_back(graph.formula_of(node));
    stage.tables.push_back(tables_[node].data());
  }
  stage.program = BatchProgram(graph, inputs, outputs);
  return stage;
}

template <class Use>
void Term::for_each_batch(Stage& stage, const double* x, const Use& use) {
  BatchProgram& program = stage.program;
  for (int from = 0; from < count_; from += BatchProgram::width) {
    const int batch = std::min(BatchProgram::width, count_ - from);
    int input = 0;
    for (const IndexMap& variable : variables_) {
      if (from == 0 || !variable.is_fixed()) {
        program.bind(input, gather(variable, from, batch, x, program.buffer(input)));
      }
      ++input;
    }
    for (const double* table : stage.tables) program.bind(input++, table + from);
    program.run(batch);
    use(program, from, batch);
  }
}

double Term::value(const double* x) {
  AccurateSum sum;
  for_each_batch(value_, x, [&](const BatchProgram& program, int, int batch) { sum.add(program.output(0), batch); });
  return sum.total();
}

void Term::elements(const double* x, Span values) {
  for_each_batch(value_, x, [&](const BatchProgram& program, int from, int batch) {
    std::copy_n(program.output(0), batch, values.begin() + from);
  });
}

double Term::add_gradient(const double* x, double weight, Accumulator& g) {
  AccurateSum sum;
  for_each_batch(gradient_, x, [&](const BatchProgram& program, int from, int batch) {
    sum.add(program.output(0), batch);
    for (int k = 0; k < std::ssize(gradient_targets_); ++k) {
      g.add(gradient_targets_[k], from, batch, weight * gradient_factors_[k], program.output(k + 1));
    }
  });
  return sum.total();
}

void Term::add_hessian(const double* x, double weight, const std::vector<IndexMap>& targets, Accumulator& values) {
  if (targets.empty()) return;
  for_each_batch(hessian_, x, [&](const BatchProgram& program, int from, int batch) {
    for (int k = 0; k < std::ssize(targets); ++k) {
      values.add(targets[k], from, batch, weight * hessian_factors_[k], program.output(k));
    }
  });
}

}  // namespace optbench
