#pragma once

#include <fmt/core.h>

#include <cmath>
#include <string>
#include <string_view>

#include "app/case/case.hpp"
#include "app/case/estimate.hpp"
#include "app/text/input_error.hpp"
#include "app/text/text_file.hpp"
#include "app/text/units.hpp"
#include "tests/fuzz/promise.hpp"

// What the readers promise for any bytes at all: an InputError, or a sound result. Each function returns
// whether the input was accepted, and throws something else where a promise is broken.

namespace velia {

inline bool try_quantity(std::string_view bytes) {
  const Scales scales{0.83e-3, 0.5667};
  Quantity read;
  try {
    read = parse_quantity(bytes, scales);
  } catch (const InputError&) {
    return false;
  }
  promise(std::isfinite(read.value) && std::isfinite(read.number), "a quantity is finite");
  const std::string in_si = fmt::format("{} {}", read.value, si_unit(read.dimension));
  const auto [mass, length, time] = read.dimension;
  if (std::abs(mass) <= 9 && std::abs(length) <= 9 && std::abs(time) <= 9) {
    promise(parse_si(in_si, read.dimension) == read.value, "a quantity written in SI reads back");
  }
  return true;
}

/// What follows a form feed is given to --set.
inline bool try_case(std::string_view bytes) {
  CaseSource source{.name = "fuzz.toml"};
  for (std::size_t cut = bytes.rfind('\f'); cut != std::string_view::npos; cut = bytes.rfind('\f')) {
    source.settings.emplace_back(bytes.substr(cut + 1));
    bytes = bytes.substr(0, cut);
  }
  Case read;
  try {
    read = parse_case(decode_text(bytes), source);
  } catch (const InputError& error) {
    promise(decode_text(error.what()) == error.what(), "a message is valid text");
    return false;
  }
  const Case again = parse_case(read.resolved_text, {.name = "case.toml"});
  promise(again.resolved_text == read.resolved_text, "the resolved text is a fixed point");
  promise(again.resolved_values == read.resolved_values, "the resolved text gives the same values");
  promise(std::isfinite(estimate_cost(read).wall_time), "the cost is finite");
  return true;
}

}  // namespace velia
