#include "app/run/run_tables.hpp"

#include "app/run/folder/run_folder.hpp"
#include "app/run/instrument_tables.hpp"
#include "app/run/tables.hpp"
#include "app/simulation/schedules.hpp"
#include "support/together.hpp"

namespace velia {

RunTables::RunTables(Simulation& simulation, const Observer& observer, std::filesystem::path folder,
                     const TableTexts& earlier)
    : simulation_(simulation), observer_(observer), folder_(std::move(folder)) {
  const Case& simulated = simulation.simulated();
  const Flow& flow = simulation.flow();
  const auto go_on = [&](const std::string& name, const std::string& header) {
    start(name, earlier.contains(name) ? earlier.at(name) : source_of(header));
  };
  go_on(file_names::series, series_header(simulated, flow));
  if (simulated.impact)
    start(file_names::trajectory, trajectory_table(*simulated.impact, observer.measured().trajectory));
  simulation.attach("measuring", observer.on_rows(), [this] { add_row(); });

  for (const SampledLine& line : simulated.instruments.lines) {
    go_on(file_names::of_line(line), line_header(simulated, flow));
    simulation.attach("measuring", schedules::on_frames,
                      [this, &line, &flow] { append(file_names::of_line(line), line_rows(line, flow)); });
  }
  if (simulated.problem.film) {
    go_on(file_names::film, film_header(simulated));
    simulation.attach("measuring", schedules::on_frames,
                      [this, &flow] { append(file_names::film, film_rows(flow)); });
  }
  if (simulated.instruments.drops()) {
    go_on(file_names::drops, drops_header(simulated));
    const auto is_due = [often = schedules::every(simulated.instruments.drops_every)](const Simulation& now) {
      return often(now) || now.done();
    };
    simulation.attach("measuring", is_due, [this, &flow] {
      append(file_names::drops, drops_rows(flow.problem, observer_.measured().bodies, flow.time));
    });
  }
  write_contacts();
}

void RunTables::Table::append(std::string_view rows) {
  if (file) return file->append(rows);
  text += rows;
}

void RunTables::start(const std::string& name, const TextSource& text) {
  on_root(simulation_.communicator(), [&] {
    tables_.erase(name);
    Table& table = tables_[name];
    if (!folder_.empty()) {
      create_directories((folder_ / name).parent_path());
      table.file.emplace(folder_ / name);
    }
    text([&](std::string_view piece) { table.append(piece); });
  });
}

void RunTables::append(const std::string& name, const std::string& rows) {
  on_root(simulation_.communicator(), [&] { tables_.at(name).append(rows); });
}

void RunTables::add_row() {
  const FlowSolver& solver = simulation_.solver();
  const Case& simulated = simulation_.simulated();
  const Measurements& measured = observer_.measured();
  const std::string readings = instrument_cells(simulated.instruments, solver.flow(), measured.bodies);
  on_root(simulation_.communicator(), [&] {
    tables_.at(file_names::series)
        .append(
            series_cells(solver.flow(), observer_.last_row(), solver.cells(), solver.dissipated_energy()) +
            readings + '\n');
    // The trajectory ends where the sphere merges.
    if (const Samples samples = measured.trajectory; !samples.empty() && samples.back().time == solver.time())
      tables_.at(file_names::trajectory).append(trajectory_row(*simulated.impact, samples));
  });
}

void RunTables::write_contacts() {
  const Case& simulated = simulation_.simulated();
  if (simulated.instruments.contacts)
    start(file_names::contacts, source_of(contacts_table(simulated, observer_.measured().bodies)));
}

TableTexts RunTables::texts() const {
  TableTexts texts;
  for (const auto& entry : tables_) {
    texts[entry.first] = [&table = entry.second](const TextSink& sink) {
      table.file ? table.file->read_back(sink) : sink(table.text);
    };
  }
  return texts;
}

}  // namespace velia
