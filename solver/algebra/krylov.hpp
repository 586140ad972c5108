#pragma once

#include <span>

#include "mesh/field.hpp"
#include "solver/algebra/linear_solver.hpp"

namespace velia {

/// The two default Krylov methods. They take a few iterations a solve, in which PETSc's separate passes over
/// the vectors would cost as much as the matrix. Both start from a zero guess.
class Krylov {
 public:
  struct Result {
    int iterations;
    const char* failure;  ///< null after convergence
  };
  static constexpr int most_iterations = 500;

  explicit Krylov(const Communicator& communicator) : communicator_(communicator) {}
  void resize(int rows) { rows_ = rows; }

  Result conjugate_gradients(LinearSystem& system, const double* right_side, double* solution,
                             double reduction);
  /// Without a preconditioner.
  Result bicgstab(LinearSystem& system, const double* right_side, double* solution, double reduction);
  /// That of the last solve.
  std::span<const double> residual() const { return {vectors_.data(), static_cast<std::size_t>(rows_)}; }

 private:
  /// One after another.
  double* make_vectors(int count);
  double dot(const double* a, const double* b) const;

  Communicator communicator_;
  int rows_ = 0;
  Field<int> vectors_;
};

}  // namespace velia
