#include <cstdint>

#include "tests/fuzz/properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  velia::try_quantity({reinterpret_cast<const char*>(data), size});
  return 0;
}
