// A liquid bank is a half-space. With L minus the Laplacian along the film, its retreat d obeys
//
//   density L^(-1/2) (d_tt + 2 nu L d_t) + tension L d = pressure - attraction - the mesh's pressure
//
// which is exact for waves that inertia, viscosity or tension rules. L^(-1/2) is a sum over poles of
// weight / (L + pole^2), and each pole has an unknown of its own. So the system is block tridiagonal, and
// only Reynolds's equation joins an unknown to others than its like in the neighbouring volumes.
#include "physics/film/film_system.hpp"

#include <utility>

#include "physics/film/depth_poles.hpp"

namespace velia {
namespace {

constexpr int poles_a_bank = 4;

template <int size>
using Row = std::array<double, size>;

/// A volume's equations. The last unknown is the pressure, and the last equation is Reynolds's.
template <int size>
struct FilmBlock {
  std::array<Row<size>, size> own{};
  std::array<Row<size>, 2> like{};  ///< the inner and the outer volume: their diagonals
  std::array<Row<size>, 2> last{};  ///< and their last rows
  Row<size> right{};

  /// Gauss and Jordan's elimination. The banks' rows come first and are definite, so it needs no pivots.
  void invert() {
    for (int k = 0; k < size; ++k) {
      const double inverse = 1 / std::exchange(own[k][k], 1);
      Row<size> pivot = own[k];
      for (double& entry : pivot) entry *= inverse;
      for (Row<size>& row : own) {
        const double factor = std::exchange(row[k], 0);
#pragma omp simd
        for (int j = 0; j < size; ++j) row[j] -= factor * pivot[j];
      }
      own[k] = pivot;
    }
  }

  Row<size> own_times(const Row<size>& vector) const {
    Row<size> product{};
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) product[i] += own[i][j] * vector[j];
    }
    return product;
  }

  void subtract_neighbour(int which, const Row<size>& values) {
    for (int i = 0; i < size; ++i) {
      right[i] -= like[which][i] * values[i];
      right[size - 1] -= last[which][i] * values[i];
    }
  }

  /// `inner` has been inverted.
  void eliminate(const FilmBlock& inner) {
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        const double passed = inner.own[i][j] * inner.like[1][j] + inner.own[i][size - 1] * inner.last[1][j];
        own[i][j] -= like[0][i] * passed;
        own[size - 1][j] -= last[0][i] * passed;
      }
    }
    subtract_neighbour(0, inner.own_times(inner.right));
  }
};

/// L in one volume: the weights of the differences to the inner and the outer one.
struct Bending {
  Bending(const FilmSystem& system, int n) : at(n) {
    const auto& [grid, outer] = std::pair<const FilmGrid&, const OuterFlow&>(system.grid, system.outer);
    const double per_area = 1 / (outer.centre_radius[n] * grid.width(n));
    if (n > 0) weight[0] = outer.radius[n - 1] / grid.span(n - 1) * per_area;
    if (n + 1 < grid.size()) weight[1] = outer.radius[n] / grid.span(n) * per_area;
  }

  double of(const Along& values) const {
    return (weight[0] > 0 ? weight[0] * (values[at] - values[at - 1]) : 0) +
           (weight[1] > 0 ? weight[1] * (values[at] - values[at + 1]) : 0);
  }

  template <int size>
  void add_to(FilmBlock<size>& block, int unknown, double factor) const {
    block.own[unknown][unknown] += factor * (weight[0] + weight[1]);
    for (const int which : {0, 1}) block.like[which][unknown] = -factor * weight[which];
  }

  int at;
  std::array<double, 2> weight{};
};

template <int liquids>
class Assembly {
 public:
  static constexpr int size = liquids * (poles_a_bank + 1) + 1;
  static constexpr int pressure = size - 1;
  static constexpr int moved(int liquid) { return liquids * poles_a_bank + liquid; }

  explicit Assembly(FilmSystem& system)
      : system_(system), poles_(system.materials.cell), unmoved_(system.outer.gap) {
    for (int bank = 0, liquid = 0; bank < 2; ++bank) {
      if (!system.materials.banks[bank].is_liquid()) continue;
      banks_[liquid++] = bank;
      for (std::size_t n = 0; n < unmoved_.size(); ++n) unmoved_[n] += system.shift[bank][n];
    }
  }

  Along solve() {
    const int count = system_.grid.size();
    std::vector<FilmBlock<size>> blocks(count);
    for (int n = 0; n < count; ++n) {
      for (int liquid = 0; liquid < liquids; ++liquid) add_bank(n, liquid, blocks[n]);
      add_reynolds(n, blocks[n]);
      if (n > 0) blocks[n].eliminate(blocks[n - 1]);
      blocks[n].invert();
    }
    Along pressures(count);
    Row<size> found{};
    for (int n = count - 1; n >= 0; --n) {
      blocks[n].subtract_neighbour(1, found);
      found = blocks[n].own_times(blocks[n].right);
      pressures[n] = found[pressure];
      for (int liquid = 0; liquid < liquids; ++liquid) {
        system_.shift[banks_[liquid]][n] += found[moved(liquid)];
        system_.rate[banks_[liquid]][n] = found[moved(liquid)] / system_.step;
      }
    }
    return pressures;
  }

 private:
  // The first pole stands for the body's own size, which also damps the film's motion as a whole.
  void add_bank(int n, int liquid, FilmBlock<size>& block) const {
    const int bank = banks_[liquid];
    const auto [density, viscosity, tension] = system_.materials.banks[bank];
    const Bending bending(system_, n);
    const int row = moved(liquid);
    const double step = system_.step;
    const double drag = 2 * viscosity / step;
    const double mass = density / (step * step) + drag * poles_.pole[0] * poles_.pole[0];
    const double momentum = density * system_.rate[bank][n] / step;
    for (int k = 0; k < poles_a_bank; ++k) {
      const int pole = liquid * poles_a_bank + k;
      const double squared = poles_.pole[k] * poles_.pole[k];
      block.own[pole][pole] = squared;
      bending.add_to(block, pole, 1);
      block.own[pole][row] = drag * squared - mass;
      block.right[pole] = -momentum;
      block.own[row][pole] = poles_.weight[k];
      block.own[row][row] += poles_.weight[k] * drag;
    }
    block.own[row][row] += poles_.rest * mass;
    bending.add_to(block, row, tension + poles_.rest * drag);
    // Capillary waves leave by the grid's end. Were they to come back, the film would ring on its own edge.
    // This is the tension over the speed of a wave whose wavenumber is one over the film's length.
    if (n + 1 == system_.grid.size())
      block.own[row][row] +=
          std::sqrt(density * tension * system_.grid.ends[n]) / (step * system_.grid.width(n));
    block.own[row][pressure] = -1;
    const double guess = system_.guess[n];
    const double attraction = system_.materials.attraction(guess);
    const double softening = 3 * attraction / guess;
    for (int other = 0; other < liquids; ++other) block.own[row][moved(other)] -= softening;
    block.right[row] = poles_.rest * momentum - tension * bending.of(system_.shift[bank]) -
                       system_.outer.pressure[n] - attraction + softening * (unmoved_[n] - guess);
  }

  // area h - volume + step (outer flux - inner flux) = 0
  void add_reynolds(int n, FilmBlock<size>& block) const {
    const int count = system_.grid.size();
    const double area = system_.outer.centre_radius[n] * system_.grid.width(n);
    double& right = block.right[pressure] = system_.volume[n];
    const auto add = [&](int volume, double by_thickness, double by_pressure) {
      if (volume == count) {
        right -= by_pressure * system_.outer.outside_pressure;
        return;
      }
      Row<size>& row = volume == n ? block.own[pressure] : block.last[volume > n ? 1 : 0];
      for (int liquid = 0; liquid < liquids; ++liquid) row[moved(liquid)] += by_thickness;
      row[pressure] += by_pressure;
      right -= by_thickness * unmoved_[volume];
    };
    add(n, area, 0);
    for (int end = std::max(n - 1, 0); end <= n; ++end) {
      const FilmSystem::Flux& flux = system_.fluxes[end];
      const double factor = (end == n ? 1 : -1) * system_.step * system_.outer.radius[end];
      right -= factor * flux.fixed;
      add(end, factor * flux.by_thickness[0], factor * flux.conductance);
      add(end + 1, factor * flux.by_thickness[1], -factor * flux.conductance);
    }
  }

  FilmSystem& system_;
  DepthPoles<poles_a_bank> poles_;
  Along unmoved_;  // the thickness if the banks did not move
  std::array<int, 2> banks_{};
};

}  // namespace

Along FilmSystem::solve() {
  const auto liquids = std::ranges::count_if(materials.banks, &FilmBank::is_liquid);
  return liquids == 2 ? Assembly<2>(*this).solve() : Assembly<1>(*this).solve();
}

}  // namespace velia
