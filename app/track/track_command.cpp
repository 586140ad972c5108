#include "app/track/track_command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <utility>

#include "app/system/progress_line.hpp"
#include "app/text/input_error.hpp"
#include "app/text/json.hpp"
#include "app/track/track_folder.hpp"
#include "app/track/video_module.hpp"
#include "postprocess/video/track/track.hpp"

namespace velia {
namespace {

constexpr double standard_gravity = 9.80665;

/// From pixels and frames to metres and seconds.
struct Calibration {
  video::CameraRate rate;
  double pixel_size = 0;
  double radius_px = 0;
};

struct Tracked {
  Calibration calibration;
  video::Track track;
  video::Point corner;
  std::vector<std::string> warnings;
};

Calibration calibrate(const TrackValues& values, const video::Video& video, double seen_radius,
                      std::vector<std::string>& warnings) {
  std::vector<std::string> missing;
  if (!values.frame_rate && !video.rate)
    missing.emplace_back(
        "it does not record the camera's frame rate, which a playback rate is not: give --frame-rate");
  if (!values.radius && !values.pixel_size) {
    missing.push_back(
        fmt::format("the sphere's radius is {:.2f} pixels, but the scale is unknown: give --radius, as in "
                    "'0.83 mm', or --pixel-size",
                    seen_radius));
  }
  if (!missing.empty()) throw InputError(fmt::format("{}", fmt::join(missing, "; and ")));

  Calibration calibration{video.rate.value_or(video::CameraRate{})};
  if (values.frame_rate) {
    if (video.rate && std::abs(*values.frame_rate / video.rate->hertz - 1) > 1e-3) {
      warnings.push_back(fmt::format("--frame-rate {:g} was used, but {:g} frames a second is given by {}",
                                     *values.frame_rate, video.rate->hertz, video.rate->source));
    }
    calibration.rate = {*values.frame_rate, "--frame-rate"};
  }
  calibration.pixel_size = values.pixel_size.value_or(values.radius.value_or(0) / seen_radius);
  calibration.radius_px = values.radius ? *values.radius / calibration.pixel_size : seen_radius;
  if (std::abs(calibration.radius_px - seen_radius) > std::max(0.5, 0.01 * seen_radius)) {
    warnings.push_back(
        fmt::format("--radius and --pixel-size give a radius of {:.2f} pixels, which was used, but the "
                    "outline's is {:.2f}",
                    calibration.radius_px, seen_radius));
  }
  return calibration;
}

Tracked track_video(const video::Codecs& codecs, const TrackOptions& options, const TrackValues& values) {
  const std::unique_ptr<video::Video> video = codecs.open_video(options.video);
  ProgressLine progress;
  const char* stage = "looking for the sphere";
  video::Clip clip(*video, values.choice, [&](int frame) {
    if (!progress.is_due()) return;
    const int last = std::min(video->expected_frames - 1, values.choice.last);
    progress.show(
        fmt::format("{}: frame {}{}", stage, frame, last >= frame ? fmt::format(" of {}", last) : ""));
  });
  Tracked tracked{.corner = clip.corner()};
  video::Hints hints;
  if (values.column) hints.column = *values.column - tracked.corner.x;
  if (values.radius && values.pixel_size) hints.radius = *values.radius / *values.pixel_size;
  const video::Survey survey = video::survey_video(clip, hints);

  const Calibration& scale = tracked.calibration =
      calibrate(values, *video, survey.look.radius, tracked.warnings);
  video::TrackSettings settings{
      .radius = scale.radius_px,
      .gravity = standard_gravity / scale.pixel_size / std::pow(scale.rate.hertz, 2),
      .is_drop = options.drop};
  if (values.surface) settings.surface_row = *values.surface - tracked.corner.y;
  stage = "tracking";
  tracked.track = video::track_sphere(clip, survey, settings);
  for (const auto* more : {&video->warnings, &tracked.track.warnings})
    tracked.warnings.insert(tracked.warnings.end(), more->begin(), more->end());
  return tracked;
}

/// Where only a drop's bottom shows, the other two are empty.
std::string body_cells(const video::Sample& sample, const Tracked& tracked) {
  const video::Surface& surface = tracked.track.surface;
  const double pixel = tracked.calibration.pixel_size;
  const double bottom = surface.height_of(sample.centre) - tracked.calibration.radius_px;
  if (!sample.body) return fmt::format(",,{:.7g}", bottom * pixel);
  const double centre = surface.height_of(sample.body->centroid);
  return fmt::format("{:.7g},{:.7g},{:.7g}", centre * pixel, (centre + sample.body->above) * pixel,
                     (sample.by_bottom ? bottom : centre - sample.body->below) * pixel);
}

void write_table(const Tracked& tracked, OutputFile& file) {
  const auto& [scale, track, corner, warnings] = tracked;
  std::string text = "time_s,south_pole_m,frame,column_px,row_px,centre_m,north_pole_m,lowest_point_m\n";
  for (const video::Sample& sample : track.samples) {
    fmt::format_to(
        std::back_inserter(text), "{:.10g},{:.7g},{},{:.3f},{:.3f},{}\n", sample.tick / scale.rate.hertz,
        (track.surface.height_of(sample.centre) - scale.radius_px) * scale.pixel_size, sample.frame,
        sample.centre.x + corner.x, sample.centre.y + sample.shift + corner.y, body_cells(sample, tracked));
    if (text.size() > 60000) file.append(std::exchange(text, {}));
  }
  file.append(text);
}

double tilt_in_degrees(const video::Surface& surface) { return std::atan(surface.slope) * 45 / std::atan(1); }

std::string record_text(const Tracked& tracked, const std::string& video) {
  const auto& [scale, track, corner, warnings] = tracked;
  return json_text({{"velia_version", VELIA_VERSION},
                    {"film", video},
                    {"radius_px", scale.radius_px},
                    {"surface_px", track.surface.point.y + corner.y},
                    {"frame_rate_hz", scale.rate.hertz},
                    {"pixel_size_m", scale.pixel_size},
                    {"radius_m", scale.radius_px * scale.pixel_size},
                    {"surface_column_px", track.surface.point.x + corner.x},
                    {"tilt_deg", tilt_in_degrees(track.surface)},
                    {"surface_from", track.surface_source},
                    {"frame_rate_from", scale.rate.source},
                    {"frames", track.frames_read},
                    {"tracked_frames", track.samples.size()},
                    {"hidden_frames", track.hidden_frames},
                    {"frozen_frames", track.frozen_frames},
                    {"deformed_frames", track.deformed_frames},
                    {"warnings", warnings}});
}

void report(const Tracked& tracked, const std::filesystem::path& folder) {
  const auto& [scale, track, corner, warnings] = tracked;
  fmt::print("radius      {:.2f} pixels of {:.4g} um, or {:.4g} mm\n", scale.radius_px,
             1e6 * scale.pixel_size, 1e3 * scale.radius_px * scale.pixel_size);
  fmt::print("surface     row {:.2f}, tilted by {:.2f} deg, from {}\n", track.surface.point.y + corner.y,
             tilt_in_degrees(track.surface), track.surface_source);
  fmt::print("frame rate  {:g} a second, from {}\n", scale.rate.hertz, scale.rate.source);
  fmt::print("frames      {} of {} tracked; {} hidden, {} frozen\n", track.samples.size(), track.frames_read,
             track.hidden_frames, track.frozen_frames);
  fmt::print("Check {}, then give {} to velia analyse.\n", (folder / TrackFolder::sheet).string(),
             (folder / TrackFolder::table).string());
}

}  // namespace

ExitStatus track_command(const TrackOptions& options) {
  const TrackValues values = parse_track_options(options);
  const video::Codecs& codecs = load_video_module();
  const TrackFolder folder(options);
  const Tracked tracked = reading(options.video, [&] {
    try {
      return track_video(codecs, options, values);
    } catch (const video::VideoError& fault) {
      throw InputError(fault.what());
    }
  });
  const video::Picture& sheet = tracked.track.sheet;
  folder.write([&](OutputFile& file) { write_table(tracked, file); }, record_text(tracked, folder.video()),
               codecs.encode_png(sheet.colours, sheet.width, sheet.height));
  for (const std::string& warning : tracked.warnings)
    fmt::print(stderr, "warning: {}: {}\n", options.video, warning);
  report(tracked, folder.path());
  return ExitStatus::done;
}

}  // namespace velia
