#include "solver/algebra/multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "solver/algebra/smoother.hpp"

namespace velia {
namespace {

/// Graphs with no more nodes are solved directly. With several ranks, a small one's messages would cost more
/// than its factors do.
int direct_size(int ranks) { return ranks == 1 ? 64 : std::max(200, 4 * ranks); }

bool lies_within(Square inner, Square outer) {
  const int depth = inner.level - outer.level;
  return depth >= 0 && (inner.i >> depth) == outer.i && (inner.j >> depth) == outer.j;
}

/// Replaces siblings by their parent, unless one of the family is still divided on this rank.
/// Sets each square's place in the result.
std::vector<Square> merge_families(std::span<const Square> squares, std::vector<int>& place) {
  std::vector<Square> merged;
  merged.reserve(squares.size());
  for (std::size_t first = 0, last = 0; first < squares.size(); first = last) {
    const Square parent = squares[first].parent();
    while (last < squares.size() && squares[last].parent() == parent) ++last;
    const bool divided = (first > 0 && lies_within(squares[first - 1], parent)) ||
                         (last < squares.size() && lies_within(squares[last], parent));
    if (!divided) merged.push_back(parent);
    for (std::size_t n = first; n < last; ++n) {
      if (divided) merged.push_back(squares[n]);
      place[n] = static_cast<int>(merged.size()) - 1;
    }
  }
  return merged;
}

}  // namespace

/// A graph's smoother, and the next coarser graph.
struct Multigrid::Level {
  /// Leaves the coarse graph's squares in `squares`.
  Level(const Communicator& communicator, const Laplacian& graph, std::vector<Square>& squares)
      : fine(graph), parent(graph.nodes) {
    std::vector<Square> merged = merge_families(std::span(squares).first(fine.owned), parent);
    const int owned = static_cast<int>(merged.size());

    // A ghost's parent is known to its owner. Ghosts with one parent share a coarse ghost.
    std::vector<int> growth(fine.nodes);
    for (int i = 0; i < fine.owned; ++i) growth[i] = squares[i].level - merged[parent[i]].level;
    fine.halo.exchange_fields(parent, growth);
    std::vector<Halo::Need> ghosts;
    std::map<std::pair<int, int>, int> coarse_ghost;
    for (const auto [entry, owner, name] : fine.ghosts) {
      const auto [known, is_new] =
          coarse_ghost.try_emplace({owner, parent[entry]}, static_cast<int>(merged.size()));
      if (is_new) {
        ghosts.push_back({known->second, owner, parent[entry]});
        merged.push_back(growth[entry] == 0 ? squares[entry] : squares[entry].parent());
      }
      parent[entry] = known->second;
    }
    coarse = Laplacian(communicator, owned, std::move(ghosts));

    // A coarse link conducts as its fine links together, over the longer distance between its nodes.
    std::vector<Laplacian::Link> pairs(fine.links.size());
    std::vector<float> link_scale(pairs.size());
    for (std::size_t n = 0; n < pairs.size(); ++n) {
      const auto [low, high] = fine.links[n];
      pairs[n] = {parent[low], parent[high]};
      const int finer = std::max(squares[low].level, squares[high].level);
      const int low_size = 1 << (finer - squares[low].level);
      const int high_size = 1 << (finer - squares[high].level);
      link_scale[n] = static_cast<float>(low_size + high_size) /
                      static_cast<float>((low_size << growth[low]) + (high_size << growth[high]));
      // The two parts of a family that a border divides lie no further apart than their members.
      if (high >= fine.owned && merged[parent[low]] == merged[parent[high]] && squares[low] != squares[high])
        link_scale[n] = 1;
    }
    const std::vector<int> coarse_link = coarse.connect(pairs);
    shares.reserve(pairs.size() * 3 / 5);
    for (int n = 0; n < std::ssize(pairs); ++n) {
      if (coarse_link[n] < std::ssize(coarse.links)) shares.push_back({n, coarse_link[n], link_scale[n]});
    }
    grows.assign(growth.begin(), growth.begin() + fine.owned);
    coarse_right_side.resize(coarse.owned);
    coarse_solution.resize(coarse.owned);
    smoother.emplace(fine, squares, coarse, parent);
    squares = std::move(merged);
  }

  void update() {
    coarse.clear_weights();
    for (const auto [link, coarse_link, scale] : shares)
      coarse.weight[coarse_link] += scale * fine.weight[link];
    for (int i = 0; i < fine.owned; ++i) {
      if (fine.ground[i] != 0) coarse.ground[parent[i]] += (grows[i] ? 0.5 : 1) * fine.ground[i];
    }
    coarse.capacity.assign(fine.capacity.empty() ? 0 : coarse.owned, 0);
    for (std::size_t i = 0; i < fine.capacity.size(); ++i) {
      coarse.capacity[parent[i]] += fine.capacity[i];
      if (grows[i]) coarse.ground[parent[i]] += fine.capacity[i] / 2;
    }
    smoother->update();
  }

  /// What a link between two families adds to theirs.
  struct Share {
    int link;
    int coarse_link;
    float scale;
  };

  const Laplacian& fine;
  Laplacian coarse;
  std::vector<int> parent;
  std::vector<bool> grows;  // whether that is larger, and so twice as far from the ground
  std::optional<Smoother> smoother;
  std::vector<Share> shares;
  std::vector<double> coarse_right_side, coarse_solution;
};

Multigrid::Multigrid(const Communicator& communicator, const Laplacian& finest, std::vector<Square> squares,
                     bool singular) {
  const Laplacian* graph = &finest;
  while (communicator.sum(graph->owned) > direct_size(communicator.size())) {
    levels_.push_back(std::make_unique<Level>(communicator, *graph, squares));
    graph = &levels_.back()->coarse;
  }
  bottom_ = std::make_unique<GatheredCholesky>(communicator, *graph, singular);
}

Multigrid::~Multigrid() = default;

void Multigrid::update() {
  for (const auto& level : levels_) level->update();
  bottom_->update();
}

void Multigrid::apply(const double* residual, double* correction) { cycle(0, residual, correction); }

void Multigrid::cycle(std::size_t depth, const double* right_side, double* solution) {
  if (depth == levels_.size()) return bottom_->solve(right_side, solution);
  Level& level = *levels_[depth];
  level.smoother->descend(right_side, level.coarse_right_side);
  cycle(depth + 1, level.coarse_right_side.data(), level.coarse_solution.data());
  level.smoother->ascend(level.coarse_solution.data(), solution);
}

}  // namespace velia
