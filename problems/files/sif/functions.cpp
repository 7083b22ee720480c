#include <optbench/problems/files/sif/functions.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include <optbench/support/text.hpp>

namespace optbench::sif {
namespace {

using Kind = Value::Kind;

/// Blanks and letter case mean nothing in Fortran.
std::string as_fortran(std::string_view text) {
  std::string result = upper_case(text.substr(0, text.find_first_of("$!")));
  std::erase_if(result, [](char c) { return c == ' ' || c == '\t'; });
  return result;
}

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

}  // namespace

void FunctionPart::read(CardReader& cards, const std::vector<Type>& types) {
  std::string_view section;
  std::vector<Step> global_steps;
  Definition* current = nullptr;
  while (section != "ENDATA") {
    const std::optional<Card> card = cards.next();
    if (!card) fail(cards.line(), "the file ends before ENDATA");
    if (!card->indicator.empty()) {
      section = card->indicator;
      if (section != "TEMPORARIES" && section != "GLOBALS" && section != "INDIVIDUALS" && section != "ENDATA") {
        fail(card->line, fmt::format("{} comes before this part's ENDATA", section));
      }
    } else if (section.empty()) {
      continue;  // some files repeat the declarations of their types here
    } else if (section == "TEMPORARIES") {
      declare(*card);
    } else if (section == "GLOBALS") {
      add_step(*card, global_steps);
    } else if (card->code == "T") {
      const auto [entry, added] = definitions_.try_emplace(std::string(card->field2), Definition{card->line, {}, {}});
      if (!added) fail(card->line, fmt::format("the type {} is defined twice", quote(card->field2)));
      current = &entry->second;
    } else if (current == nullptr) {
      fail(card->line, "INDIVIDUALS must start with a T card");
    } else if (card->code == "R") {
      add_coefficients(*card, *current);
    } else {
      add_step(*card, current->steps);
    }
  }
  for (const Step& step : global_steps) assign(step, globals_);
  for (const Type& type : types) {
    if (const auto found = definitions_.find(type.name); found != definitions_.end()) check(type, found->second);
  }
}

void FunctionPart::declare(const Card& card) {
  static const std::map<std::string_view, Kind> kinds = {{"R", Kind::real}, {"I", Kind::integer}, {"L", Kind::logical}};
  if (card.code == "M") return;
  if (card.code == "F") {
    fail(card.line, fmt::format("the problem needs the external Fortran routine {}, and those are not supported",
                                quote(card.field2)));
  }
  const auto kind = kinds.find(card.code);
  if (kind == kinds.end()) fail(card.line, fmt::format("the code {} has no meaning in TEMPORARIES", quote(card.code)));
  temporaries_[as_fortran(card.field2)] = kind->second;
}

void FunctionPart::add_step(const Card& card, std::vector<Step>& steps) {
  const bool continues = card.code.size() == 2 && card.code[1] == '+';
  if (card.code.size() != (continues ? 2 : 1) || std::string_view("AIEFGH").find(card.code[0]) == std::string::npos) {
    fail(card.line, fmt::format("the code {} has no meaning among formulas", quote(card.code)));
  }
  const char code = card.code[0];
  if (continues) {
    if (steps.empty() || steps.back().code != code)
      fail(card.line, fmt::format("there is no {} card to continue", code));
    steps.back().expression += as_fortran(card.expression);
    return;
  }
  const bool conditional = code == 'I' || code == 'E';
  steps.push_back({card.line, code, as_fortran(conditional ? card.field3 : card.field2),
                   conditional ? as_fortran(card.field2) : "", as_fortran(card.expression)});
}

void FunctionPart::add_coefficients(const Card& card, Definition& definition) {
  for (const auto& [variable, value] : {std::pair(card.field3, card.field4), std::pair(card.field5, card.field6)}) {
    if (variable.empty()) continue;
    definition.transformation.push_back(
        {card.line, as_fortran(card.field2), as_fortran(variable), number(value, card.line)});
  }
}

// Runs the cards on constants, so that a fault in any of them shows when the file is read.
void FunctionPart::check(const Type& type, const Definition& definition) const {
  for (const Coefficient& entry : definition.transformation) {
    if (contains(type.internals, entry.internal) && contains(type.variables, entry.variable)) continue;
    fail(entry.line, fmt::format("the type {} lacks the internal variable {} or the elemental variable {}",
                                 quote(type.name), quote(entry.internal), quote(entry.variable)));
  }
  if (!type.internals.empty() && definition.transformation.empty()) {
    fail(definition.line, fmt::format("the type {} has internal variables but no R card", quote(type.name)));
  }
  if (std::ranges::count(definition.steps, 'F', &Step::code) != 1) {
    fail(definition.line, fmt::format("the type {} needs exactly one F card", quote(type.name)));
  }
  const std::vector<Expr> ones(std::max(type.variables.size(), type.parameters.size()), 1.0);
  Scope scope = scope_of(type, definition, ones, ones);
  for (const Step& step : definition.steps) {
    if (step.code == 'F' || step.code == 'G' || step.code == 'H') {
      evaluate(step.expression, scope, step.line);
    } else {
      assign(step, scope);
    }
  }
}

Expr FunctionPart::call(const Type& type, std::span<const Expr> variables, std::span<const Expr> parameters) const {
  const auto found = definitions_.find(type.name);
  if (found == definitions_.end()) {
    fail(type.line, fmt::format("no INDIVIDUALS section gives the formula of the type {}: the file is cut short, or "
                                "needs external Fortran routines",
                                quote(type.name)));
  }
  Scope scope = scope_of(type, found->second, variables, parameters);
  auto step = found->second.steps.begin();
  for (; step->code != 'F'; ++step) {
    if (step->code != 'G' && step->code != 'H') assign(*step, scope);
  }
  const Value value = evaluate(step->expression, scope, step->line);
  if (value.fault) fail(value.fault->line, value.fault->cause);
  if (value.kind == Kind::logical) fail(step->line, "the function's value is logical, not a number");
  return value.number;
}

Scope FunctionPart::scope_of(const Type& type, const Definition& definition, std::span<const Expr> variables,
                             std::span<const Expr> parameters) const {
  Scope scope = globals_;
  for (std::size_t k = 0; k < type.parameters.size(); ++k) scope[type.parameters[k]] = {parameters[k]};
  for (std::size_t k = 0; k < type.variables.size(); ++k) scope[type.variables[k]] = {variables[k]};
  // An internal variable may have the name of an elemental one.
  std::map<std::string, Expr> internals;
  for (const Coefficient& entry : definition.transformation) {
    internals[entry.internal] += entry.value * scope[entry.variable].number;
  }
  for (const std::string& name : type.internals) scope[name] = {internals[name]};
  return scope;
}

void FunctionPart::assign(const Step& step, Scope& scope) const {
  if (step.code != 'A' && step.code != 'I' && step.code != 'E') fail(step.line, "GLOBALS holds only assignments");
  const auto declared = temporaries_.find(step.target);
  const auto old = scope.find(step.target);
  if (declared == temporaries_.end() && old == scope.end()) {
    fail(step.line, fmt::format("{} is not declared in TEMPORARIES", quote(step.target)));
  }
  const Kind kind = old != scope.end() ? old->second.kind : declared->second;

  Value value = evaluate(step.expression, scope, step.line);
  if ((kind == Kind::logical) != (value.kind == Kind::logical) && !value.fault) {
    value.fault = Fault{step.line, "the assignment mixes a logical value and a number"};
  }
  if (kind == Kind::integer && value.kind == Kind::real) value.number = trunc(value.number);
  value.kind = kind;

  if (step.code != 'A') {
    const Value condition = evaluate(step.condition, scope, step.line);
    const Value before = old != scope.end() ? old->second : Value{std::numeric_limits<double>::quiet_NaN()};
    value.number = step.code == 'I' ? choose(condition.number, value.number, before.number)
                                    : choose(condition.number, before.number, value.number);
    if (!value.fault) value.fault = condition.fault ? condition.fault : before.fault;
    if (!value.fault && condition.kind != Kind::logical) {
      value.fault = Fault{step.line, fmt::format("the condition {} is not logical", quote(step.condition))};
    }
  }
  scope[step.target] = std::move(value);
}

Functions read_function_parts(CardReader& cards, const Data& data) {
  Functions functions;
  std::vector<std::string_view> seen;
  while (const std::optional<Card> card = cards.skip_to("ELEMENTS", "GROUPS")) {
    if (std::ranges::count(seen, card->indicator) > 0) {
      fail(card->line, fmt::format("there is a second {} part", card->indicator));
    }
    seen.push_back(card->indicator);
    if (card->indicator == "ELEMENTS") {
      functions.elements.read(cards, data.element_types);
    } else {
      functions.groups.read(cards, data.group_types);
    }
  }
  return functions;
}

}  // namespace optbench::sif
