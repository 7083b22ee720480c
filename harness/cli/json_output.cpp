#include <optbench/harness/cli/json_output.hpp>

#include <nlohmann/json.hpp>

namespace optbench {
namespace {

using Json = nlohmann::ordered_json;

std::string compact(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// One line for each member, since a member may be a long array.
std::string dump(const Json& whole) {
  std::string text = whole.is_array() ? "[" : "{";
  const char* separator = "\n  ";
  for (auto member = whole.begin(); member != whole.end(); ++member) {
    text += std::exchange(separator, ",\n  ");
    if (whole.is_object()) text += compact(member.key()) + ": ";
    text += compact(*member);
  }
  return text + (whole.is_array() ? "\n]\n" : "\n}\n");
}

Json json_of(const std::vector<OptionInfo>& options) {
  Json array = Json::array();
  for (const OptionInfo& option : options) {
    Json& object = array.emplace_back();
    object["name"] = option.name;
    object["value"] = option.value;
    object["valid"] = option.valid;
    object["help"] = option.help;
  }
  return array;
}

template <class T>
Json json_of(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

Json json_of(const std::string& text) {
  return text.empty() ? Json() : Json(text);
}

Json json_of(Status status) {
  return to_string(status);
}

Json json_of(long count) {
  return count;
}

/// What ProblemData and ProblemFacts share.
template <class Described>
void add_description(Json& object, const Described& problem) {
  object["title"] = problem.title;
  object["source"] = problem.source;
  object["classification"] = json_of(problem.classification);
  object["optimal_values"] = problem.optimal_values;
  object["parameters"] = json_of(problem.parameters);
}

}  // namespace

std::string to_json(const Inspection& inspection) {
  const ProblemData& data = inspection.data;
  Json object;
  object["name"] = data.name;
  object["n"] = data.n();
  object["m"] = data.m();
  object["class"] = to_string(data.problem_class());
  add_description(object, data);
  object["maximize"] = data.maximize;
  object["x0"] = data.x0;
  object["lower"] = data.lower;
  object["upper"] = data.upper;
  object["c_lower"] = data.c_lower;
  object["c_upper"] = data.c_upper;
  object["f"] = inspection.f;
  object["gradient"] = inspection.gradient;
  object["c"] = inspection.c;
  if (inspection.jacobian_times) object["jacobian_times"] = *inspection.jacobian_times;
  if (inspection.hessian_times) object["hessian_times"] = *inspection.hessian_times;
  return dump(object);
}

std::string to_json(const RunResult& result) {
  Json object;
  for_each_column(result.record, [&](const char* name, const auto& member) { object[name] = json_of(member); });
  object["x"] = result.x;
  object["multipliers"] = result.multipliers;
  return dump(object);
}

std::string to_json(const std::vector<ProblemFacts>& problems) {
  Json array = Json::array();
  for (const ProblemFacts& problem : problems) {
    Json& object = array.emplace_back();
    object["name"] = problem.name;
    if (!problem.error.empty()) {
      object["error"] = problem.error;
      continue;
    }
    object["n"] = problem.n;
    object["m"] = problem.m;
    object["equalities"] = problem.equalities;
    object["class"] = problem.problem_class;
    add_description(object, problem);
  }
  return dump(array);
}

std::string to_json(const std::vector<SolverListing>& solvers) {
  Json array = Json::array();
  for (const auto& [entry, options] : solvers) {
    Json& object = array.emplace_back();
    object["name"] = entry.name;
    object["summary"] = entry.summary;
    object["preset_of"] = json_of(entry.preset_of);
    object["available"] = entry.missing.empty();
    object["missing"] = json_of(entry.missing);
    object["options"] = json_of(options);
  }
  return dump(array);
}

std::string to_json(const std::vector<NamedListing>& listings) {
  Json array = Json::array();
  for (const NamedListing& listing : listings) {
    Json& object = array.emplace_back();
    object["name"] = listing.name;
    object["summary"] = listing.summary;
    object["problems"] = listing.problems;
    if (!listing.solvers.empty()) object["solvers"] = listing.solvers;
  }
  return dump(array);
}

}  // namespace optbench
