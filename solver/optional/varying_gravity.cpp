// Gravity that changes in time. The potential energy stays that of the problem's steady gravity, and the rest
// does the work
//
//   dW/dt = -(gravity - steady gravity) (integral of (density - ambient density) v)
#include <cmath>

#include "physics/flow/formula.hpp"
#include "solver/algebra/solver_failure.hpp"
#include "solver/optional/optional_terms.hpp"

namespace velia {
namespace {

class GravityTerm : public Term {
 public:
  GravityTerm(Flow& flow, const std::string& formula) : flow_(flow), gravity_(formula) { follow(); }
  std::string_view task() const override { return "tension"; }

  // The density of the step's middle is the mean of those at its ends.
  void before_transport() override { momentum_before_ = excess_momentum(); }
  void after_transport() override {
    const double momentum = flow_.mesh.communicator().sum(momentum_before_ + excess_momentum()) / 2;
    const double extra = gravity_({}, flow_.time + flow_.step / 2) - flow_.problem.gravity;
    flow_.accounts[Account::gravity_work] -= flow_.step * extra * flow_.mesh.grid().turn() * momentum;
  }

  void before_forces(double /*step*/) override { follow(); }
  void restore(const Snapshot& /*snapshot*/) override { follow(); }

 private:
  void follow() {
    flow_.gravity = gravity_({}, flow_.time);
    if (!std::isfinite(flow_.gravity))
      throw SolverFailure("domain.gravity is not finite; guard it with \"condition ? value : 0\"");
  }

  /// The pressure solve's residual gives a deep liquid a momentum that lifts none of it, and a small wave's
  /// work would drown in that. This cancels it, since v + (y - datum) div u = div((y - datum) u).
  double moment_of_divergence(const CellField& fraction) const {
    const Mesh& mesh = flow_.mesh;
    double moment = 0;
    for (const Cell cell : mesh.cells.owned) {
      if (fraction[cell] == 0 || !flow_.cut.is_whole(cell)) continue;
      double outflow = 0;
      for (const Side side : {west, east, south, north}) {
        const Face face = mesh.cells.face[side][cell];
        outflow += outward(side) * flow_.open_area(face) * flow_.velocity[face];
      }
      moment += fraction[cell] * (mesh.centre(cell).y - flow_.datum) * outflow;
    }
    return moment;
  }

  /// This rank's part, along y. The root has the solid's.
  double excess_momentum() const {
    const Problem& problem = flow_.problem;
    const auto& faces = flow_.mesh.faces;
    double momentum = 0;
    for (std::size_t k = 0; k < flow_.fractions.size(); ++k) {
      const CellField& fraction = flow_.fractions[k];
      momentum += problem.excess_density(k) * total(faces.owned_along[1], [&](Face f) {
                    const double share = (fraction[faces.minus[f]] + fraction[faces.plus[f]]) / 2;
                    return share * flow_.open_area(f) * faces.distance[f] * flow_.velocity[f];
                  });
      momentum += problem.excess_density(k) * moment_of_divergence(fraction);
    }
    if (problem.solid && flow_.mesh.communicator().is_root()) {
      const double density = problem.solid->is_free() ? problem.solid->density : 0;
      momentum += (density - problem.ambient.density) * flow_.cut.extent.volume * flow_.solid.velocity;
    }
    return momentum;
  }

  Flow& flow_;
  Formula gravity_;
  double momentum_before_ = 0;
};

}  // namespace

void add_varying_gravity(Flow& flow, CoreTerms& /*core*/, TermList& terms) {
  if (const auto& gravity = flow.problem.varying_gravity)
    terms.push_back(std::make_unique<GravityTerm>(flow, gravity->formula));
}

}  // namespace velia
