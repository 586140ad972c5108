#pragma once

#include "solver/advection.hpp"
#include "solver/linear_solver.hpp"
#include "solver/mixture.hpp"

namespace velia {

/// The implicit viscous term, div(mu (grad u + grad u^T)), with the hoop stress when axisymmetric.
class Viscosity : private LinearSystem {
 public:
  Viscosity(const Problem& problem, const Communicator& communicator);
  void remesh(const Mesh& mesh);

  /// `rate` is the acceleration from all other causes, on the owned faces. Adds viscosity's, and returns
  /// the number of iterations.
  int add(const Flow& flow, const Mixture& mixture, const Midstep& midstep, FaceField& rate);

 private:
  void find_diagonal();
  void find_stress(const Zone& zone, const VelocityGradient& gradient);
  void find_force(const Zone& zone, const FaceField& velocity);
  void find_trial_force();
  void find_stiff_faces(const FaceField& velocity);
  int solve_stiff_faces();
  void pack(const FaceField& field, double* vector) const;
  void unpack(const double* vector, FaceField& field) const;
  void apply(const double* x, double* y) override;
  void precondition(const double* residual, double* correction) override;

  LinearSolver solver_;
  double accuracy_;
  std::array<Boundary, 4> still_boundaries_;
  const Mesh* mesh_ = nullptr;
  const Mixture* mixture_ = nullptr;
  double step_ = 0;

  VelocityGradient gradient_;
  std::array<CellField, 2> normal_stress_;  // times the metric, as is the shear stress
  VertexField shear_stress_;
  FaceField stiffness_;  // the force on a face per unit of its own velocity
  FaceField hoop_;       // the hoop stress's part of that
  FaceField inverse_diagonal_;
  FaceField force_;
  FaceField change_;  // of the acceleration
  FaceField trial_;

  Field<Face, char> is_stiff_;
  Zone stiff_;
  int rows_ = -1;
  std::vector<double> right_side_;
  std::vector<double> solution_;
};

}  // namespace velia
