#pragma once

#include <array>
#include <span>
#include <vector>

#include "solver/algebra/laplacian.hpp"

namespace velia {

/// The two halves of a V-cycle on one graph: a red-black Gauss-Seidel sweep before the coarse correction, and
/// the reverse sweep after it. Ghosts keep their values through a sweep.
class Smoother {
 public:
  /// `squares` and `parent`, their nodes in the coarse graph, are by node. The graphs must outlive this.
  Smoother(const Laplacian& graph, std::span<const Square> squares, const Laplacian& coarse,
           std::span<const int> parent);

  /// Call when the graph's weights have changed.
  void update();
  /// Sweeps from zero, and sums the residual by parent. Collective, as is the next.
  void descend(const double* right_side, std::span<double> coarse_right_side);
  void ascend(const double* coarse_solution, double* solution);

 private:
  static constexpr int lanes = 4;
  template <class Value>
  using Lanes = std::array<Value, lanes>;
  using Counts = std::array<int, 2>;  ///< of a node's links to earlier rows, and to later ones

  /// One link of each row of a slice. Rows with fewer are padded with the graph's spare link.
  struct Slot {
    Lanes<int> other;  ///< the row at its far end
    /// Its weight over the diagonal. Single precision is plenty, since it only shapes a preconditioner.
    Lanes<float> pull;
  };
  /// Rows that are not linked to each other, so that vector instructions can sweep them together. Its slots
  /// lead to earlier rows from `first` on, and to later rows and ghosts from `middle` on.
  struct Slice {
    int first, middle, last;
  };

  int number_rows(std::span<const int> wave, int waves, std::span<const Counts> counts);
  void list_slots(std::span<Counts> counts);
  Lanes<double> pulled(Lanes<double> sum, int first_slot, int last_slot) const;

  const Laplacian& graph_;
  const Laplacian& coarse_;
  std::vector<int> row_;            // by node; the ghosts' come after the slices
  std::vector<int> node_, parent_;  // by row; one that only fills its slice up has node 0 and no links
  std::vector<double> value_;       // by row
  std::vector<Lanes<double>> inverse_diagonal_, own_part_;  // by slice
  std::vector<Slice> slices_;
  std::vector<Slot> slots_;
  std::vector<Lanes<int>> links_;  // by slot
  Halo halo_;                      // of rows
};

}  // namespace velia
