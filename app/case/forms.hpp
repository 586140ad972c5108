#pragma once

#include <string>

#include "app/case/case.hpp"
#include "app/case/toml/values.hpp"

// The two forms of a case file, and the keys that they share.

namespace velia {

/// [sphere], [bath], [air] and the rest: a sphere falling on a bath.
void read_impact_form(Values& values, Case& into);

/// [ambient], [tracer.NAME], [boundary] and the rest: any two-phase problem.
void read_general_form(Values& values, Case& into);

struct Levels {
  int min_level = 0;
  int max_level = 0;
};

/// mesh.max_level and mesh.min_level, which is lowered to it.
Levels read_levels(Values& values, Levels otherwise);

/// Adds each [[mesh.region]].
void read_regions(Values& values, Refinement& refinement);

/// The limits on the step in [time], and [solver].
bool read_shortcuts(Values& values);
Numerics read_numerics(Values& values, bool shortcuts);

/// [film], once the rest of the problem is known.
void read_film(Values& values, Case& into);

/// Each [scalar.NAME], once the rest of the problem is known.
void read_scalars(Values& values, Case& into);

/// The keys of the sections [KIND.NAME] whose names are sound.
std::vector<std::string> named_sections(Keys& keys, const std::string& kind);

/// Probes, gauges, lines and their like in [output], once the problem is known.
void read_instruments(Values& values, Case& into);

/// Each [metric.NAME], once the instruments are known.
void read_metrics(Values& values, Case& into);

/// [output], once the end time is known.
void read_output(Values& values, const std::string& fields_every, const std::string& series_every,
                 Case& into);

}  // namespace velia
