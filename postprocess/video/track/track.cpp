#include "postprocess/video/track/track.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "postprocess/video/track/breaks.hpp"
#include "postprocess/video/track/pass.hpp"

namespace velia::video {
namespace {

/// Half of the twenty points that `velia analyse` needs of a rebound. Noise hides a faint mark in a few
/// frames.
constexpr std::size_t most_unwatched = 10;

/// A reflection shows the surface where the sphere strikes it, and a line only where it meets the tank's
/// wall.
void place_surface(const Survey& survey, const TrackSettings& settings, std::optional<Point> mirror,
                   Point corner, Track& track) {
  const std::optional<Surface>& line = survey.line;
  const double radius = survey.look.radius;
  Surface& surface = track.surface = line.value_or(Surface{survey.centre});
  if (settings.surface_row) {
    surface.point.y = *settings.surface_row;
    track.surface_source = "--surface";
  } else if (mirror && (!line || std::abs(line->height_of(*mirror)) > 0.5)) {
    surface.point = *mirror;
    track.surface_source = "the sphere's reflection";
  } else if (line) {
    track.surface_source = line->thickness > 0 ? "the middle of the dark band" : "an edge across the picture";
    if (!mirror && line->thickness > std::max(4.0, 0.15 * radius)) {
      const double top = line->point.y + corner.y - line->thickness / 2;
      track.warnings.push_back(
          fmt::format("the still surface was taken for the middle of the dark band from row {:.1f} to row "
                      "{:.1f}. A meniscus that "
                      "climbs the wall lies wholly above it; if you know its row, give --surface",
                      top, top + line->thickness));
    }
  } else {
    throw VideoError(
        fmt::format("the sphere was found, down to row {:.0f}, but no surface: no line crosses the picture "
                    "below it, and it has "
                    "no reflection. Give the surface's row with --surface",
                    std::ranges::max(track.samples, {}, [](const Sample& s) { return s.centre.y; }).centre.y +
                        radius + corner.y));
  }
  const double column = std::ranges::min(track.samples, {}, [&](const Sample& sample) {
                          return std::abs(surface.height_of(sample.centre) - radius);
                        }).centre.x;
  surface.point = {column, settings.surface_row.value_or(surface.row_at(column))};
}

/// Takes the camera's motion out of the samples, and returns the most of it.
double take_out_shifts(std::vector<Sample>& samples) {
  double most = 0;
  for (Sample& sample : samples) {
    most = std::max(most, std::abs(sample.shift));
    sample.centre.y -= sample.shift;
    if (sample.body) sample.body->centroid.y -= sample.shift;
  }
  return most;
}

void steady_by_background(Track& track) {
  const auto first = std::ranges::find_if(track.samples, [](const Sample& s) { return s.shift != 0; });
  if (first == track.samples.end()) return;
  const double most = take_out_shifts(track.samples);
  track.warnings.push_back(fmt::format(
      "the background moves in the picture from frame {}, by up to {:.1f} pixels, as when the camera shifts. "
      "That was taken out of the heights, which is wrong if the camera kept still",
      first->frame, most));
}

/// Acts only if the camera moved by more than the surface's edge can be trusted.
void steady_by_line(const Surface& line, double radius, Track& track) {
  // In pixels: noise moves the edge by less than the first, and a dent's dark flank by less than the second.
  constexpr double in_flight = 0.1;
  constexpr double beside_dent = 1;
  const auto flies = [&](const Sample& s) { return line.height_of(s.centre) + s.shift > radius; };
  // A band's upper edge lies above that flank, but a plain edge does not.
  double held = 0;
  for (Sample& sample : track.samples) {
    if (flies(sample)) {
      held = sample.shift;
    } else if (line.thickness == 0 && std::abs(sample.shift - held) < beside_dent) {
      sample.shift = held;
    }
  }
  const auto has_moved = [&](const Sample& s) {
    return std::abs(s.shift) > (flies(s) ? in_flight : beside_dent);
  };
  const auto first = std::ranges::find_if(track.samples, has_moved);
  if (first == track.samples.end()) {
    for (Sample& sample : track.samples) sample.shift = 0;
    return;
  }
  const double most = take_out_shifts(track.samples);
  track.warnings.push_back(fmt::format(
      "the whole surface moves in the picture from frame {}, by up to {:.1f} pixels, as when the camera "
      "shifts. Heights were taken from it in each frame, which is wrong if the liquid itself moved",
      first->frame, most));
}

/// In a bath a drop's flight is followed by its centroid, and its contact by its bottom. Those differ by its
/// flattening, so a gap parts them, of the three frames that `velia analyse` does not look across.
void part_flights_from_dip(double radius, Track& track) {
  std::vector<Sample>& samples = track.samples;
  if (std::ranges::count_if(samples, &Sample::by_bottom) < 3) return;
  std::erase_if(samples,
                [&](const Sample& s) { return !s.by_bottom && track.surface.height_of(s.centre) < radius; });
  std::vector<int> flying;
  for (const Sample& sample : samples) {
    if (!sample.by_bottom) flying.push_back(sample.frame);
  }
  std::erase_if(samples, [&](const Sample& s) {
    const auto near = std::ranges::lower_bound(flying, s.frame - 3);
    return s.by_bottom && near != flying.end() && *near <= s.frame + 3;
  });
}

/// A drop is followed again once its surface is known: as if on a wall, unless it then sinks in.
Pass follow_drop(Clip& clip, const Survey& survey, const Surface& surface) {
  Pass pass = follow_through(clip, survey, true, {Collision::Kind::drop_on_wall, surface});
  if (pass.has_sunk) pass = follow_through(clip, survey, true, {Collision::Kind::drop_on_bath, surface});
  return pass;
}

void take_samples(Pass& pass, Track& track) {
  if (pass.samples.empty())
    throw VideoError("no sphere could be followed: its outline is too ragged or too faint");
  track.samples = std::move(pass.samples);
}

void add_doubts(const TrackSettings& settings, bool deforms, Track& track) {
  const auto height = [&](const Sample& s) { return track.surface.height_of(s.centre) - settings.radius; };
  if (const double lowest = height(std::ranges::min(track.samples, {}, height));
      lowest > 0.25 * settings.radius) {
    track.warnings.push_back(
        fmt::format("the sphere is never seen within {:.0f} pixels of the surface; check that on the sheet, "
                    "or give --surface",
                    lowest));
  }
  if (track.deformed_frames >= 3) {
    track.warnings.push_back(
        fmt::format("it is out of round in {} frames, as a drop is. Its height there is its bottom's under "
                    "the surface, and "
                    "otherwise its centroid's less one radius",
                    track.deformed_frames));
  }
  if (track.hidden_frames > std::ssize(track.samples) / 4) {
    track.warnings.push_back(
        fmt::format("the sphere is hidden or not recognised in {} frames; see the sheet{}",
                    track.hidden_frames, deforms ? "" : ". For a drop, try --drop"));
  }
}

}  // namespace

Track track_sphere(Clip& clip, const Survey& survey, const TrackSettings& settings) {
  Track track;
  Pass pass = follow_through(clip, survey, settings.is_drop, {});
  const double wander = pass.mirror_wander;
  const std::vector<int> unwatched = pass.unwatched;
  take_samples(pass, track);
  place_surface(survey, settings, pass.mirror, clip.corner(), track);
  if (pass.deforms) {
    pass = follow_drop(clip, survey, track.surface);
    take_samples(pass, track);
  }
  track.frames_read = pass.end_frame - clip.first();
  track.deformed_frames = pass.deformed_frames;
  clip.settle_times();
  for (Sample& sample : track.samples) sample.tick = clip.tick(sample.frame);
  if (survey.line && pass.by_line) {
    steady_by_line(*survey.line, survey.look.radius, track);
  } else {
    steady_by_background(track);
  }
  part_flights_from_dip(settings.radius, track);
  track.hidden_frames =
      track.samples.back().frame + 1 - track.samples.front().frame - static_cast<int>(track.samples.size());

  add_doubts(settings, pass.deforms, track);
  // A sphere's reflection is as steady as a line. A drop's is fitted with its shape, and is rougher.
  if (wander > (pass.deforms ? std::max(0.3, 0.015 * survey.look.radius) : 0.1)) {
    track.warnings.push_back(fmt::format(
        "by the reflection, the surface moves by {:.1f} pixels. If the camera moved, and not the liquid, "
        "the metrics are wrong",
        wander));
  } else if (unwatched.size() > most_unwatched) {
    track.warnings.push_back(fmt::format(
        "nothing shows whether the camera kept still in {} frames from frame {}: no line, reflection "
        "or marks in the background could be followed. If it crept, the metrics are wrong; keep "
        "two fixed marks in view, and inside --crop",
        unwatched.size(), unwatched.front()));
  }
  const auto in_flight = [&](Point centre) {
    return track.surface.height_of(centre) > 1.05 * survey.look.radius + 1;
  };
  const Thaw thaw = remove_frozen(track.samples, settings.gravity, in_flight);
  track.frozen_frames = thaw.frozen_frames;
  track.warnings.insert(track.warnings.end(), thaw.warnings.begin(), thaw.warnings.end());
  // A change of focus or of the fitted edges moves a centre by less, and a crater that hides from view moves
  // a drop's.
  const double least_knock = std::max(0.25, pass.deforms ? 0.02 * survey.look.radius : 0);
  if (auto warning = thaw.warnings.empty() ? find_break(track.samples, pass.deforms, least_knock, in_flight)
                                           : std::nullopt)
    track.warnings.push_back(std::move(*warning));
  track.sheet = pass.sheet.draw(track.surface);
  return track;
}

}  // namespace velia::video
