#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "app/case/case.hpp"
#include "app/run/model_run.hpp"
#include "physics/flow/flow.hpp"
#include "physics/flow/measures.hpp"
#include "postprocess/metrics/samples.hpp"
#include "support/text_source.hpp"

// The text of trajectory.csv and series.csv. Numbers have the fewest digits that give back the same double.

namespace velia {

/// The header and a row for each sample, as a checkpoint keeps them. The samples must outlive it.
TextSource sample_table(Samples samples);
/// Its inverse. Throws std::runtime_error for other text.
Trajectory parse_sample_table(const TextSource& table);

/// The same with a model's own columns, and last the force on the sphere if that is not among them.
TextSource trajectory_table(const Impact& impact, Samples samples, std::span<const ModelColumn> columns = {});
/// The row of the last sample.
std::string trajectory_row(const Impact& impact, Samples samples);

std::string series_header(const Case& simulated, const Flow& flow);
/// The start of a row. Without a dissipated energy it is one cell short, as are those of a run that began
/// without it.
std::string series_cells(const Flow& flow, const FlowMeasures& measures, std::int64_t cells,
                         std::optional<double> dissipated);
/// Over the rows of a series.csv.
double largest_kinetic_energy(const TextSource& series_table);

}  // namespace velia
