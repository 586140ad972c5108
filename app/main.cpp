#include <cstdlib>

#include "app/command_line.hpp"

int main(int argc, char** argv) {
  // VTK's writers would start threads to find each array's range, on cores that belong to other ranks.
  setenv("VTK_SMP_BACKEND_IN_USE", "Sequential", 0);
  return velia::run_command_line(argc, argv);
}
