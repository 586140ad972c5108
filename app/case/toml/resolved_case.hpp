#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

namespace velia {

/// In double quotes. The text may have no control characters but tabs and line breaks.
std::string toml_string(const std::string& text);

/// Every key that a case was read with, defaults included.
class ResolvedCase {
 public:
  /// `toml` goes into the file, and `canonical` is the same for every spelling of the value.
  void record(const std::string& key, const std::string& toml, const std::string& canonical);
  void respell_last(const std::string& toml) { written_.back().second = toml; }
  /// For a default that holds, but stays out of the file.
  void note_unwritten(const std::string& key, const std::string& toml) { unwritten_[key] = toml; }

  /// As a case file.
  std::string text() const;
  const std::map<std::string, std::string>& values() const { return canonical_; }
  const std::map<std::string, std::string>& unwritten_defaults() const { return unwritten_; }

 private:
  std::vector<std::pair<std::string, std::string>> written_;  ///< keys and their TOML, in the order read
  std::map<std::string, std::string> canonical_;
  std::map<std::string, std::string> unwritten_;
};

}  // namespace velia
