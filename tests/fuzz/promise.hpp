#pragma once

#include <stdexcept>

namespace velia {

inline void promise(bool kept, const char* what) {
  if (!kept) throw std::logic_error(what);
}

}  // namespace velia
