#include "postprocess/measure/wetting.hpp"

#include <algorithm>
#include <cmath>

#include "postprocess/measure/interface_area.hpp"

namespace velia {
namespace {

void add_contact_point(const FractionView& fraction, const BoundaryFace& wall, Wetting& wetting) {
  const Mesh& mesh = fraction.mesh();
  const int axis = wall.side / 2;
  for (const Vec2 end : fraction.segment(wall.cell)) {
    if (std::abs(end[axis] - mesh.centre(wall.face)[axis]) < wisp * mesh.cells.size[wall.cell])
      wetting.contact_points.emplace_back(wall.cell, end);
  }
}

}  // namespace

// The first row's fractions give the wetted area half a cell above the wall. From there each contact line
// goes on at its angle. The fractions' changes along the wall count those lines, and vary smoothly as they
// form and vanish.
Wetting measure_wetting(const FractionView& fraction) {
  const Mesh& mesh = fraction.mesh();
  Wetting wetting;
  if (!fraction.has_contact_angles()) return wetting;
  for (const auto [face, cell, side] : mesh.boundary) {
    if (!fraction.has_contact_angle(side) || !mesh.cells.owned.contains(cell)) continue;
    double lines = 0;
    for (const int end : {0, 1}) {
      const Face next = mesh.cells.face[2 * (1 - side / 2) + end][cell];
      const double low = fraction[mesh.faces.minus[next]];
      const double high = fraction[mesh.faces.plus[next]];
      lines += std::abs(high - low) / 2;
      if ((low > 0.5) != (high > 0.5) && !fraction.rides_on(side)) wetting.has_contact_line[side] = true;
    }
    // Traces that a receding line has left on the wall do not count.
    if (lines > 0.05 && is_mixed(fraction[cell], 0.002))
      add_contact_point(fraction, {face, cell, side}, wetting);
    constexpr double least_sine = 0.2;  // a thinner wedge is not resolved
    const double cosine = std::cos(fraction.contact_angle(side));
    const double overhang = lines * cosine / std::max(std::sin(fraction.contact_angle(side)), least_sine) / 2;
    wetting.adhesion += cosine * (fraction[cell] + overhang) * mesh.faces.area[face];
    wetting.hidden_area += std::abs(overhang) * area_per_projection(cosine * cosine) * mesh.faces.area[face];
  }
  return wetting;
}

}  // namespace velia
