#pragma once

#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "mesh/grid.hpp"

namespace velia {

/// All that a FlowSolver needs to continue. The ranks' cells, in rank order, are the whole mesh in the
/// forest's order. Any split of that sequence over any number of ranks restores it.
struct Snapshot {
  std::map<std::string, double> scalars;             ///< the same on every rank; includes "time" and "steps"
  std::map<std::string, std::vector<double>> lists;  ///< likewise
  std::vector<Square> cells;
  std::vector<std::string> columns;  ///< the names of the values that each cell holds
  std::vector<double> values;        ///< a row of columns.size() values for each cell

  /// One of the scalars. Throws std::invalid_argument if it is missing.
  double number(const std::string& name) const {
    const auto found = scalars.find(name);
    if (found == scalars.end()) throw std::invalid_argument("the stored state has no " + name);
    return found->second;
  }
};

}  // namespace velia
