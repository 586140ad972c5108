#include "solver/numerics_record.hpp"

#include <algorithm>

#include "solver/terms/capillary_limit.hpp"

namespace velia {

void NumericsRecord::note(const Flow& flow, Limit limit) {
  ++steps;
  ++set_by[static_cast<std::size_t>(limit)];
  for (std::size_t k = 0; k < slowing.size(); ++k) {
    const double factor = ripple_slowing(flow, k);
    if (factor == 1) continue;
    ++slowing[k].steps;
    slowing[k].sum += factor;
    slowing[k].most = std::max(slowing[k].most, factor);
  }
}

}  // namespace velia
