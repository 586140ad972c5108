#include "mesh/zone.hpp"

#include <cstring>

namespace velia {
namespace {

/// The runs of 1 in `flags`. Runs less than `gap` apart are joined.
template <class Index>
void find_runs(const Field<Index, char>& flags, Range<Index> within, int gap,
               std::vector<Range<Index>>& runs) {
  const auto next = [&](int from, char value) {
    const void* found =
        from < within.last ? std::memchr(flags.data() + from, value, within.last - from) : nullptr;
    return found == nullptr ? within.last : static_cast<int>(static_cast<const char*>(found) - flags.data());
  };
  runs.clear();
  for (int first = next(within.first, 1); first < within.last; first = next(runs.back().last, 1)) {
    if (runs.empty() || first - runs.back().last >= gap) runs.push_back({first, first});
    runs.back().last = next(first, 0);
  }
}

}  // namespace

Zone::Zone(const Mesh& mesh)
    : faces{{{mesh.faces.owned_along[0]}, {mesh.faces.owned_along[1]}}},
      cells{mesh.cells.leaves},
      vertices{mesh.vertices.all},
      junctions(mesh.junctions) {}

void Zone::cover(const Mesh& mesh, const Field<Face, char>& chosen) {
  has_cell_.assign(mesh.cells.all.last, 0);
  has_vertex_.assign(mesh.vertices.all.last, 0);
  // Stores of char may alias anything, so the tables' addresses are read once.
  char* const has_cell = has_cell_.data();
  char* const has_vertex = has_vertex_.data();
  const Cell *minus = mesh.faces.minus.data(), *plus = mesh.faces.plus.data();
  const Vertex *start = mesh.faces.start.data(), *end = mesh.faces.end.data();
  for (const int axis : {0, 1}) {
    find_runs(chosen, mesh.faces.owned_along[axis], 0, faces[axis]);
    for (const auto [first, last] : faces[axis]) {
      for (int f = first; f < last; ++f) {
        has_cell[number(minus[f])] = has_cell[number(plus[f])] = 1;
        has_vertex[number(start[f])] = has_vertex[number(end[f])] = 1;
      }
    }
  }
  for (const Junction& j : mesh.junctions) {
    if (has_cell_[j.pair] != 0) has_cell_[j.fine[0]] = has_cell_[j.fine[1]] = 1;
    if (has_vertex_[j.hanging] != 0)
      has_vertex_[mesh.faces.start[j.whole]] = has_vertex_[mesh.faces.end[j.whole]] = 1;
  }
  own_junctions_.clear();
  for (const Junction& j : mesh.junctions) {
    if (has_cell_[j.fine[0]] != 0 || has_cell_[j.fine[1]] != 0 || has_vertex_[j.hanging] != 0)
      own_junctions_.push_back(j);
  }
  junctions = own_junctions_;
  constexpr int gap = 6;
  find_runs(has_cell_, mesh.cells.leaves, gap, cells);
  find_runs(has_vertex_, mesh.vertices.all, gap, vertices);
  if (mesh.communicator().size() > 1) narrow_halo(mesh);
}

void Zone::narrow_halo(const Mesh& mesh) {
  const auto& all = mesh.faces;
  is_read_.resize(all.all.last);
  char* const is_read = is_read_.data();
  const char *has_cell = has_cell_.data(), *has_vertex = has_vertex_.data();
  const Cell *minus = all.minus.data(), *plus = all.plus.data();
  const Vertex *start = all.start.data(), *end = all.end.data();
  for (const auto [first, last] :
       {Range<Face>{0, all.owned.first}, Range<Face>{all.owned.last, all.all.last}}) {
    for (int f = first; f < last; ++f) {
      is_read[f] = static_cast<char>(has_cell[number(minus[f])] | has_cell[number(plus[f])] |
                                     has_vertex[number(start[f])] | has_vertex[number(end[f])]);
    }
  }
  for (const Junction& j : junctions)
    is_read_[j.whole] = is_read_[j.opposite[0]] = is_read_[j.opposite[1]] = 1;
  face_halo.narrow(mesh.face_halo, is_read_.data());
}

}  // namespace velia
