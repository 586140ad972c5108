// The grammar of the command line. Each command is an options struct and a function in a file of its own.
#include "app/command_line.hpp"

#include <CLI/CLI.hpp>
#include <map>
#include <memory>
#include <string>

#include "app/analyse/analyse_command.hpp"
#include "app/case/case.hpp"
#include "app/case/check_command.hpp"
#include "app/exit_status.hpp"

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

void add_check(Commands& commands) {
  auto [command, options] =
      commands.add("check", "Check a case; print it in full, with its numbers and its cost", check_command);
  add_case_options(command, options.source);
  command.add_flag("--json", options.json, "Print JSON");
}

void add_analyse(Commands& commands) {
  auto [command, options] =
      commands.add("analyse", "Measure rebounds from tables of time and height", analyse_command);
  TableOptions& table = options.table;
  command.add_option("FILE", options.files, "One trajectory each; several are repeated trials")->required();
  command.add_option("--time-column", table.time_column, "Its header, or its number from 1");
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
  command.add_flag("--csv", options.csv, "Print the trajectory in SI units, timed from touch-down")
      ->excludes(command.add_flag("--json", options.json, "Print JSON"));
}

}  // namespace

int run_command_line(int argc, const char* const* argv) {
  CLI::App program("Velia simulates small spheres and drops striking water.", "velia");
  program.set_version_flag("--version", "velia " VELIA_VERSION);
  program.require_subcommand(0, 1);
  program.footer("Exit status: 0 done, 1 the run failed, 2 bad input, 3 stopped early with a checkpoint.");

  Commands commands(program);
  add_check(commands);
  add_analyse(commands);

  try {
    program.parse(argc, argv);
    if (!commands.chosen()) throw CLI::RequiredError("A command");
  } catch (const CLI::ParseError& error) {
    return static_cast<int>(program.exit(error) == 0 ? ExitStatus::done : ExitStatus::bad_input);
  }
  return static_cast<int>(report_errors(commands.chosen()));
}

}  // namespace velia
