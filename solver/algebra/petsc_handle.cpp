#include "solver/algebra/petsc_handle.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <cstdlib>
#include <type_traits>

#include "support/together.hpp"

namespace velia {

std::string petsc_message(PetscErrorCode code) {
  if (code == PETSC_ERR_MEM) return out_of_memory;
  const char* kind = nullptr;
  std::remove_pointer_t<decltype(third_parameter(PetscErrorMessage))> detail = nullptr;
  PetscErrorMessage(code, &kind, &detail);
  return fmt::format("PETSc: {}", detail != nullptr && *detail != '\0' ? detail
                                  : kind != nullptr                    ? kind
                                                                       : "error");
}

std::string inherited_petsc_options(const Communicator& communicator) {
  const char* own = std::getenv("PETSC_OPTIONS");
  return text_of_root(communicator, own != nullptr ? own : "");
}

void start_petsc() {
  PetscBool running = PETSC_FALSE;
  PetscInitialized(&running);
  if (running == PETSC_TRUE) return;
  PETSC_COMM_WORLD = MPI_COMM_SELF;  // so that ranks with separate runs need not wait for each other
  check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  check(PetscInitializeNoArguments());
  check(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  int key = 0;
  MPI_Comm_create_keyval(
      MPI_COMM_NULL_COPY_FN, [](MPI_Comm, int, void*, void*) { return int{PetscFinalize()}; }, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);

  // The ranks already fill the cores; a threaded BLAS would only fight them.
  if (void* set_threads = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(set_threads)(1);
}

}  // namespace velia
