#include "app/case/impact_limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace velia {
namespace {

/// Where tension alone resists the impact's pressure, deformation = this x Weber / tension ratio.
constexpr double compliance = 0.25;

double round_up_to_two_digits(double value) {
  const double unit = std::pow(10, std::max(0.0, std::floor(std::log10(value)) - 1));
  return std::ceil(value / unit) * unit;
}

}  // namespace

// No real pair of liquids has ten times the tension, and few have both more tension and far more viscosity.
bool is_pseudo_solid(const Impact& impact) {
  if (impact.rigid) return false;
  return impact.tension_ratio >= 10 || (impact.tension_ratio > 1 && impact.viscosity_ratio >= 10);
}

// Tension and viscosity resist side by side. Both factors are fitted to runs.
double rough_deformation(const Impact& impact) {
  const double by_tension = impact.tension_ratio / (compliance * impact.weber());
  const double by_viscosity = 24 * impact.viscosity_ratio / impact.reynolds();
  return 1 / (by_tension + by_viscosity);
}

// A stiffer sphere yields too quickly for viscosity to help. The second term covers loads other than the
// impact's pressure, such as the sphere's weight.
std::string stiffer_sphere_remedy(const Impact& impact, double deformation) {
  const double ratio =
      std::max(compliance * impact.weber(), impact.tension_ratio * deformation) / (largest_deformation / 2);
  return fmt::format(
      "at a Weber number of {:.3g}, set sphere.rigid = true, or raise sphere.tension_ratio to {:g} or more",
      impact.weber(), round_up_to_two_digits(ratio));
}

// The kinetic energy goes into a spring whose stiffness is of the order of the bath's tension.
double rough_depth(const Impact& impact) {
  constexpr double cavity_closes = 4;
  return impact.radius * std::min(std::sqrt(impact.density_ratio() * impact.weber()), cavity_closes);
}

std::string deeper_bath_remedy(const Impact& impact) {
  const Impact usual;
  const double depth = std::round(std::max(usual.depth / usual.radius, 2 * impact.depth / impact.radius));
  const double size = std::ceil(depth + (impact.size - impact.depth) / impact.radius - 1e-9);
  const bool fits = impact.size >= (depth + 5) * impact.radius + impact.start_height();
  return fmt::format("raise domain.depth to \"{} R\"{}", depth,
                     fits ? "" : fmt::format(" and domain.size to \"{} R\"", size));
}

}  // namespace velia
