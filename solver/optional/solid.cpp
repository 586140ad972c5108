// A rigid solid's part in a step. Its methods are in solver/solid/.
#include "solver/optional/optional_terms.hpp"
#include "solver/solid/extension.hpp"
#include "solver/solid/slivers.hpp"
#include "solver/solid/swept_faces.hpp"

namespace velia {
namespace {

constexpr auto stored_numbers = std::to_array<std::pair<const char*, double SolidState::*>>(
    {{"solid_shift", &SolidState::shift},
     {"solid_shift_ahead", &SolidState::shift_ahead},
     {"solid_velocity", &SolidState::velocity},
     {"solid_acceleration", &SolidState::acceleration},
     {"solid_force", &SolidState::force},
     {"solid_meshed_at", &SolidState::meshed_at}});

class SolidTerm : public Term {
 public:
  SolidTerm(Flow& flow, CoreTerms& core, RigidMotion& motion) : flow_(flow), core_(core), motion_(motion) {}
  std::string_view task() const override { return "solid"; }

  void start() override {
    RigidMotion::look_ahead(flow_);
    swept_.note_apertures(flow_);
    motion_.find_displacements(flow_);
  }

  void after_transport() override {
    swept_.note_apertures(flow_);
    motion_.move(flow_);
    motion_.find_displacements(flow_);
    for (std::size_t k = 0; k < flow_.fractions.size(); ++k) {
      drag_through_slivers(flow_, k);
      flow_.mesh.cell_halo.exchange_fields(flow_.fractions[k]);
      extend_into_solid(flow_, flow_.fractions[k]);
    }
  }

  void before_forces(double /*step*/) override {
    find_wall_faces(flow_, core_.mixture, core_.wall_faces);
    swept_.adjust_velocities(flow_, core_.wall_faces);
    core_.wall_shear.update(flow_, core_.mixture, core_.wall_faces);
  }

  void before_solve(Solve kind, double step) override {
    const double pull = core_.tension.pull_on_solid();
    switch (kind) {
      case Solve::provisional:  // the stiff faces keep their last acceleration in it, and may hold the solid
        return motion_.coast(flow_, step);
      case Solve::final:
        return motion_.predict(flow_, core_.viscosity.friction() + pull, step);
      case Solve::creeping:  // it finds the friction itself
        return motion_.predict(flow_, pull, step);
      case Solve::cleaning:
        motion_.find_displacements(flow_);
        return motion_.hold(flow_);
    }
  }

  void after_pressure(CellField& pressure) override { extend_into_solid(flow_, pressure); }
  void after_velocity(double step) override { motion_.finish(flow_, step); }
  void after_projection() override { extend_motion_into_solid(flow_); }
  bool feels_pressure() const override { return true; }

  void store(Snapshot& snapshot) const override {
    for (const auto& [key, member] : stored_numbers) snapshot.scalars[key] = flow_.solid.*member;
  }
  void restore(const Snapshot& snapshot) override {
    for (const auto& [key, member] : stored_numbers) flow_.solid.*member = snapshot.number(key);
  }

 private:
  Flow& flow_;
  CoreTerms& core_;
  RigidMotion& motion_;
  SweptFaces swept_;
};

}  // namespace

void add_solid(Flow& flow, CoreTerms& core, TermList& terms) {
  if (core.solid_motion) terms.push_back(std::make_unique<SolidTerm>(flow, core, *core.solid_motion));
}

}  // namespace velia
