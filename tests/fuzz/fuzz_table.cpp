#include <cstdint>

#include "tests/fuzz/table_properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  velia::try_table({reinterpret_cast<const char*>(data), size});
  return 0;
}
