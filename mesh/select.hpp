#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "mesh/field.hpp"

namespace velia {

// These have no branch, since a processor cannot foresee where an interface lies.

/// Lists the indices that pass a test.
template <class Index, class Test>
void select(Range<Index> range, std::vector<Index>& chosen, Test test) {
  chosen.clear();
  std::array<Index, 256> batch;
  for (int first = range.first; first < range.last; first += batch.size()) {
    std::size_t count = 0;
    for (const Index index : Range<Index>{first, std::min<int>(first + batch.size(), range.last)}) {
      batch[count] = index;
      count += test(index) ? 1 : 0;
    }
    chosen.insert(chosen.end(), batch.begin(), batch.begin() + count);
  }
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

/// Those of a list that pass a test.
template <class Index, class Test>
std::vector<Index> those_of(const std::vector<Index>& list, Test test) {
  std::vector<Index> chosen = list;
  keep_if(chosen, test);
  return chosen;
}

}  // namespace velia
