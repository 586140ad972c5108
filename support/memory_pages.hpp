#pragma once

#include <cstddef>

namespace velia {

/// Asks the system to back a large, untouched array with huge pages, which spares it most of its page faults
/// and address look-ups. Does nothing for a small one, or where there are none.
void prefer_huge_pages(void* start, std::size_t bytes);

/// Gives what has been freed back to the system, before an array that is too large to reuse it.
void return_free_pages();

}  // namespace velia
