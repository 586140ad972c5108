#include "physics/interface/components.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <vector>

#include "mesh/select.hpp"

namespace velia {
namespace {

/// A union-find, in which a set's lowest member stands for it.
class Sets {
 public:
  explicit Sets(int size) : link_(size) { std::iota(link_.begin(), link_.end(), 0); }

  int size() const { return static_cast<int>(link_.size()); }
  int add() { return link_.emplace_back(size()); }
  int first(int member) {
    while (link_[member] != member) member = link_[member] = link_[link_[member]];
    return member;
  }
  int join(int one, int other) {
    const int a = first(one);
    const int b = first(other);
    return link_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<int> link_;
};

/// Numbers the bodies anew, with one number for each set. This rank's labels start at `first` among the sets.
void merge_labels(Sets& sets, int first, Components& pieces) {
  std::vector<int> body_of(sets.size());
  pieces.count = 0;
  for (int piece = 0; piece < sets.size(); ++piece)
    body_of[piece] = sets.first(piece) == piece ? pieces.count++ : body_of[sets.first(piece)];
  for (const Cell cell : pieces.members) pieces.body[cell] = body_of[first + pieces.body[cell]];
}

/// Joins the pieces that the ranks have found into bodies. A ghost is in one piece here, and in another at
/// its owner.
void join_ranks(const Mesh& mesh, Components& pieces) {
  using Link = std::array<int, 4>;  // a rank and its piece, and the owner and its piece
  const Communicator& ranks = mesh.communicator();
  Field<Cell, int> at_owner = pieces.body;
  mesh.cell_halo.exchange_fields(at_owner);
  // Each rank's count goes along as a link to no owner.
  std::vector<Link> links{{ranks.rank(), pieces.count, Components::none, 0}};
  for (const Cell cell : std::span(pieces.members).subspan(pieces.owned_members(mesh).size())) {
    const Link link{ranks.rank(), pieces.body[cell], mesh.ghost(cell).owner, at_owner[cell]};
    if (link != links.back()) links.push_back(link);
  }
  std::ranges::sort(links);
  links.erase(std::unique(links.begin(), links.end()), links.end());
  links = ranks.gather_all(links);

  std::vector<int> first{0};
  for (const auto [rank, count, owner, unused] : links) {
    if (owner == Components::none) first.push_back(first.back() + count);
  }
  Sets sets(first.back());
  for (const auto [rank, piece, owner, piece_there] : links) {
    if (owner != Components::none) sets.join(first[rank] + piece, first[owner] + piece_there);
  }
  merge_labels(sets, first[ranks.rank()], pieces);
}

}  // namespace

// A cell takes the label of those before it, to the west and the south. Few labels are needed so, and only
// those are joined.
Components::Components(const Mesh& mesh, const CellField& fraction, double least_fraction)
    : body(mesh.cells.all.last, none) {
  select(mesh.cells.leaves, members, [&](Cell cell) { return fraction[cell] >= least_fraction; });
  Sets sets(0);
  std::vector<std::array<Cell, 2>> later;  // across a seam, or among the ghosts
  for (const Cell cell : members) {
    const auto label_at = [&](Side side) {
      const Cell other = mesh.cells.neighbour[side][cell];
      if (other > cell) later.push_back({cell, other});
      return body[other == no_cell ? cell : other];
    };
    const auto [low, high] = std::minmax({label_at(west), label_at(south)});
    body[cell] = high == none ? sets.add() : low == high || low == none ? high : sets.join(low, high);
  }
  const auto join = [&](Cell a, Cell b) {
    if (body[a] != body[b] && std::min(body[a], body[b]) != none) sets.join(body[a], body[b]);
  };
  for (const auto [cell, other] : later) join(cell, other);
  for (const Junction& j : mesh.junctions) join(j.coarse, j.fine[0]), join(j.coarse, j.fine[1]);
  merge_labels(sets, 0, *this);
  if (mesh.communicator().size() > 1) join_ranks(mesh, *this);
  for (const Junction& j : mesh.junctions) body[j.pair] = std::max(body[j.fine[0]], body[j.fine[1]]);
}

std::span<const Cell> Components::owned_members(const Mesh& mesh) const {
  return {members.begin(), std::ranges::lower_bound(members, Cell{mesh.cells.owned.last})};
}

Field<Cell, char> main_body(const Mesh& mesh, const CellField& fraction, double least_fraction) {
  const Components components(mesh, fraction, least_fraction);
  Field<Cell, char> marked(mesh.cells.leaves.last);
  if (components.count == 0) return marked;
  std::vector<double> volume(components.count, 0);
  for (const Cell cell : components.owned_members(mesh))
    volume[components.body[cell]] += fraction[cell] * mesh.cells.volume[cell];
  mesh.communicator().sum(volume);
  const auto largest = static_cast<int>(std::ranges::max_element(volume) - volume.begin());
  for (const Cell cell : components.members)
    marked[cell] = static_cast<char>(components.body[cell] == largest);
  return marked;
}

}  // namespace velia
