#include "app/case/toml_scan.hpp"

#include <algorithm>

#include "app/case/limits.hpp"
#include "app/spelling.hpp"

namespace velia {
namespace {

/// The bytes of the first character of UTF-8 text.
std::string_view first_character(std::string_view text) {
  std::size_t length = 1;
  while (length < text.size() && (text[length] & 0xC0) == 0x80) ++length;
  return text.substr(0, length);
}

bool is_curly_quote(std::string_view character) {
  return character == "“" || character == "”" || character == "„";
}

class Scanner {
 public:
  ScannedLine scan(std::string_view line) {
    const bool fresh = at_top_level();
    rest_ = line;
    plain_.clear();
    dots_ = 0;
    while (!rest_.empty()) delimiter_.empty() ? step_outside_string() : step_inside_string();
    if (delimiter_.size() == 1) delimiter_ = {};  // an unclosed string is a fault of this line alone
    return {plain_, fresh && at_top_level()};
  }

  bool too_deep() const { return too_deep_; }

 private:
  bool at_top_level() const { return depth_ == 0 && delimiter_.empty(); }

  void consume(std::size_t bytes, std::string_view written) {
    plain_ += written;
    rest_.remove_prefix(bytes);
  }
  void copy(std::size_t bytes) { consume(std::min(bytes, rest_.size()), rest_.substr(0, bytes)); }

  void step_inside_string() {
    const std::string_view character = first_character(rest_);
    if (opened_curly_ && is_curly_quote(character)) {
      consume(character.size(), delimiter_);
      delimiter_ = {};
    } else if (rest_.starts_with(delimiter_)) {
      // A string in triple quotes may end with one or two quotes of its own.
      copy(delimiter_.size() == 1 ? 1 : std::min<std::size_t>(rest_.find_first_not_of(rest_[0]), 5));
      delimiter_ = {};
    } else if (character == "\\" && delimiter_[0] == '"' && rest_.size() > 1) {
      copy(1 + first_character(rest_.substr(1)).size());
    } else {
      copy(character.size());
    }
  }

  void step_outside_string() {
    const std::string_view character = first_character(rest_);
    opened_curly_ = is_curly_quote(character);
    for (const std::string_view quote : {R"(""")", "'''", "\"", "'"}) {
      if (rest_.starts_with(quote) || (opened_curly_ && quote == "\"")) {
        delimiter_ = quote;
        return consume(opened_curly_ ? character.size() : quote.size(), quote);
      }
    }
    if (character == "#") return consume(rest_.size(), "");
    if (character.size() > 1) {
      const std::string plain = plain_spelling(character);
      return consume(character.size(), plain == character ? "?" : plain);
    }
    const char c = character[0];
    if (c == '[' || c == '{') ++depth_;
    if (c == ']' || c == '}') depth_ = std::max(depth_ - 1, 0);
    if (c == '.') ++dots_;
    if (c == '=' || c == ',') dots_ = 0;
    too_deep_ |= depth_ > case_limits::nesting || dots_ >= case_limits::nesting;
    copy(1);
  }

  std::string_view rest_;
  std::string plain_;
  std::string_view delimiter_;  ///< of the string being read; empty outside strings
  bool opened_curly_ = false;
  int depth_ = 0;
  int dots_ = 0;
  bool too_deep_ = false;
};

}  // namespace

ScannedToml scan_toml(std::string_view text) {
  ScannedToml scanned;
  Scanner scanner;
  for (std::size_t start = 0; start <= text.size() && !scanned.too_deep;) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    scanned.lines.push_back(scanner.scan(text.substr(start, end - start)));
    if (scanner.too_deep()) scanned.too_deep = static_cast<int>(scanned.lines.size());
    start = end + 1;
  }
  return scanned;
}

}  // namespace velia
