#pragma once

#include <utility>
#include <vector>

#include "mesh/grid.hpp"
#include "mesh/halo.hpp"

namespace velia {

/// A weighted graph's Laplacian: (A x)[i] = ground[i] x[i] + sum over i's links of weight (x[i] - x[j]).
/// The nodes are this rank's squares, and after them the ghosts that they are linked to.
struct Laplacian {
  struct Link {
    int low;
    int high;
  };

  Laplacian() = default;
  /// Collective. `ghosts` are the nodes from `owned_nodes` on, each named by its index on its owner.
  Laplacian(const Communicator& communicator, int owned_nodes, std::vector<Halo::Need> ghost_nodes);

  /// Makes one link of each distinct pair of nodes. Returns each pair's link; pairs of a node with itself
  /// and of two ghosts get links.size(), a spare link whose weight must be left 0.
  std::vector<int> connect(const std::vector<Link>& pairs);

  void clear_weights();
  /// These two fill at_ghosts from the ranks' owned values, as the halves of a Halo's exchange.
  void send(const double* owned_values) const;
  void receive() const;
  void apply(const double* x, double* y) const;
  /// Each node's row in the matrix of all ranks.
  std::vector<int> global_rows(int first_row) const;

  /// Calls visit(node, other, value) for the entries of the owned nodes' rows. Repeated ones add up.
  template <class Visit>
  void for_each_entry(Visit visit) const {
    for (int node = 0; node < owned; ++node) visit(node, node, ground[node]);
    for (std::size_t n = 0; n < links.size(); ++n) {
      const auto [low, high] = links[n];
      for (const auto& [node, other] : {std::pair{low, high}, {high, low}}) {
        if (node >= owned) continue;
        visit(node, node, weight[n]);
        visit(node, other, -weight[n]);
      }
    }
  }

  int owned = 0;
  int nodes = 0;
  std::vector<Halo::Need> ghosts;
  Halo halo;
  /// In order of their higher nodes, so those to ghosts come last.
  std::vector<Link> links;
  int inner_links = 0;
  std::vector<double> weight;
  std::vector<double> ground;
  /// The part of the ground that lies in a node's volume, as a mass does, and not on a side. It may be empty.
  std::vector<double> capacity;
  mutable std::vector<double> at_ghosts;  ///< by node; so vectors need no room for ghosts
};

}  // namespace velia
