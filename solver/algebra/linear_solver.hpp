#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "support/communicator.hpp"

namespace velia {

class Krylov;
class Scratch;

/// This rank's rows of a matrix.
class LinearSystem {
 public:
  /// Rows and columns count from the first rank's first row.
  struct Entry {
    int row;
    int column;
    double value;
  };

  virtual ~LinearSystem() = default;
  virtual void apply(const double* x, double* y) = 0;
  /// Brings the built-in preconditioner up to date with the matrix.
  virtual void prepare_preconditioner() {}
  /// Only a symmetric system has one.
  virtual void precondition(const double* /*residual*/, double* /*correction*/) {}
  /// Only PETSc's own preconditioners need the entries. Repeated ones add up.
  virtual std::vector<Entry> entries(int /*first_row*/) { return {}; }
};

/// A Krylov solver. Given any options it is PETSc's, and they stand behind the prefix "<name>_".
class LinearSolver {
 public:
  enum class Kind {
    symmetric,    ///< conjugate gradients; can be assembled
    matrix_free,  ///< BiCGStab on a system that is already scaled by its diagonal
    indefinite,   ///< PETSc's GMRES on one that is already preconditioned
  };

  /// Throws std::invalid_argument for options that PETSc refuses.
  LinearSolver(const Communicator& communicator, const std::string& name, Kind kind,
               const std::string& options, Scratch& scratch);
  ~LinearSolver();

  /// Collective. Call it whenever any rank's count of rows may have changed.
  void resize(int rows);

  /// Solves from a zero guess until the residual has fallen by `reduction`, unless the user's options set a
  /// tolerance. Returns the number of iterations, or throws SolverFailure. A `matrix_free` solve leaves that
  /// residual in `residual`. The others take none, and may spoil their right side.
  int solve(LinearSystem& system, double* right_side, double* solution, double reduction,
            double* residual = nullptr);

 private:
  struct Handles;
  std::string name_;
  Kind kind_;
  std::unique_ptr<Krylov> own_;  // either this or the handles
  std::unique_ptr<Handles> handles_;
};

}  // namespace velia
