// How `compare` and `history` spell a change, for people and in JSON.
#pragma once

#include <optbench/harness/tracking/comparison.hpp>
#include <optbench/profiles/grid.hpp>

namespace optbench::tracking {

/// "+12.5%", or "" if there is no such ratio.
std::string percent_change(double before, double after);

/// The changes of one run, or of one solver's means, the gravest first.
using ChangeGroup = std::vector<Change>;
/// In the order of each group's first change.
std::vector<ChangeGroup> group_by_run(const std::vector<Change>& changes);

/// Solver, problem, what changed, the values before and after, and the size of the group's first change.
std::vector<profiles::GridCell> change_cells(const ChangeGroup& group);
/// "f_evals: 10 -> 30 (+200.0%)"
std::string change_sentence(const Change& change);

/// The grids one after another, leaving out those without rows.
std::string render_sections(const std::vector<profiles::Grid>& grids, profiles::Grid::Format format);

/// Names with values that are already JSON.
using JsonMembers = std::vector<std::pair<std::string, std::string>>;
JsonMembers change_members(const Change& change);
std::string json_object(const JsonMembers& members);
/// These two put each member or element on a line of its own. The array is for a member of the document.
std::string json_document(const JsonMembers& members);
std::string json_array(const std::vector<std::string>& elements);

template <class Range, class Spell>
std::string json_array(const Range& range, const Spell& spell) {
  std::vector<std::string> elements;
  elements.reserve(range.size());
  for (const auto& element : range) elements.push_back(spell(element));
  return json_array(elements);
}

}  // namespace optbench::tracking
