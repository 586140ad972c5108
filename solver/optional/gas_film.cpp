// The life of the gas film on the axis: it forms, follows the mesh's own, and ends when its banks part or it
// breaks. Its equations are in physics/film/, and its view of the mesh in solver/film/. Every rank solves the
// same film.
#include <fmt/core.h>

#include <algorithm>

#include "solver/film/film_report.hpp"
#include "solver/film/film_survey.hpp"
#include "solver/film/film_warnings.hpp"
#include "solver/film/joining.hpp"
#include "solver/film/mesh_friction.hpp"
#include "solver/optional/optional_terms.hpp"

namespace velia {
namespace {

constexpr auto stored_film_numbers =
    std::to_array<std::pair<const char*, double GasFilm::*>>({{"film_on_axis", &GasFilm::on_axis},
                                                              {"film_least_ever", &GasFilm::least_ever},
                                                              {"film_broke_at", &GasFilm::broke_at},
                                                              {"film_joined_at", &GasFilm::joined_at},
                                                              {"film_impulse", &GasFilm::impulse},
                                                              {"film_axis_moment", &GasFilm::axis_moment}});

class GasFilmTerm : public Term {
 public:
  GasFilmTerm(Flow& flow, const MixedViscosity& viscosity, FilmModel model)
      : flow_(flow), viscosity_(viscosity), posed_(flow.problem), model_(model) {
    flow.film.received.assign(flow.fractions.size(), 0);
  }
  std::string_view task() const override { return "gas film"; }

  void remesh() override { paint(); }
  bool reads_fine_pressure() const override { return film_.has_value(); }

  void after_transport() override {
    if (stage_ == Stage::joining) join();
    paint();
    // Tracers whose film has ended go on pressing on each other, which is known.
    if (stage_ == Stage::apart || film_ || std::ranges::min(parties_) < 0) look_for_other_films(flow_);
  }

  void after_velocity(double /*step*/) override {
    const std::vector<AxisGap> gaps = find_axis_gaps(flow_);
    if (film_) follow(*film_);
    if (film_ && std::ranges::any_of(gaps, [&](const AxisGap& gap) { return needs_it_more(gap); }))
      end(Stage::apart);
    if (!film_) watch(gaps);
    if (film_ && std::ranges::count(parties_, Party::solid) > 0 && others_wet_solid(flow_, parties_))
      warn_of_dry_solid(flow_);
    if (std::ranges::any_of(gaps, [&](const AxisGap& gap) { return is_second_film(gap); }))
      warn_of_other_film(flow_);
  }

  void store(Snapshot& snapshot) const override {
    for (const auto& [key, member] : stored_film_numbers) snapshot.scalars[key] = flow_.film.*member;
    snapshot.lists["film_received"] = flow_.film.received;
    snapshot.lists["film_stage"] = {static_cast<double>(stage_), 1.0 * parties_[0], 1.0 * parties_[1],
                                    cell()};
    FilmLine line = line_;
    std::optional<Lubrication> film = film_;
    each_list(line, film, [&](const std::string& name, Along& list) { snapshot.lists[name] = list; });
  }

  void restore(const Snapshot& snapshot) override {
    const auto list = [&](const std::string& name, std::size_t least_size = 0) {
      const auto found = snapshot.lists.find(name);
      if (found == snapshot.lists.end() || found->second.size() < least_size)
        throw std::invalid_argument("the stored state has no " + name);
      return found->second;
    };
    for (const auto& [key, member] : stored_film_numbers) flow_.film.*member = snapshot.number(key);
    flow_.film.received = list("film_received", flow_.fractions.size());
    const Along stage = list("film_stage", 4);
    stage_ = static_cast<Stage>(stage[0]);
    parties_ = {static_cast<int>(stage[1]), static_cast<int>(stage[2])};
    if (std::ranges::max(parties_) >= std::ssize(flow_.fractions))
      throw std::invalid_argument("the stored film is not that of this case");
    if (stage_ == Stage::holding) {
      if (stage[3] != cell())
        throw std::invalid_argument(
            "mesh.max_level cannot change while film.model holds a film; start a new run");
      film_.emplace(film_materials(flow_.problem, parties_));
      keep_dry();
    }
    each_list(line_, film_, [&](const std::string& name, Along& values) { values = list(name); });
  }

 private:
  enum class Stage { apart, holding, joining, broken, unfollowed };

  double cell() const { return flow_.problem.finest_cell(); }

  template <class Visit>
  static void each_list(FilmLine& line, std::optional<Lubrication>& film, Visit visit) {
    visit("film_x", line.x);
    visit("film_y", line.y);
    for (const int bank : {0, 1}) visit(fmt::format("film_offset_{}", bank), line.offset[bank]);
    if (film) film->each_list([&](const std::string& name, Along& list) { visit("film_" + name, list); });
  }

  bool is_second_film(const AxisGap& gap) const {
    return film_ && gap.parties != parties_ && gap.width() > cell() && gap.width() < 2 * cell();
  }

  // Banks that touch from the start have no film.
  bool may_form(const AxisGap& gap) const {
    return gap.width() > cell() && gap.width() < (resolved_gap - 1) * cell() && !is_wetted(flow_, gap);
  }

  /// A film that the mesh still resolves gives way to a narrower one.
  bool needs_it_more(const AxisGap& gap) const {
    return gap.parties != parties_ && flow_.film.least > 2 * cell() &&
           gap.width() < flow_.film.least - cell() && may_form(gap);
  }

  // Banks whose film has broken get none until they part.
  void watch(const std::vector<AxisGap>& gaps) {
    const auto is_spent = [&](const AxisGap& gap) {
      return stage_ != Stage::apart && gap.parties == parties_ && gap.width() < resolved_gap * cell();
    };
    if (stage_ != Stage::joining && std::ranges::none_of(gaps, is_spent)) stage_ = Stage::apart;
    const bool touch = stage_ == Stage::joining || stage_ == Stage::broken;
    flow_.film.on_axis = flow_.film.least = touch ? 0 : unlimited;
    if (stage_ == Stage::joining) return;
    const AxisGap* narrowest = nullptr;
    for (const AxisGap& gap : gaps) {
      if (is_spent(gap) || gap.width() <= cell()) continue;
      if (stage_ == Stage::apart) flow_.film.on_axis = std::min(flow_.film.on_axis, gap.width());
      if ((narrowest == nullptr || gap.width() < narrowest->width()) && may_form(gap)) narrowest = &gap;
    }
    if (narrowest != nullptr) form(*narrowest);
  }

  void form(const AxisGap& gap) {
    const FilmMaterials materials = film_materials(flow_.problem, gap.parties);
    line_ = first_line(gap, materials);
    std::optional<OuterFlow> outer;
    for (int settled = 0, longest = 0; settled < 3; ++settled) {
      outer = survey_film(flow_, viscosity_, gap.parties, unlimited, line_);
      if (!outer) return;
      if (line_.size() > longest) settled = 0;
      longest = std::max(longest, line_.size());
    }
    if (!outer || std::ranges::min(outer->gap) <= 0) return;
    parties_ = gap.parties;
    stage_ = Stage::holding;
    film_.emplace(materials).start(std::move(*outer));
    keep_dry();
    warn_of_new_film(materials, line_, flow_);
    report_film(*film_, line_, 0, flow_);
  }

  void follow(Lubrication& film) {
    const double elapsed = flow_.time - film.time();
    std::optional<OuterFlow> outer = survey_film(flow_, viscosity_, parties_, elapsed, line_);
    if (!outer) return lose("its banks have too few cells");
    if (std::ranges::min(outer->gap) > resolved_gap * cell()) return end(Stage::apart);
    warn_of_speed(film, *outer, flow_);
    const Lubrication::Fate fate = film.advance(std::move(*outer));
    if (fate == Lubrication::Fate::lost) return lose("no step was short enough for it");
    // Beyond its length the film has only a margin, in which nothing that happens is to be believed.
    if (fate == Lubrication::Fate::broke && film.thinnest_place() > film.length())
      return lose("its edge is too steep");
    warn_of_sharp_edge(film, flow_);
    warn_of_near_break(film, flow_);
    report_film(film, line_, elapsed, flow_);
    warn_of_compression(film, flow_);
    if (fate == Lubrication::Fate::broke) rupture(film.time());
  }

  void lose(std::string_view cause) {
    if (flow_.film.least < 2 * cell()) {
      flow_.warn(
          fmt::format("the gas film could not be followed, as {}, so it may be thinner than is reported, or "
                      "break unseen; raise mesh.max_level",
                      cause));
    }
    end(flow_.film.least < 2 * cell() ? Stage::unfollowed : Stage::apart);
  }

  void rupture(double time) {
    flow_.film.broke_at = std::min(flow_.film.broke_at, time);
    flow_.film.least_ever = 0;
    const auto& tracers = flow_.problem.tracers;
    const bool are_liquids = std::ranges::min(parties_) >= 0;
    const bool may_join = are_liquids && are_one_liquid(tracers[parties_[0]], tracers[parties_[1]]);
    if (are_liquids && !may_join) {
      flow_.warn(
          fmt::format(R"(the gas film between "{}" and "{}" broke, so they would touch; as they are not one )"
                      "liquid, they go on apart with the mesh's film",
                      tracers[parties_[0]].name, tracers[parties_[1]].name));
    }
    end(may_join && model_.merge ? Stage::joining : Stage::broken);
  }

  void end(Stage next) {
    stage_ = next;
    film_.reset();
    flow_.film.profile.clear();
    flow_.film.rider.reset();
    flow_.problem.tracers = posed_.tracers;
    flow_.problem.solid = posed_.solid;
  }

  void join() {
    const auto inside = [&](int bank) {
      return line_.point(0) + Vec2{0, line_.offset[bank][0] + outward(bank) * 2 * cell()};
    };
    join_bodies(flow_, parties_, {inside(0), inside(1)});
    flow_.film.joined_at = std::min(flow_.film.joined_at, flow_.time);
    stage_ = Stage::apart;
  }

  /// While the film holds, the liquid does not wet what it rides on.
  void keep_dry() {
    for (const int bank : {0, 1}) {
      if (parties_[bank] == Party::wall) {
        const GasFilm::Rider rider{static_cast<std::size_t>(parties_[1 - bank]), south + bank};
        flow_.film.rider = rider;
        flow_.problem.tracers[rider.tracer].contact_angles[rider.side] = 2 * right_angle;
      }
      if (auto& solid = flow_.problem.solid; solid && parties_[bank] == Party::solid)
        solid->contact_angle = 2 * right_angle;
    }
  }

  void paint() {
    if (film_) return MeshFriction(*film_).paint(line_, flow_);
    flow_.film.kept = flow_.film.added = {};
  }

  Flow& flow_;
  const MixedViscosity& viscosity_;
  Problem posed_;  // with the case's own contact angles
  FilmModel model_;
  Stage stage_ = Stage::apart;
  std::array<int, 2> parties_{};
  FilmLine line_;
  std::optional<Lubrication> film_;
};

}  // namespace

void add_gas_film(Flow& flow, CoreTerms& core, TermList& terms) {
  if (flow.problem.film)
    terms.push_back(std::make_unique<GasFilmTerm>(flow, core.mixture.viscosity, *flow.problem.film));
}

}  // namespace velia
