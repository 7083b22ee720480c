// How each section reads the fields of its cards.
#include <fmt/core.h>

#include <algorithm>

#include <optbench/problems/files/sif/sections.hpp>
#include <optbench/support/text.hpp>

namespace optbench::sif {
namespace {

bool is_array_card(const Card& card) {
  return card.code.starts_with('X') || card.code.starts_with('Z');
}

bool is_one_of(char letter, std::string_view letters) {
  return letters.find(letter) != std::string_view::npos;
}

/// The code's one letter after any X or Z: a blank if there is none, and ? if there are more.
char form_of(const Card& card) {
  const std::string_view rest = card.code.substr(is_array_card(card) ? 1 : 0);
  return rest.empty() ? ' ' : rest.size() == 1 ? rest[0] : '?';
}

/// Some files of the collection have remarks without their asterisk before the first section.
bool is_stray_remark(const Card& card) {
  return card.code.size() < 2 || card.code != upper_case(card.code) || !card.text.substr(0, 4).ends_with(' ');
}

/// Tabs and characters of several bytes move the fields from where an editor shows them.
void check_characters(const Card& card) {
  if (!card.text.starts_with(' ')) return;  // free format
  for (const char c : trim(card.text.substr(0, std::min<std::size_t>(card.text.find('$'), 61)))) {
    if (c == '\t') fail(card.line, "a tab stands where columns count: replace it by blanks");
    if (c < ' ' || c > '~') fail(card.line, fmt::format("the byte {} is not printable ASCII", quote({&c, 1})));
  }
}

}  // namespace

void Sections::begin(const Card& card) {
  using enum Section;
  static const std::map<std::string_view, Section> sections = {{"GROUPS", groups},
                                                               {"ROWS", groups},
                                                               {"CONSTRAINTS", groups},
                                                               {"VARIABLES", variables},
                                                               {"COLUMNS", variables},
                                                               {"CONSTANTS", constants},
                                                               {"RHS", constants},
                                                               {"RHS'", constants},
                                                               {"RANGES", ranges},
                                                               {"BOUNDS", bounds},
                                                               {"START POINT", start},
                                                               {"QUADRATIC", quadratic},
                                                               {"HESSIAN", quadratic},
                                                               {"QUADS", quadratic},
                                                               {"QUADOBJ", quadratic},
                                                               {"QSECTION", quadratic},
                                                               {"QMATRIX", quadratic},
                                                               {"OBJECT HESSIAN", quadratic},
                                                               {"ELEMENT TYPE", element_type},
                                                               {"ELEMENT USES", element_uses},
                                                               {"GROUP TYPE", group_type},
                                                               {"GROUP USES", group_uses},
                                                               {"OBJECT BOUND", object_bound}};
  const auto found = sections.find(card.indicator);
  if (found == sections.end()) fail(card.line, fmt::format("{} comes before the data part's ENDATA", card.indicator));
  section_ = found->second;
  section_name_ = card.indicator;
}

Statement Sections::compile(const Card& card) {
  const char form = form_of(card);
  switch (section_) {
    case Section::name:
      if (is_stray_remark(card)) return {};
      break;
    case Section::groups:
      if (is_one_of(form, "NGLE")) return with_values(card, &Sections::define_group, form);
      if (card.code.size() == 2 && card.code[0] == 'D' && is_one_of(card.code[1], "NGLE")) {
        return with_values(card, &Sections::combine_groups, card.code[1]);
      }
      break;
    case Section::variables:
      if (card.field3 == "'MARKER'") return with_names(card, &Sections::define_variable, 'M');
      if (form == ' ' || is_array_card(card)) return with_values(card, &Sections::define_variable, ' ');
      break;
    case Section::constants:
    case Section::ranges:
      // Files repeat the group's letter here, as in XE.
      if (is_one_of(form, " NGLE") || is_array_card(card)) {
        return with_values(card, &Sections::set_constant_or_range, form);
      }
      break;
    case Section::bounds:
      return compile_bound(card);
    case Section::start:
      if (is_one_of(form, " VM")) return with_values(card, &Sections::set_start, form);
      break;
    case Section::quadratic:
      if (form == ' ' || is_array_card(card)) return with_values(card, &Sections::add_quadratic, form);
      break;
    case Section::element_type:
      if (card.code == "EV" || card.code == "EP") return with_names(card, &Sections::declare_type, card.code[1]);
      if (card.code == "IV") return with_names(card, &Sections::declare_type, 'I');
      break;
    case Section::group_type:
      if (card.code == "GV" || card.code == "GP") return with_names(card, &Sections::declare_type, card.code[1]);
      break;
    case Section::element_uses:
    case Section::group_uses:
      return compile_use(card, form);
    case Section::object_bound:
      return {};
  }
  refuse_code(card);
}

Statement Sections::compile_bound(const Card& card) {
  static const std::map<std::string_view, char> forms = {{"LO", 'L'}, {"UP", 'U'}, {"FX", 'X'},
                                                         {"FR", 'R'}, {"MI", 'M'}, {"PL", 'P'}};
  const auto found = forms.find(card.code);
  const char form = found != forms.end() ? found->second : is_array_card(card) ? form_of(card) : '?';
  if (!is_one_of(form, "LUXRMP")) refuse_code(card);
  if (card.field3.empty()) fail(card.line, "field 3 (columns 15-24) names no variable");
  Card first_item = card;
  if (!card.code.starts_with('Z')) first_item.field5 = {};
  if (is_one_of(form, "RMP")) {
    first_item.field4 = first_item.field5 = {};
    first_item.code = is_array_card(card) ? "X" : "";
  }
  return with_values(first_item, &Sections::set_bound, form);
}

Statement Sections::compile_use(const Card& card, char form) {
  const bool of_element = section_ == Section::element_uses;
  // Like CUTEst's decoder, this takes a default type without its T.
  if (form == 'T' || (form == ' ' && card.field2 == "'DEFAULT'")) {
    Statement result = statement(card, of_element ? &Sections::set_element_type : &Sections::set_group_type, form);
    if (card.field3.empty()) fail(card.line, "field 3 (columns 15-24) names no type");
    result.items.push_back({parameters_.name(card.field3, false, card.line), 0, {}, {}});
    return result;
  }
  if (form == 'P') {
    Statement result =
        with_values(card, of_element ? &Sections::set_element_parameters : &Sections::set_group_parameters, form);
    for (Item& item : result.items) item.argument = upper_case(trim(item.name.text));
    return result;
  }
  if (form == 'V' && of_element) {
    Statement result = statement(card, &Sections::set_element_variable, form);
    if (card.field5.empty()) fail(card.line, "field 5 (columns 40-49) names no variable");
    const Name variable = parameters_.name(card.field5, is_array_card(card), card.line);
    result.items.push_back({variable, 0, {}, upper_case(trim(card.field3))});
    return result;
  }
  if (form == 'E' && !of_element) return with_values(card, &Sections::use_elements, form, 1);
  refuse_code(card);
}

Statement Sections::statement(const Card& card, Action action, char form) {
  const bool names_a_set = section_ >= Section::constants && section_ <= Section::start;
  if (card.field2.empty() && !names_a_set) fail(card.line, "field 2 (columns 5-14) has no name");
  check_characters(card);
  return {action, card.line, form, parameters_.name(card.field2, is_array_card(card) && !names_a_set, card.line), {}};
}

Statement Sections::with_values(const Card& card, Action action, char form, double blank_value) {
  Statement result = statement(card, action, form);
  const auto name = [&](std::string_view field) { return parameters_.name(field, is_array_card(card), card.line); };
  const auto add_item = [&](std::string_view field, std::string_view value) {
    if (!field.empty())
      result.items.push_back({name(field), value.empty() ? blank_value : number(value, card.line), {}, {}});
  };
  if (!card.code.starts_with('Z')) {
    add_item(card.field3, card.field4);
    add_item(card.field5, card.field6);
  } else if (!card.field3.empty()) {
    const bool marks_integer = card.field3 == "'INTEGER'" || card.field3 == "'ZERO-ONE'";
    if (card.field5.empty() && !marks_integer) fail(card.line, "field 5 (columns 40-49) names no parameter");
    result.items.push_back({name(card.field3), 0, name(card.field5), {}});
  }
  return result;
}

Statement Sections::with_names(const Card& card, Action action, char form) {
  Statement result = statement(card, action, form);
  for (const std::string_view field : {card.field3, card.field5}) {
    if (!field.empty()) result.items.push_back({{}, 0, {}, upper_case(trim(field))});
  }
  return result;
}

void Sections::refuse_code(const Card& card) const {
  if (card.code.empty()) fail(card.line, fmt::format("a card in {} needs a code in columns 2-3", section_name_));
  fail(card.line, fmt::format("the code {} has no meaning in {}", quote(card.code), section_name_));
}

}  // namespace optbench::sif
