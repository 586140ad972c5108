#pragma once

namespace velia {

struct Flow;

}  // namespace velia
