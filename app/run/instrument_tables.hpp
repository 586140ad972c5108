#pragma once

#include <string>

#include "app/case/case.hpp"
#include "postprocess/measure/body_ledger.hpp"

// The text that a case's instruments add to its tables. Whatever takes a flow is collective.

namespace velia {

/// The cells that follow the others in a row of series.csv, each after its comma.
std::string instrument_cells(const Instruments& instruments, const Flow& flow, const BodyLedger& ledger);

std::string line_header(const Case& simulated, const Flow& flow);
std::string line_rows(const SampledLine& line, const Flow& flow);

std::string film_header(const Case& simulated);
std::string film_rows(const Flow& flow);

std::string drops_header(const Case& simulated);
std::string drops_rows(const Problem& problem, const BodyLedger& ledger, double time);

std::string contacts_table(const Case& simulated, const BodyLedger& ledger);

}  // namespace velia
