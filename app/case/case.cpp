#include "app/case/case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/case/combinations.hpp"
#include "app/case/estimate.hpp"
#include "app/case/forms.hpp"
#include "app/case/toml/limits.hpp"
#include "app/case/warnings.hpp"
#include "app/system/shipped_files.hpp"
#include "app/text/input_error.hpp"
#include "app/text/spelling.hpp"
#include "app/text/text_file.hpp"

namespace velia {
namespace {

namespace fs = std::filesystem;

constexpr int format_version = 1;

/// A file of the user's wins over a shipped case of the same name.
fs::path find_case(const std::string& name) {
  std::error_code error;
  const fs::file_status status = fs::status(name, error);
  if (status.type() != fs::file_type::not_found && !fs::is_directory(status)) return name;
  const std::vector<std::string> shipped = shipped_case_names();
  for (const std::string& known : shipped) {
    if (name == known || name == known + ".toml") return shipped_folder() / "cases" / (known + ".toml");
  }
  if (fs::is_directory(status)) {
    throw InputError(name + ": is a folder; name a case file, such as a run's case.toml");
  }
  std::optional<std::string> meant = nearest_name(name, shipped);
  for (const std::string& known : shipped) {
    if (fs::path(known).filename() == name) meant = known;
  }
  if (fs::exists(name + ".toml", error)) meant = name + ".toml";
  throw InputError(fmt::format("{}: there is no such file or shipped case; {}", name,
                               meant ? fmt::format("did you mean {}?", *meant)
                                     : fmt::format("the shipped cases are {}", fmt::join(shipped, ", "))));
}

Document with_flags(Document document, const CaseSource& source) {
  for (const std::string& setting : source.settings) apply_setting(document, setting, "--set");
  if (source.level) apply_setting(document, fmt::format("mesh.max_level={}", *source.level), "--level");
  if (source.model) apply_setting(document, "model=" + model_name(*source.model), "--model");
  return document;
}

bool is_general_form(const Keys& keys) {
  return !keys.typed("sphere.radius") && (keys.typed("ambient") || keys.typed("tracer") ||
                                          keys.typed("solid") || keys.typed("domain.geometry"));
}

void read_heading(Values& values, bool general, Case& into) {
  Keys& keys = values.keys();
  if (values.whole("format_version", 1, 1000, format_version) > format_version) {
    keys.fault("format_version",
               fmt::format("this Velia reads version {}; install a newer one", format_version));
  }
  into.title = values.text("title", "");
  const std::vector models{model_name(Model::dns), model_name(Model::km), model_name(Model::spring)};
  into.model = static_cast<Model>(values.choice("model", models, model_name(into.model)));
  if (general && into.model != Model::dns) {
    keys.fault("model", "the reduced models need an impact case, with a [sphere]; use \"dns\"");
  }
  into.dimensionless = values.read_unit_system(general) == UnitSystem::dimensionless;
}

void check_cell_count(Keys& keys, const Case& read) {
  if (read.model != Model::dns || !keys.sound({"sphere", "domain", "mesh", "tracer", "solid"})) return;
  const double cells = estimate_cost(read).cells;
  if (cells <= case_limits::cells) return;
  keys.fault(keys.typed("mesh.min_level") ? "mesh.min_level" : "mesh",
             fmt::format("the mesh would have {:.2g} cells, above the limit of {:g}; lower its levels", cells,
                         case_limits::cells));
}

void check_km_mesh(Keys& keys, const Case& read) {
  if (read.model != Model::km || !read.impact || !keys.sound({"sphere", "km"})) return;
  const double bytes = mode_table_bytes(read.km);
  if (bytes <= most_mode_table_bytes) return;
  keys.fault("km.spacing",
             fmt::format("the kinematic match would need {:.3g} GB for this mesh, above the limit of {:g}; "
                         "raise it or lower km.size",
                         bytes / 1e9, most_mode_table_bytes / 1e9));
}

}  // namespace

std::string model_name(Model model) {
  return model == Model::km ? "km" : model == Model::spring ? "spring" : "dns";
}

std::string time_text(const Case& simulated, double time) {
  if (simulated.impact) return fmt::format("{:.2f} R/V", time / simulated.impact->time_unit());
  return fmt::format("{:.4g}{}", time, simulated.dimensionless ? "" : " s");
}

Case load_case(const CaseSource& source) {
  return parse_case(read_text_file(find_case(source.name), case_limits::file_bytes), source);
}

Case parse_case(const std::string& text, const CaseSource& source) {
  Keys keys(with_flags(read_document(text, source.name), source));
  Values values(keys);
  Case read;
  const bool general = is_general_form(keys);
  read_heading(values, general, read);
  values.read_parameters();
  general ? read_general_form(values, read) : read_impact_form(values, read);
  read_scalars(values, read);
  read_film(values, read);
  refuse_combinations(keys, read);
  read_instruments(values, read);
  read_metrics(values, read);
  check_cell_count(keys, read);
  check_km_mesh(keys, read);
  keys.throw_if_faulty();

  read.warnings = find_warnings(read);
  read.parameters = values.parameters().values();
  for (const std::string& name : values.parameters().unused())
    read.warnings.push_back(fmt::format("no key uses parameters.{}, so it has no effect", name));
  read.resolved_text = values.resolved().text();
  read.resolved_values = values.resolved().values();
  read.unwritten_defaults = values.resolved().unwritten_defaults();
  for (const auto& [key, value] : read.resolved_values) {
    if (keys.typed(key)) read.given_keys.insert(key);
  }
  return read;
}

}  // namespace velia
