#include "app/case/toml/resolved_case.hpp"

#include <fmt/format.h>

#include "app/case/toml/keys.hpp"

namespace velia {

std::string toml_string(const std::string& text) {
  std::string toml = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\' || c == '\n' || c == '\t') toml += '\\';
    toml += c == '\n' ? 'n' : c == '\t' ? 't' : c;
  }
  return toml + '"';
}

void ResolvedCase::record(const std::string& key, const std::string& toml, const std::string& canonical) {
  written_.emplace_back(key, toml);
  canonical_[key] = canonical;
}

std::string ResolvedCase::text() const {
  std::vector<std::string> headings{""};
  std::map<std::string, std::string> bodies{{"", ""}};
  for (std::size_t n = 0; n < written_.size(); ++n) {
    auto [key, toml] = written_[n];
    if (leaf_of(key) == "x" && n + 1 < written_.size() && written_[n + 1].first == section_of(key) + ".y") {
      key = section_of(key);
      toml = fmt::format("[{}, {}]", toml, written_.at(++n).second);
    }
    if (!bodies.contains(section_of(key))) headings.push_back(section_of(key));
    bodies[section_of(key)] += fmt::format("{} = {}\n", leaf_of(key), toml);
  }
  std::string file;
  for (const std::string& heading : headings) {
    file += heading.empty() ? bodies[heading] : fmt::format("\n[{}]\n{}", heading, bodies[heading]);
  }
  return file;
}

}  // namespace velia
