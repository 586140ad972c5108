#pragma once

#include <stdexcept>

namespace velia {

/// The user's input is at fault: exit status 2. The message names the cause and the remedy.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace velia
