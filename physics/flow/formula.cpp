#include "physics/flow/formula.hpp"

#include <fmt/core.h>
#include <muParser.h>

#include <cmath>
#include <numbers>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

namespace velia {
namespace {

/// muParser would take a lone "=" as an assignment to the variable.
bool has_assignment(const std::string& text) {
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text.find_first_of("<>!=", at) == at && text[at + 1] == '=') {
      ++at;
    } else if (text[at] == '=') {
      return true;
    }
  }
  return false;
}

/// muParser would take "0 < x < 1" as "(0 < x) < 1", in which the first comparison counts as 0 or 1.
bool has_chained_comparison(const std::string& text) {
  std::vector<bool> compared{false};  // since the start of the present operand, for each open bracket
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto is_one_of = [&](std::string_view signs) { return signs.find(text[at]) != std::string::npos; };
    if (text[at] == '(') compared.push_back(false);
    if (text[at] == ')' && compared.size() > 1) compared.pop_back();
    if (is_one_of("&|?:,")) compared.back() = false;
    if (!is_one_of("<>!=")) continue;
    if (compared.back()) return true;
    compared.back() = true;
    if (text[at + 1] == '=') ++at;
  }
  return false;
}

/// muParser wants a function's bracket right after its name. Spaces go behind the bracket, so that the
/// positions in its messages stay true.
std::string with_brackets_drawn_up(std::string text) {
  for (std::size_t at = text.find('(', 1); at != std::string::npos; at = text.find('(', at + 1)) {
    std::swap(text[at], text[text.find_last_not_of(" \t\r\n", at - 1) + 1]);
  }
  return text;
}

std::string explain(const mu::ParserError& error) {
  if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) return error.GetMsg();
  const std::string& token = error.GetToken();
  return fmt::format("\"{}\" is not known; use x, y, r, z, t, pi and functions like sin, exp and sqrt",
                     token.substr(0, token.find(' ')));
}

}  // namespace

/// The parser keeps the addresses of the variables, so they live beside it.
struct Formula::Parts {
  Vec2 position;
  double time = 0;
  mu::Parser parser;
  bool uses_time = false;
  bool uses_position = false;
};

Formula::Formula(const std::string& text) {
  if (text.find_first_not_of(" \t\n") == std::string::npos) return;
  if (has_assignment(text))
    throw std::invalid_argument("give only what follows \"=\"; to compare, use \"==\"");
  if (text.find('"') != std::string::npos) throw std::invalid_argument("a formula has no quotes inside it");
  parts_ = std::make_unique<Parts>();
  mu::Parser& parser = parts_->parser;
  try {
    parser.ClearConst();
    parser.DefineConst("pi", std::numbers::pi);
    for (const char* name : {"x", "r"}) parser.DefineVar(name, &parts_->position.x);
    for (const char* name : {"y", "z"}) parser.DefineVar(name, &parts_->position.y);
    parser.DefineVar("t", &parts_->time);
    parser.DefineFun(
        "j0", +[](double x) { return ::j0(x); });
    parser.DefineFun(
        "j1", +[](double x) { return ::j1(x); });
    parser.DefineFun(
        "erf", +[](double x) { return std::erf(x); });
    parser.DefineFun(
        "pow", +[](double x, double power) { return std::pow(x, power); });
    parser.SetExpr(with_brackets_drawn_up(text));
    parser.Eval();  // the text is parsed at its first evaluation
    for (const auto& [name, address] : parser.GetUsedVar())
      (name == "t" ? parts_->uses_time : parts_->uses_position) = true;
    parser.Eval();  // and again after that survey
  } catch (const mu::ParserError& error) {
    throw std::invalid_argument(explain(error));
  }
  if (has_chained_comparison(text)) {
    throw std::invalid_argument(
        "comparisons cannot be chained; join them with \"&&\", as in \"0 < x && x < 1\", or put one in "
        "brackets");
  }
  // muParser would take "0,5*x" as two formulas and give the last.
  if (parser.GetNumResults() != 1) {
    throw std::invalid_argument("a comma may only separate a function's arguments; use a decimal point");
  }
}

Formula::Formula(Formula&&) noexcept = default;
Formula& Formula::operator=(Formula&&) noexcept = default;
Formula::~Formula() = default;

bool Formula::uses_time() const { return parts_ && parts_->uses_time; }
bool Formula::uses_position() const { return parts_ && parts_->uses_position; }

double Formula::operator()(Vec2 position, double time) const {
  if (!parts_) return 0;
  parts_->position = position;
  parts_->time = time;
  return parts_->parser.Eval();
}

}  // namespace velia
