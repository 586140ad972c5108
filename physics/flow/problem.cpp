#include "physics/flow/problem.hpp"

#include <algorithm>

namespace velia {

double Problem::smallest_body() const {
  double radius = std::min(domain.size.x, domain.size.y) / 4;
  const auto include = [&](const std::vector<Shape>& shapes) {
    for (const Shape& shape : shapes) {
      if (const auto* spheroid = std::get_if<Spheroid>(&shape))
        radius = std::min({radius, spheroid->semi_axes.x, spheroid->semi_axes.y});
    }
  };
  for (const Tracer& tracer : tracers) include(tracer.shapes);
  if (solid) include(solid->shapes);
  return radius;
}

}  // namespace velia
