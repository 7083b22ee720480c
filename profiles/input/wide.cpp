#include <algorithm>
#include <set>

#include <fmt/core.h>

#include <optbench/profiles/input/layout.hpp>
#include <optbench/profiles/input/numbers.hpp>
#include <optbench/support/error.hpp>
#include <optbench/support/text.hpp>

namespace optbench::profiles {
namespace {

/// Where the cells of each solver's runs are: columns[solver][field].
struct WideColumns {
  std::vector<std::string> solvers;
  std::vector<std::string> fields;
  std::vector<std::vector<std::optional<std::size_t>>> columns;
};

/// A solver that failed everywhere has no number in its column, and is a solver still.
bool holds_only_failures(const Sheet& sheet, std::size_t column) {
  static const std::set<std::string> words{"fail", "failed", "failure", "timeout", "timelimit", "error",   "f",
                                           "x",    "dnf",    "inf",     "oom",     "crashed",   "infinity"};
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    const std::string_view cell = sheet.cell(row, column);
    if (!means_no_value(cell) && !words.contains(title_key(cell))) return false;
  }
  return true;
}

WideColumns one_column_each(const Sheet& sheet, const Layout& layout, const ReadOptions& options) {
  WideColumns wide{{}, {"cost"}, {}};
  for (const std::string& metric : options.metrics) {
    if (!options.wide && sheet.find(metric)) return {};
  }
  for (std::size_t column = 0; column < sheet.titles.size(); ++column) {
    const std::string& title = sheet.titles[column];
    if (!options.wide && is_usual_title(Role::cost, title)) return {};
    const bool numbers = options.wide || std::binary_search(layout.costs.begin(), layout.costs.end(), column);
    const bool filter = std::any_of(options.where.begin(), options.where.end(),
                                    [&](const auto& condition) { return sheet.find(condition.first) == column; });
    if (filter || title.empty() || column == layout.problem) continue;
    if (!numbers && (column == layout.message || !holds_only_failures(sheet, column))) continue;
    if (std::find(wide.solvers.begin(), wide.solvers.end(), title) != wide.solvers.end()) {
      throw InputError(fmt::format("{}: two columns have the title '{}'; rename one", sheet.name(), title));
    }
    wide.solvers.push_back(title);
    wide.columns.push_back({column});
  }
  return wide.solvers.size() > 1 || options.wide ? wide : WideColumns{};
}

/// Titles such as A_status, A_time, B_status, B_time, or the same with the solver last.
WideColumns one_group_each(const Sheet& sheet, bool solver_first) {
  const auto parts = [&](const std::string& title, std::size_t at) {
    const std::pair both{title.substr(0, at), title.substr(at + 1)};
    return solver_first ? both : std::pair{both.second, both.first};
  };
  constexpr std::string_view joints = "_ .-:/";
  WideColumns wide;
  for (const std::string& title : sheet.titles) {
    const std::size_t at = solver_first ? title.find_last_of(joints) : title.find_first_of(joints);
    if (at == std::string::npos || !is_usual_title(Role::status, parts(title, at).second)) continue;
    wide.solvers.push_back(parts(title, at).first);
  }
  wide.columns.resize(wide.solvers.size());
  for (std::size_t column = 0; column < sheet.titles.size(); ++column) {
    const std::string& title = sheet.titles[column];
    // Of the solvers A and A_new, the longer name owns A_new_time.
    auto owner = wide.solvers.end();
    std::string field;
    for (auto at = title.find_first_of(joints); at != std::string::npos; at = title.find_first_of(joints, at + 1)) {
      const auto solver = std::find(wide.solvers.begin(), wide.solvers.end(), parts(title, at).first);
      if (solver == wide.solvers.end() || (owner != wide.solvers.end() && owner->size() > solver->size())) continue;
      owner = solver;
      field = parts(title, at).second;
    }
    if (owner == wide.solvers.end()) continue;
    const std::size_t index = std::find(wide.fields.begin(), wide.fields.end(), field) - wide.fields.begin();
    if (index == wide.fields.size()) wide.fields.push_back(field);
    for (auto& columns : wide.columns) columns.resize(wide.fields.size());
    wide.columns[owner - wide.solvers.begin()][index] = column;
  }
  return wide.solvers.size() > 1 ? wide : WideColumns{};
}

}  // namespace

std::optional<Sheet> unstack_wide(const Sheet& sheet, const Layout& layout, const ReadOptions& options,
                                  Notices& notices) {
  if (layout.solver || layout.status) return std::nullopt;
  WideColumns wide = options.wide ? one_column_each(sheet, layout, options) : one_group_each(sheet, true);
  if (wide.solvers.empty()) wide = one_group_each(sheet, false);
  if (wide.solvers.empty()) wide = one_column_each(sheet, layout, options);
  if (wide.solvers.empty()) return std::nullopt;

  Sheet runs;
  runs.source = sheet.source;
  runs.format = Sheet::Format::wide;
  runs.separator = sheet.separator;
  runs.titles = {"problem", "solver"};
  runs.titles.insert(runs.titles.end(), wide.fields.begin(), wide.fields.end());
  std::set<std::optional<std::size_t>> used{layout.problem};
  for (const auto& columns : wide.columns) used.insert(columns.begin(), columns.end());
  std::vector<std::size_t> shared;
  std::vector<std::string> others;
  for (std::size_t column = 0; column < sheet.titles.size(); ++column) {
    if (used.contains(column) || sheet.titles[column].empty()) continue;
    shared.push_back(column);
    others.push_back(sheet.titles[column]);
  }
  runs.titles.insert(runs.titles.end(), others.begin(), others.end());
  notices.note(fmt::format("{} is a wide table of the solvers {}{}", sheet.name(), quoted_list(wide.solvers),
                           others.empty() ? "" : "; not taken for solvers: " + quoted_list(others)));

  std::vector<std::string_view> cells;
  for (std::size_t row = 0; row < sheet.rows(); ++row) {
    if (sheet.cut_off && row + 1 == sheet.rows() && sheet.cell(row, layout.problem).empty()) break;
    for (std::size_t solver = 0; solver < wide.solvers.size(); ++solver) {
      cells = {sheet.cell(row, layout.problem), wide.solvers[solver]};
      for (const auto& column : wide.columns[solver]) cells.push_back(sheet.cell(row, column));
      for (const std::size_t column : shared) cells.push_back(sheet.cell(row, column));
      runs.add_row(cells, sheet.line(row));
    }
  }
  return runs;
}

}  // namespace optbench::profiles
