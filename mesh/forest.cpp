#include "mesh/forest.hpp"

#include <p4est_algorithms.h>
#include <p4est_communication.h>
#include <p4est_extended.h>
#include <p4est_ghost.h>
#include <p4est_io.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace velia {
namespace {

template <auto destroy>
struct Destroyer {
  template <class Handle>
  void operator()(Handle* handle) const {
    destroy(handle);
  }
};
template <class Handle, auto destroy>
using Owned = std::unique_ptr<Handle, Destroyer<destroy>>;

Mark mark_of(const p4est_quadrant_t* quadrant) { return static_cast<Mark>(quadrant->p.user_int); }

void start_unmarked(p4est_t* /*forest*/, p4est_topidx_t /*tree*/, p4est_quadrant_t* quadrant) {
  quadrant->p.user_int = static_cast<int>(Mark::keep);
}

int wants_refining(p4est_t* /*forest*/, p4est_topidx_t /*tree*/, p4est_quadrant_t* quadrant) {
  return mark_of(quadrant) == Mark::refine;
}

int wants_coarsening(p4est_t* /*forest*/, p4est_topidx_t /*tree*/, p4est_quadrant_t* family[]) {
  return std::all_of(family, family + 4, [](auto* child) { return mark_of(child) == Mark::coarsen; });
}

int weight_of(p4est_t* /*forest*/, p4est_topidx_t /*tree*/, p4est_quadrant_t* quadrant) {
  return quadrant->p.user_int;
}

}  // namespace

struct Forest::Handles {
  explicit Handles(const Grid& grid) : root_level(grid.root_level()) {
    // p4est logs every operation unless it is registered with a higher threshold.
    if (p4est_package_id < 0) p4est_init(nullptr, SC_LP_ERROR);
    brick.reset(p4est_connectivity_new_brick(grid.cells_along(0, root_level), grid.cells_along(1, root_level),
                                             grid.domain().periodic[0], grid.domain().periodic[1]));
  }

  Square root(p4est_topidx_t tree) const {
    const double* corner = brick->vertices + 3 * brick->tree_to_vertex[P4EST_CHILDREN * tree];
    return {root_level, static_cast<int>(corner[0]), static_cast<int>(corner[1])};
  }

  Square square(p4est_topidx_t tree, const p4est_quadrant_t& q) const {
    const Square base = root(tree);
    const int shift = P4EST_MAXLEVEL - q.level;
    return {root_level + q.level, (base.i << q.level) + (q.x >> shift), (base.j << q.level) + (q.y >> shift)};
  }

  template <class Visit>
  void for_each_leaf(Visit visit) const {
    for (p4est_topidx_t tree = forest->first_local_tree; tree <= forest->last_local_tree; ++tree) {
      sc_array_t* quadrants = &p4est_tree_array_index(forest->trees, tree)->quadrants;
      for (std::size_t q = 0; q < quadrants->elem_count; ++q)
        visit(tree, *p4est_quadrant_array_index(quadrants, q));
    }
  }

  /// Gives the leaves one number each, for p4est's callbacks to read.
  template <class Label>
  void label(std::span<const Label> labels) const {
    auto next = labels.begin();
    for_each_leaf([&](p4est_topidx_t, auto& quadrant) { quadrant.p.user_int = static_cast<int>(*next++); });
  }

  int root_level;
  Owned<p4est_connectivity_t, p4est_connectivity_destroy> brick;
  Owned<p4est_t, p4est_destroy> forest;
};

Forest::Forest(const Grid& grid, Communicator communicator, int level)
    : grid_(grid), communicator_(communicator), handles_(std::make_unique<Handles>(grid)) {
  handles_->forest.reset(p4est_new_ext(communicator.handle(), handles_->brick.get(), 0,
                                       std::max(0, level - grid.root_level()), 1, 0, nullptr, nullptr));
  partition();
}

Forest::Forest(const Grid& grid, Communicator communicator, std::span<const Square> leaves)
    : grid_(grid), communicator_(communicator), handles_(std::make_unique<Handles>(grid)) {
  const int trees = handles_->brick->num_trees;
  const int columns = grid.cells_along(0, grid.root_level());
  std::vector<int> tree_at(trees);
  for (int tree = 0; tree < trees; ++tree)
    tree_at[handles_->root(tree).j * columns + handles_->root(tree).i] = tree;

  const auto fits = [&](Square s) {
    return s.level >= grid.root_level() && s.level <= deepest_level && grid.contains(s);
  };
  if (communicator.any(!std::all_of(leaves.begin(), leaves.end(), fits))) {
    throw std::invalid_argument("the stored cells lie outside the domain");
  }

  std::vector<p4est_qcoord_t> packed;
  std::vector<double> leaves_in_tree(trees);
  double covered = 0;
  for (const Square leaf : leaves) {
    const int depth = leaf.level - grid.root_level();
    const int within = (1 << depth) - 1;
    const int shift = P4EST_MAXLEVEL - depth;
    packed.insert(packed.end(), {(leaf.i & within) << shift, (leaf.j & within) << shift, depth});
    leaves_in_tree[tree_at[(leaf.j >> depth) * columns + (leaf.i >> depth)]] += 1;
    covered += std::ldexp(1.0, -2 * depth);
  }
  if (communicator.sum(covered) != trees)
    throw std::invalid_argument("the stored cells do not fill the domain");

  communicator.sum(leaves_in_tree);
  std::vector<p4est_gloidx_t> before_tree(trees + 1);
  for (int tree = 0; tree < trees; ++tree) {
    before_tree[tree + 1] = before_tree[tree] + static_cast<p4est_gloidx_t>(leaves_in_tree[tree]);
  }
  std::vector<p4est_gloidx_t> before_rank =
      communicator.gather_all(std::vector{static_cast<p4est_gloidx_t>(leaves.size())});
  before_rank.insert(before_rank.begin(), 0);
  std::partial_sum(before_rank.begin(), before_rank.end(), before_rank.begin());

  sc_array_t view;
  sc_array_init_data(&view, packed.data(), sizeof(p4est_qcoord_t), packed.size());
  handles_->forest.reset(p4est_inflate(communicator.handle(), handles_->brick.get(), before_rank.data(),
                                       before_tree.data(), &view, nullptr, nullptr));
}

Forest::~Forest() = default;

std::int64_t Forest::global_size() const { return handles_->forest->global_num_quadrants; }

std::vector<int> Forest::sizes() const {
  const p4est_gloidx_t* first = handles_->forest->global_first_quadrant;
  std::vector<int> counts(communicator_.size());
  for (std::size_t rank = 0; rank < counts.size(); ++rank)
    counts[rank] = static_cast<int>(first[rank + 1] - first[rank]);
  return counts;
}

std::vector<Square> Forest::leaves() const {
  std::vector<Square> squares;
  squares.reserve(handles_->forest->local_num_quadrants);
  handles_->for_each_leaf(
      [&](p4est_topidx_t tree, auto& quadrant) { squares.push_back(handles_->square(tree, quadrant)); });
  return squares;
}

void Forest::adapt(std::span<const Mark> marks) {
  handles_->label(marks);
  p4est_t* forest = handles_->forest.get();
  p4est_coarsen(forest, 0, wants_coarsening, start_unmarked);
  p4est_refine(forest, 0, wants_refining, start_unmarked);
  p4est_balance(forest, P4EST_CONNECT_FULL, nullptr);
}

template <class Repartition>
void Forest::move_rows(std::vector<double>& rows, int width, Repartition repartition) {
  if (communicator_.size() == 1) return;
  p4est_t* forest = handles_->forest.get();
  const std::vector<p4est_gloidx_t> before(forest->global_first_quadrant,
                                           forest->global_first_quadrant + communicator_.size() + 1);
  repartition(forest);
  const std::size_t count = forest->local_num_quadrants;
  const std::vector<double> sent = std::exchange(rows, std::vector<double>(count * width));
  constexpr int tag = 7003;
  p4est_transfer_fixed(forest->global_first_quadrant, before.data(), communicator_.handle(), tag, rows.data(),
                       sent.data(), width * sizeof(double));
}

void Forest::partition(std::span<const int> weights, std::vector<double>& rows, int width) {
  move_rows(rows, width, [&](p4est_t* forest) {
    handles_->label(weights);
    p4est_partition(forest, 1, weight_of);
  });
}

void Forest::partition() {
  std::vector<double> no_rows;
  move_rows(no_rows, 0, [](p4est_t* forest) { p4est_partition(forest, 1, nullptr); });
}

void Forest::restore_partition(std::span<const int> sizes, std::vector<double>& rows, int width) {
  move_rows(rows, width, [&](p4est_t* forest) { p4est_partition_given(forest, sizes.data()); });
}

std::vector<Ghost> Forest::first_ghosts() const {
  const Owned<p4est_ghost_t, p4est_ghost_destroy> found(
      p4est_ghost_new(handles_->forest.get(), P4EST_CONNECT_FULL));
  std::vector<Ghost> ghosts;
  for (int owner = 0; owner < communicator_.size(); ++owner) {
    for (int n = found->proc_offsets[owner]; n < found->proc_offsets[owner + 1]; ++n) {
      const p4est_quadrant_t& quadrant = *p4est_quadrant_array_index(&found->ghosts, n);
      const auto [tree, index] = quadrant.p.piggy3;
      ghosts.push_back({handles_->square(tree, quadrant), owner, index, 1});
    }
  }
  return ghosts;
}

}  // namespace velia
