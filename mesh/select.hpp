#pragma once

#include <vector>

#include "mesh/field.hpp"

namespace velia {

// These have no branch, since a processor cannot foresee where an interface lies.

/// Lists the indices that pass a test.
template <class Index, class Test>
void select(Range<Index> range, std::vector<Index>& chosen, Test test) {
  chosen.resize(range.size());
  std::size_t count = 0;
  for (const Index index : range) {
    chosen[count] = index;
    count += test(index) ? 1 : 0;
  }
  chosen.resize(count);
}

/// Keeps those of a list that pass a test.
template <class Index, class Test>
void keep_if(std::vector<Index>& chosen, Test test) {
  std::size_t count = 0;
  for (const Index index : chosen) {
    chosen[count] = index;
    count += test(index) ? 1 : 0;
  }
  chosen.resize(count);
}

}  // namespace velia
