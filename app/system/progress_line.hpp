#pragma once

#include <string>

#include "support/stopwatch.hpp"

namespace velia {

/// One line on standard error that is redrawn on a terminal. Elsewhere it is repeated, ever more rarely.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  bool is_due() const;
  void show(const std::string& line);
  double seconds() const { return clock_.seconds(); }

 private:
  bool terminal_;
  Stopwatch clock_;
  double last_shown_ = 0;
};

}  // namespace velia
