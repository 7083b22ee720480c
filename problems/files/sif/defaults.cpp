// The end of the data part: defaults are filled in, and what is still missing is refused.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include <optbench/problems/files/sif/sections.hpp>

namespace optbench::sif {
namespace {

double or_default(double value, double fallback) {
  return std::isnan(value) ? fallback : value;
}

/// CUTEst's convention: a limit of 1e20 or more is none.
double as_limit(double value) {
  return std::abs(value) >= 1e20 ? std::copysign(infinity, value) : value;
}

}  // namespace

Data Sections::finish() {
  line_ = 0;
  finish_variables();
  finish_groups();
  finish_combinations();
  check_elements();
  data_.element_types = std::move(element_types_.all);
  data_.group_types = std::move(group_types_.all);
  return std::move(data_);
}

void Sections::finish_variables() {
  if (data_.x0.empty()) fail(0, "the problem has no variables");
  for (std::size_t j = 0; j < data_.x0.size(); ++j) {
    data_.x0[j] = or_default(data_.x0[j], defaults_.start);
    data_.lower[j] = as_limit(or_default(data_.lower[j], defaults_.lower));
    data_.upper[j] = as_limit(or_default(data_.upper[j], defaults_.upper));
  }
}

void Sections::finish_groups() {
  for (const Type& type : group_types_.all) {
    if (type.variables.empty()) fail(type.line, fmt::format("the group type {} has no variable", quote(type.name)));
  }
  for (int i = 0; i < groups_.size(); ++i) {
    Group& group = data_.groups[i];
    group.constant = or_default(group.constant, defaults_.constant);
    group.range = as_limit(std::abs(or_default(group.range, defaults_.range)));
    if (group.type < 0 && group_types_.fallback >= 0) {
      group.type = group_types_.fallback;
      group.first_parameter = add_parameters(group_types_.all[group.type]);
    }
    if (group.type < 0) continue;
    const Type& type = group_types_.all[group.type];
    for (std::size_t k = 0; k < type.parameters.size(); ++k) {
      if (!std::isnan(data_.parameters[group.first_parameter + k])) continue;
      fail(type.line, fmt::format("the group {} is given no value for this type's parameter {}",
                                  parameters_.describe(groups_.key(i)), quote(type.parameters[k])));
    }
  }
}

// As in MPS, a D card combines linear coefficients, which may be given after it.
void Sections::finish_combinations() {
  if (combinations_.empty()) return;
  std::ranges::sort(combinations_, {}, &Entry::row);
  std::vector<std::vector<Entry>> rows(data_.groups.size());
  for (const Entry& entry : data_.linear) rows[entry.row].push_back(entry);
  for (const auto& [group, other, factor] : combinations_) {
    for (const Entry& entry : rows[other]) {
      add_entry(data_.linear, {group, entry.column, factor * entry.value});
      rows[group].push_back(data_.linear.back());
    }
  }
}

void Sections::check_elements() const {
  for (const Entry& use : data_.uses) {
    const Element& element = data_.elements[use.column];
    const Type& type = element_types_.all[element.type];
    const auto refuse = [&](const char* noun, const std::string& argument) {
      fail(element.line, fmt::format("the element {} is given nothing for its {} {}",
                                     parameters_.describe(elements_.key(use.column)), noun, quote(argument)));
    };
    for (std::size_t k = 0; k < type.variables.size(); ++k) {
      if (data_.element_variables[element.first_variable + k] < 0) refuse("variable", type.variables[k]);
    }
    for (std::size_t k = 0; k < type.parameters.size(); ++k) {
      if (std::isnan(data_.parameters[element.first_parameter + k])) refuse("parameter", type.parameters[k]);
    }
  }
}

}  // namespace optbench::sif
