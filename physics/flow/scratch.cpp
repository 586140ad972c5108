#include "physics/flow/scratch.hpp"

#include <algorithm>

namespace velia {

void Scratch::clear() { spare_.clear(); }

// Memory comes in two sizes, for the faces and for the cells or vertices, so that few kinds of field must
// wait for each other. The smaller goes first, and of those the one that came back last. The rows of a
// small system get their own, with room to grow, or they would keep whole fields from those who need them.
Field<int> Scratch::take_spare(int size) {
  const auto fits = [&](const Field<int>& field) {
    return field.capacity() >= size && field.capacity() / 4 <= size;
  };
  const auto misfit = [&](const Field<int>& field) { return std::pair{!fits(field), field.capacity()}; };
  const auto best = std::ranges::min_element(spare_.rbegin(), spare_.rend(), {}, misfit);
  Field<int> field;
  if (best != spare_.rend() && fits(*best)) {
    field = std::move(*best);
    spare_.erase(std::next(best).base());
  } else {
    const int small = std::max(places(Cell{}), places(Vertex{}));
    field.resize(std::max(size, size > small ? places(Face{}) : std::min(small, 2 * size)));
  }
  field.resize(size);
  return field;
}

}  // namespace velia
