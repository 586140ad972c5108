// The grammar of the command line. Each command is an options struct and a function in a file of its own.
#include "app/command_line.hpp"

#include <CLI/CLI.hpp>
#include <map>
#include <memory>
#include <string>

#include "app/analyse/analyse_command.hpp"
#include "app/case/case.hpp"
#include "app/case/check_command.hpp"
#include "app/fit/fit_command.hpp"
#include "app/plot/plot.hpp"
#include "app/run/run_command.hpp"
#include "app/run/upgrade_command.hpp"
#include "app/study/commands.hpp"
#include "app/system/exit_status.hpp"
#include "app/track/track_command.hpp"

namespace velia {
namespace {

/// The program's commands, of which the one that was named runs after parsing.
class Commands {
 public:
  explicit Commands(CLI::App& program) : program_(program) {}

  /// Returns the new command, and the options that its flags are to fill.
  template <class Options>
  std::pair<CLI::App&, Options&> add(const std::string& name, const std::string& purpose,
                                     ExitStatus (*function)(const Options&)) {
    const auto options = std::make_shared<Options>();
    CLI::App* command = program_.add_subcommand(name, purpose);
    command->callback([this, function, options] { chosen_ = [=] { return function(*options); }; });
    return {*command, *options};
  }

  const std::function<ExitStatus()>& chosen() const { return chosen_; }

 private:
  CLI::App& program_;
  std::function<ExitStatus()> chosen_;
};

/// CASE, --set, --level and --model.
void add_case_options(CLI::App& command, CaseSource& source) {
  command.add_option("CASE", source.name, "A case file, or a shipped case such as paper/typical")->required();
  command.add_option("--set", source.settings, "Override a key, as in 'sphere.radius=1.24 mm'; repeatable")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
  command
      .add_option_function<int>(
          "--level", [&source](int level) { source.level = level; }, "The finest level: 2^N cells across")
      ->type_name("N");
  const std::map<std::string, Model> models{
      {"dns", Model::dns}, {"km", Model::km}, {"spring", Model::spring}};
  command
      .add_option_function<std::string>(
          "--model", [&source, models](const std::string& name) { source.model = models.at(name); },
          "Navier-Stokes (the default), the kinematic match or the spring model")
      ->check(CLI::IsMember(models));
}

void add_run(Commands& commands) {
  auto [command, options] = commands.add("run", "Run a case, alone or under mpirun", run_command);
  add_case_options(command, options.source);
  command.add_option("-o,--output", options.folder, "The folder for the results; by default results/NAME")
      ->type_name("DIR");
  command.add_flag("--resume", options.resume, "Continue from the folder's checkpoint, if it has one");
  command.add_flag("--force", options.force, "Replace the results that the folder holds");
  command
      .add_option("--max-wall-time", options.max_wall_time,
                  "Stop with a checkpoint after this long, as in '90 min' or 1:30:00")
      ->type_name("TIME");
  command.add_flag("--profile", options.profile, "Report where the time and the memory went");
}

void add_check(Commands& commands) {
  auto [command, options] =
      commands.add("check", "Check a case; print it in full, with its numbers and its cost", check_command);
  add_case_options(command, options.source);
  command.add_flag("--json", options.json, "Print JSON");
}

void add_track(Commands& commands) {
  auto [command, options] =
      commands.add("track", "Follow a back-lit sphere or drop through a video", track_command);
  command
      .add_option("VIDEO", options.video,
                  "Any that FFmpeg reads, a .cine, a .mraw, a multi-page TIFF or a folder of images")
      ->required();
  command
      .add_option("--frame-rate", options.frame_rate,
                  "The camera's frames a second, unless the file records them")
      ->type_name("N");
  command.add_option("--radius", options.radius, "The sphere's, as in '0.83 mm'; it gives the scale")
      ->type_name("LENGTH");
  command.add_option("--pixel-size", options.pixel_size, "Or the scale itself, as in '20 um'")
      ->type_name("LENGTH");
  command
      .add_option("--surface", options.surface,
                  "The still surface's row, from 0 at the top; found by default")
      ->type_name("ROW");
  command
      .add_option("--column", options.column, "A column that the sphere passes through, if there are several")
      ->type_name("N");
  command.add_option("--crop", options.crop, "Look only at this part of each frame")
      ->type_name("LEFT,TOP,RIGHT,BOTTOM");
  command.add_option("--frames", options.frames, "Only these, counted from 0")->type_name("FIRST:LAST");
  command.add_flag("--drop", options.drop, "Follow a flattened bottom under the surface too");
  command.add_option("-o,--output", options.folder, "The folder for the track; by default results/NAME")
      ->type_name("DIR");
  command.add_flag("--force", options.force, "Replace the files of a track, whoever wrote them");
}

void add_formats(CLI::App& command, std::vector<std::string>& formats) {
  command.add_option("--format", formats, "Some of png,pdf,svg; all three by default")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::IsMember({"png", "pdf", "svg"}));
}

void add_table_options(CLI::App& command, TableOptions& table) {
  command.add_option("--sheet", table.sheet, "A workbook's sheet, a MAT-file's variable, or a Tracker tab");
  command.add_option("--track", table.tracks, "One of several tracks in the file; repeat it to join tracks")
      ->type_name("NAME")
      ->allow_extra_args(false);
  command.add_option("--time-column", table.time_column,
                     "Its header, its number from 1, or 'none' if each row is a frame");
  command.add_option("--height-column", table.height_column, "Its header, or its number from 1");
  command.add_option("--time-unit", table.time_unit, "Where the header has none: s, ms, frame...");
  command.add_option("--height-unit", table.height_unit, "Where the header has none: m, mm, px...");
  command.add_option("--frame-rate", table.frame_rate, "Frames a second, for times in frames");
  command.add_option("--pixel-size", table.pixel_size, "For heights in pixels, as in '12 um'");
  const std::map<std::string, SpherePoint> points{
      {"south-pole", SpherePoint::south_pole}, {"centre", SpherePoint::centre}, {"top", SpherePoint::top}};
  command
      .add_option_function<std::string>(
          "--point", [&table, points](const std::string& name) { table.point = points.at(name); },
          "The point that was tracked; the south pole by default")
      ->check(CLI::IsMember(points));
  command.add_option("--radius", table.radius, "The sphere's radius, for the centre or the top");
  command.add_option("--surface", table.surface,
                     "The height column's reading at the still surface; 0 by default");
  command.add_flag("--downward", table.downward, "Heights grow downwards, like the rows of an image");
}

void add_analyse(Commands& commands) {
  auto [command, options] =
      commands.add("analyse", "Measure rebounds from tables of time and height", analyse_command);
  command.add_option("FILE", options.files, "One trajectory each; several are repeated trials")->required();
  add_table_options(command, options.table);
  command.add_flag("--csv", options.csv, "Print the trajectory in SI units, timed from touch-down")
      ->excludes(command.add_flag("--json", options.json, "Print JSON"));
  command.add_flag("--plot", options.plot, "Draw the data with the fitted flights and their residuals");
  command.add_option("--compare", options.runs, "List and draw a run beside the measurement; repeatable")
      ->type_name("DIR")
      ->allow_extra_args(false);
  command.add_option("-o,--output", options.output, "The figures' folder; by default figures/ beside FILE")
      ->type_name("FOLDER");
  add_formats(command, options.formats);
}

/// An adaptive study cannot be split in advance, and takes no --task.
void add_study_options(CLI::App& command, StudyOptions& options, bool adaptive = false) {
  command.add_option("-o,--output", options.folder, "The study's folder; repeat the command to resume")
      ->type_name("DIR");
  command.add_option("-j,--jobs", options.jobs, "Runs at a time, on each rank")->check(CLI::Range(1, 4096));
  command.add_option("--launcher", options.launcher, "Start each run with this, as in 'mpirun -n 4'")
      ->type_name("COMMAND");
  if (adaptive) return;
  command.add_option("--task", options.task, "Do share I of N, as one task of a job array")->type_name("I/N");
}

void add_converge(Commands& commands) {
  auto [command, options] = commands.add(
      "converge", "Run a case at several levels or steps, and estimate its error", converge_command);
  add_case_options(command, options.source);
  command.add_option("--levels", options.levels, "As in 7,8,9")->type_name("LIST")->excludes("--level");
  command.add_option("--refine", options.refine, "Refine the mesh, or halve the step at one level")
      ->check(CLI::IsMember({"mesh", "step"}));
  command.add_option("--halvings", options.halvings, "How often --refine step halves it; 2 by default")
      ->check(CLI::Range(1, 8));
  add_study_options(command, options.study);
}

void add_sweep(Commands& commands) {
  auto [command, options] =
      commands.add("sweep", "Run every combination of some keys' values", sweep_command);
  add_case_options(command, options.source);
  command
      .add_option("--vary", options.variations,
                  "Values are 'A,B,C', 'A to B step S' or 'A to B count N [log]'; repeatable")
      ->type_name("KEY=VALUES")
      ->required()
      ->allow_extra_args(false);
  add_study_options(command, options.study);
}

void add_threshold(Commands& commands) {
  auto [command, options] =
      commands.add("threshold", "Find where an impact's outcome, or a condition, changes", threshold_command);
  add_case_options(command, options.source);
  command.add_option("--vary", options.key, "As in sphere.impact_speed")->type_name("KEY")->required();
  command.add_option("--between", options.between, "The ends of the interval")
      ->expected(2)
      ->allow_extra_args(false)
      ->required();
  command.add_option("--to", options.resolution, "How narrowly to bracket each change")->required();
  command
      .add_option("--when", options.condition, "A condition on the results, in SI, as in 'spread > 0.002'")
      ->type_name("CONDITION");
  command.add_option("--scan", options.scan_points, "Evenly spaced runs to start from")
      ->check(CLI::Range(2, 10000))
      ->capture_default_str();
  command.add_flag("--full-scan", options.full_scan,
                   "Run all of them on the full mesh, with no coarser scouts");
  add_study_options(command, options.study, true);
}

void add_fit(Commands& commands) {
  auto [command, options] =
      commands.add("fit", "Find the value of a key that best matches a measured trajectory", fit_command);
  add_case_options(command, options.source);
  command
      .add_option("--vary", options.key, "As in bath.surface_tension; the case's value is the first guess")
      ->type_name("KEY")
      ->required();
  command.add_option("--to-match", options.measured, "A table of time and height")
      ->type_name("TABLE")
      ->required();
  command.add_option("--column", options.column,
                     "The run's column that it measures; an impact's centre less its radius by default");
  command.add_option("--levels", options.levels, "By default the case's, and the two below it")
      ->type_name("LIST")
      ->excludes("--level");
  add_table_options(command, options.table);
  add_study_options(command, options.study, true);
}

void add_paper(Commands& commands) {
  auto [command, options] =
      commands.add("paper", "Rerun the paper's results and redraw its figures", paper_command);
  command.add_option("--level", options.level, "The finest level: 2^N cells across")->capture_default_str();
  command.add_option("--parts", options.parts, "Some of typical,spheres,weak,resurrection")->delimiter(',');
  add_study_options(command, options.study);
}

void add_plot(Commands& commands) {
  auto [command, options] = commands.add("plot", "Draw the figures of a run or a study", plot_command);
  command.add_option("DIR", options.folders, "Its folder; the trajectories of several runs are overlaid")
      ->required();
  command.add_option("-o,--output", options.output, "The folder for the figures; by default DIR/figures")
      ->type_name("FOLDER");
  add_formats(command, options.formats);
  command
      .add_option("--measured", options.measured,
                  "Draw a measured trajectory over runs, or a table of metrics over a sweep; repeatable")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command.add_flag("--csv", options.csv, "Print that table of metrics in SI units, and draw nothing");
  command.add_option("--against", options.against, "A sweep's horizontal axis: weber, say, or a varied key")
      ->type_name("COLUMN");
  command
      .add_option("--times", options.times, "Of the strip, as in '2 ms,10 ms' or '1 R/V to 15 R/V count 6'")
      ->type_name("LIST");
  CLI::Option* field = command
                           .add_option("--field", options.field,
                                       "Colour the snapshots by vorticity, vertical-velocity, "
                                       "horizontal-velocity, speed, pressure, or another array of the frames")
                           ->type_name("NAME");
  command.add_option("--range", options.range, "The ends of the colour scale, as in '-20 cm/s' '20 cm/s'")
      ->expected(2)
      ->allow_extra_args(false)
      ->needs(field);
  command
      .add_option("--window", options.window,
                  "The snapshots' left, right, bottom and top, as in '-3 R' '3 R' '-4 R' '2 R'")
      ->expected(4)
      ->allow_extra_args(false);
  CLI::Option* streamlines =
      command.add_flag("--streamlines", options.streamlines, "Draw them in the snapshots");
  command.add_option("--moving-with", options.moving_with, "As seen from this tracer or solid")
      ->type_name("BODY")
      ->needs(streamlines);
  command.add_flag("--movie", options.movie, "Make a movie of all the frames");
}

void add_upgrade(Commands& commands) {
  auto [command, options] = commands.add(
      "upgrade", "Rewrite an earlier release's frames so that ParaView opens them", upgrade_command);
  command.add_option("DIR", options.folders, "The folder of a run, or one that holds runs at any depth")
      ->required();
}

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  CLI::App program("Velia simulates small spheres and drops striking water.", "velia");
  program.set_version_flag("--version", "velia " VELIA_VERSION);
  program.require_subcommand(0, 1);
  program.footer("Exit status: 0 done, 1 the run failed, 2 bad input, 3 stopped early with a checkpoint.");
  bool parse_only = false;
  program.add_flag("--parse-only", parse_only, "Check the flags of the command that follows, and do nothing");

  Commands commands(program);
  add_run(commands);
  add_check(commands);
  add_track(commands);
  add_analyse(commands);
  add_converge(commands);
  add_sweep(commands);
  add_threshold(commands);
  add_fit(commands);
  add_paper(commands);
  add_plot(commands);
  add_upgrade(commands);

  try {
    program.parse(argc, argv);
    if (!commands.chosen()) throw CLI::RequiredError("A command");
  } catch (const CLI::ParseError& error) {
    return static_cast<int>(program.exit(error) == 0 ? ExitStatus::done : ExitStatus::bad_input);
  }
  if (parse_only) return static_cast<int>(ExitStatus::done);
  return static_cast<int>(report_errors(commands.chosen()));
}

}  // namespace velia
