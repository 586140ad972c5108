#include "solver/algebra/linear_solver.hpp"

#include <fmt/format.h>
#include <petscksp.h>

#include <algorithm>
#include <functional>
#include <map>
#include <sstream>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "solver/algebra/krylov.hpp"
#include "solver/algebra/petsc_handle.hpp"

namespace velia {
namespace {

template <class Work>
PetscErrorCode with_arrays(Vec in, Vec out, Work work) {
  const double* source = nullptr;
  double* target = nullptr;
  VecGetArrayRead(in, &source);
  VecGetArrayWrite(out, &target);
  work(source, target);
  VecRestoreArrayWrite(out, &target);
  return VecRestoreArrayRead(in, &source);
}

}  // namespace

struct LinearSolver::Handles {
  Handles(const Communicator& ranks, const std::string& solver, Kind of_system, std::string user_options)
      : communicator(ranks),
        name(solver),
        kind(of_system),
        prefix(solver + "_"),
        given(std::move(user_options)) {}

  static PetscErrorCode apply(Mat matrix, Vec x, Vec y) {
    Handles* self = nullptr;
    MatShellGetContext(matrix, &self);
    return with_arrays(x, y, [&](const double* in, double* out) { self->system->apply(in, out); });
  }

  static PetscErrorCode precondition(PC preconditioner, Vec x, Vec y) {
    Handles* self = nullptr;
    PCShellGetContext(preconditioner, reinterpret_cast<void**>(&self));
    return with_arrays(x, y, [&](const double* in, double* out) { self->system->precondition(in, out); });
  }

  bool has_option(const char* option) const {
    PetscBool found = PETSC_FALSE;
    check(PetscOptionsHasName(options, prefix.c_str(), option, &found));
    return found == PETSC_TRUE;
  }

  // Each thin sheet and each bubble of a foam takes iterations of its own, which a restart would throw away.
  // PETSc makes room for the directions only as it needs them.
  void choose_gmres() const {
    constexpr int most_directions = 200;
    check(KSPSetType(krylov, KSPGMRES));
    check(KSPGMRESSetRestart(krylov, most_directions));
    check(KSPGMRESSetCGSRefinementType(krylov, KSP_GMRES_CGS_REFINE_IFNEEDED));
    check(KSPSetTolerances(krylov, PETSC_DEFAULT, 1e-150, PETSC_DEFAULT, 25 * most_directions));
  }

  void make_krylov() {
    PC preconditioner = nullptr;
    check(KSPCreate(communicator.handle(), krylov.renew()));
    check(KSPSetOptionsPrefix(krylov, prefix.c_str()));
    if (kind == Kind::indefinite) {
      choose_gmres();
    } else {
      check(KSPSetType(krylov, kind == Kind::symmetric ? KSPCG : KSPBCGS));
      check(KSPSetTolerances(krylov, PETSC_DEFAULT, 1e-150, PETSC_DEFAULT, Krylov::most_iterations));
      if (!has_option("-ksp_type")) check(KSPSetNormType(krylov, KSP_NORM_UNPRECONDITIONED));
    }
    check(KSPGetPC(krylov, &preconditioner));
    check(PCSetType(preconditioner, kind == Kind::symmetric ? PCSHELL : PCNONE));
    check(PCShellSetContext(preconditioner, this));
    check(PCShellSetApply(preconditioner, precondition));
    check<std::invalid_argument>(KSPSetFromOptions(krylov));
  }

  void assemble() {
    PetscInt first = 0;
    PetscInt last = 0;
    check(VecGetOwnershipRange(solution, &first, &last));
    constexpr int most_in_row = 9;
    check(MatCreateAIJ(communicator.handle(), last - first, last - first, PETSC_DETERMINE, PETSC_DETERMINE,
                       most_in_row, nullptr, most_in_row, nullptr, assembled.renew()));
    for (const auto [row, column, value] : system->entries(first))
      check(MatSetValue(assembled, row, column, value, ADD_VALUES));
    check(MatAssemblyBegin(assembled, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(assembled, MAT_FINAL_ASSEMBLY));
    check(MatSetOption(assembled, MAT_SPD, PETSC_TRUE));
    PC preconditioner = nullptr;
    check(KSPGetPC(krylov, &preconditioner));
    // A new type starts afresh. GAMG would otherwise keep eigenvalue estimates from the first matrix.
    check(PCSetType(preconditioner, PCNONE));
    check(PCReset(preconditioner));
    check(PCSetFromOptions(preconditioner));
    check(KSPSetOperators(krylov, shell, assembled));
  }

  /// Those of the case's options that this rank has not read, and that are not the other solver's.
  std::vector<std::string> unread_options() const {
    PetscInt count = 0;
    char** names = nullptr;
    char** values = nullptr;
    check(PetscOptionsLeftGet(options, &count, &names, &values));
    std::vector<std::string> unread;
    for (const std::string_view option : std::span(names, count)) {
      const bool meant_for_a_solver = option.starts_with("pressure_") || option.starts_with("viscous_");
      if (given.find(option) != std::string::npos && (option.starts_with(prefix) || !meant_for_a_solver))
        unread.emplace_back(option);
    }
    check(PetscOptionsLeftRestore(options, &count, &names, &values));
    return unread;
  }

  /// A misspelt option must not pass unseen. An inner solver may exist on some ranks only. Collective.
  void refuse_unused_options() const {
    if (given.empty()) return;
    std::string mine;
    for (const std::string& option : unread_options()) mine += option + ' ';
    const std::vector<char> all = communicator.gather_all(std::vector(mine.begin(), mine.end()));
    std::istringstream words(std::string(all.begin(), all.end()));
    std::map<std::string, int> ranks_without_use;
    std::string unused;
    for (std::string option; words >> option;) {
      if (++ranks_without_use[option] == communicator.size()) unused = option;
    }
    if (unused.empty()) return;
    throw std::invalid_argument(fmt::format(
        "PETSc has no use for the option -{}. Check its spelling; it must start with -pressure_ or -viscous_",
        unused));
  }

  Communicator communicator;
  std::string name;
  Kind kind;
  std::string prefix;
  std::string given;
  int local_rows = 0;
  int reductions_per_iteration = 3;
  bool needs_assembly = false;
  bool user_tolerance = false;
  bool options_checked = false;
  LinearSystem* system = nullptr;
  Owned<PetscOptions, PetscOptionsDestroy> options;
  Owned<Mat, MatDestroy> shell, assembled;
  Owned<Vec, VecDestroy> right_side, solution;
  Owned<KSP, KSPDestroy> krylov;
};

LinearSolver::LinearSolver(const Communicator& communicator, const std::string& name, Kind kind,
                           const std::string& options, Scratch& scratch)
    : name_(name), kind_(kind) {
  const std::string inherited = inherited_petsc_options(communicator);
  if (inherited.empty() && options.empty() && kind != Kind::indefinite) {
    own_ = std::make_unique<Krylov>(communicator, scratch);
    return;
  }
  start_petsc();
  handles_ = std::make_unique<Handles>(communicator, name, kind, options);
  Handles& h = *handles_;
  constexpr auto check_input = check<std::invalid_argument>;
  check(PetscOptionsCreate(h.options.renew()));
  check_input(PetscOptionsInsertString(h.options, inherited.c_str()));
  check_input(PetscOptionsInsertString(h.options, options.c_str()));

  const OptionsInForce in_force(h.options);
  h.make_krylov();

  PC preconditioner = nullptr;
  PCType type = nullptr;
  check(KSPGetPC(h.krylov, &preconditioner));
  check(PCGetType(preconditioner, &type));
  h.needs_assembly = std::string_view(type) != PCSHELL && std::string_view(type) != PCNONE;
  if (h.needs_assembly && kind != Kind::symmetric) {
    throw std::invalid_argument(fmt::format(
        "the {} system has no matrix for -{}pc_type {}; leave that option out", name, h.prefix, type));
  }
  h.user_tolerance = h.has_option("-ksp_rtol");
  h.reductions_per_iteration = kind == Kind::symmetric ? 3 : 4;
  // A preconditioner reads its options in the first solve. Without one, only these two are read so late.
  for (const char* late : {"-ksp_converged_reason", "-pc_view"}) h.has_option(late);
  if (!h.needs_assembly) h.refuse_unused_options();
}

LinearSolver::~LinearSolver() = default;

void LinearSolver::resize(int rows) {
  if (own_) return own_->resize(rows);
  Handles& h = *handles_;
  h.local_rows = rows;
  MPI_Comm communicator = h.communicator.handle();
  const auto total = static_cast<PetscInt>(h.communicator.sum(rows));
  const OptionsInForce in_force(h.options);
  // A reset is cheaper, but drops the viewers that options have asked for.
  h.make_krylov();
  check(MatCreateShell(communicator, rows, rows, total, total, &h, h.shell.renew()));
  check(MatShellSetManageScalingShifts(h.shell));
  using Operation = decltype(third_parameter(MatShellSetOperation));
  check(MatShellSetOperation(h.shell, MATOP_MULT,
                             reinterpret_cast<Operation>(reinterpret_cast<void (*)()>(Handles::apply))));
  for (auto* vector : {&h.right_side, &h.solution}) {
    check(h.communicator.size() == 1
              ? VecCreateSeqWithArray(communicator, 1, rows, nullptr, vector->renew())
              : VecCreateMPIWithArray(communicator, 1, rows, total, nullptr, vector->renew()));
  }
  check(KSPSetOperators(h.krylov, h.shell, h.shell));
}

int LinearSolver::solve(LinearSystem& system, double* right_side, double* solution, double reduction,
                        double* residual) {
  if (own_) {
    system.prepare_preconditioner();
    const auto [iterations, failure] =
        kind_ == Kind::symmetric ? own_->conjugate_gradients(system, right_side, solution, reduction)
                                 : own_->bicgstab(system, right_side, residual, solution, reduction);
    if (failure == nullptr) return iterations;
    throw SolverFailure(
        fmt::format("the {} solve did not converge in {} iterations ({})", name_, iterations, failure));
  }
  Handles& h = *handles_;
  const OptionsInForce in_force(h.options);
  h.system = &system;
  if (h.needs_assembly) {
    h.assemble();
  } else {
    system.prepare_preconditioner();
  }
  if (!h.user_tolerance)
    check(KSPSetTolerances(h.krylov, reduction, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  check(VecPlaceArray(h.right_side, right_side));
  check(VecPlaceArray(h.solution, solution));
  check(KSPSolve(h.krylov, h.right_side, h.solution));
  check(VecResetArray(h.right_side));
  check(VecResetArray(h.solution));
  if (h.needs_assembly && !std::exchange(h.options_checked, true)) h.refuse_unused_options();

  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt iterations = 0;
  check(KSPGetConvergedReason(h.krylov, &reason));
  check(KSPGetIterationNumber(h.krylov, &iterations));
  h.communicator.count({.reductions = 1 + h.reductions_per_iteration * iterations});
  if (reason < 0) {
    throw SolverFailure(fmt::format("the {} solve did not converge in {} iterations (PETSc: {})", h.name,
                                    iterations, KSPConvergedReasons[reason]));
  }
  if (kind_ == Kind::matrix_free) {
    system.apply(solution, residual);
    std::transform(right_side, right_side + h.local_rows, residual, residual, std::minus());
  }
  return iterations;
}

}  // namespace velia
