#pragma once

#include "physics/film/film_grid.hpp"

namespace velia {

/// Takes the mesh's own scale out of values at a film's stations, by penalised least squares. With L minus
/// the Laplacian of a disc it is the filter 1 / (1 + reach^6 L^3), which keeps a paraboloid. So it also
/// continues the values where they have no weight.
class Smoothing {
 public:
  /// Each weight is from 0 to 1, and at least two are positive. The reach is in cells.
  Smoothing(const Along& weights, double reach);
  Along operator()(Along values, Parity parity = Parity::even) const;

 private:
  Along weights_;
  std::vector<std::array<double, 4>> factor_;  // Cholesky's, by row, from the diagonal leftwards
};

}  // namespace velia
