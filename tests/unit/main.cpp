#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>
#include <cfenv>

#include "mesh/communicator.hpp"

int main(int argc, char** argv) {
  const velia::MpiSession mpi;
#if VELIA_TRAPS
  feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
#endif
  return Catch::Session().run(argc, argv);
}
