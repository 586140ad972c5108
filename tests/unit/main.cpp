#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>

#include "mesh/communicator.hpp"

int main(int argc, char** argv) {
  const velia::MpiSession mpi;
  return Catch::Session().run(argc, argv);
}
