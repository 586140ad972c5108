// Dust and lettering can be round too. The sphere is told from them by moving.
#include "postprocess/video/track/survey.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "postprocess/video/track/filters.hpp"
#include "postprocess/video/track/fit.hpp"
#include "postprocess/video/track/statistics.hpp"
#include "postprocess/video/track/votes.hpp"

namespace velia::video {
namespace {

constexpr double smallest_radius = 4;
/// Anything smaller may be a speck that falls ahead of the sphere, and so the search goes on.
constexpr double convincing_radius = 8;
constexpr std::size_t enough_sightings = 5;

struct Sighting {
  Point centre;
  Look look;
  double weak_contrast = 0;  ///< of its softest part, which for a fast sphere is at the poles
  int frame = 0;

  double weight() const { return look.radius * (look.light - look.dark); }
};

/// One round thing, seen in several frames.
struct Candidate {
  std::vector<Sighting> sightings;
  std::optional<Surface> line;

  const Sighting& first() const { return sightings.front(); }
  const Sighting& last() const { return sightings.back(); }
  bool has_moved() const {
    return std::abs(last().centre.y - first().centre.y) > std::max(1.5, 0.05 * first().look.radius);
  }
  double typical(double Look::*quantity) const {
    std::vector<double> values;
    values.reserve(sightings.size());
    for (const Sighting& sighting : sightings) values.push_back(sighting.look.*quantity);
    return median(values);
  }
};

std::optional<Sighting> measure_disc(const Image& image, Shape shape, const EdgeTest& test) {
  const double rough = std::max(0.5, 0.03 * shape.radius);
  shape = refine(find_edges(image, shape, 0.25 * shape.radius, test), shape, Freedom::radius,
                 0.3 * shape.radius, 3 * rough)
              .shape;
  const std::vector<Edge> edges = find_edges(image, shape, std::max(1.0, 0.15 * shape.radius), test);
  Fit fit = refine(edges, shape, Freedom::radius, 3 * rough, rough);
  // A drop may be out of round, but only a little, and mostly as an ellipse.
  const Fit drop = refine(edges, shape, Freedom::modes, 0.2 * shape.radius, rough);
  const auto amplitude = [&](int n) {
    return std::hypot(drop.shape.modes[2 * n - 4], drop.shape.modes[2 * n - 3]);
  };
  if (drop.share() > 0.85 && amplitude(2) < 0.15 * shape.radius &&
      std::max(amplitude(3), amplitude(4)) < 0.05 * shape.radius) {
    fit = refine(edges, drop.shape, Freedom::modes, 0, std::max(0.3, 3 * drop.scatter));
  } else {
    fit = refine(edges, fit.shape, Freedom::radius, 0,
                 std::clamp(3 * fit.scatter, 0.3, std::max(0.6, rough / 2)));
  }
  if (fit.share() < (fit.shape.radius < convincing_radius ? 0.8 : 0.6) || fit.shape.radius < smallest_radius)
    return {};
  std::vector<double> inside;
  std::vector<double> outside;
  std::vector<double> contrasts;
  for (const Edge& edge : fit.edges) {
    inside.push_back(edge.inside);
    outside.push_back(edge.outside);
    contrasts.push_back(edge.outside - edge.inside);
  }
  return Sighting{fit.shape.centre,
                  {fit.shape.body().radius, median(inside), median(outside), fit.scatter, test.softness},
                  quantile(contrasts, 0.15)};
}

/// Poor focus and a long exposure widen the edge, and its levels must then be taken from further out.
std::optional<Sighting> measure_soft_disc(const Image& image, const Shape& shape, double least_contrast) {
  std::optional<Sighting> best;
  for (const double softness : {1.0, 1.5, 2.2}) {
    const std::optional<Sighting> disc =
        measure_disc(image, shape, {.least_contrast = least_contrast, .softness = softness});
    if (best && (!disc || disc->weak_contrast < 1.05 * best->weak_contrast)) break;
    best = disc;
    if (!best && shape.radius < 2 * convincing_radius) break;
  }
  return best;
}

/// The boldest first.
std::vector<Sighting> find_discs(const Image& image, double noise, double range) {
  std::vector<Sighting> discs;
  const double least_contrast = std::max(0.1 * range, 2 * noise);
  for (int factor = 1; 2 * smallest_radius * factor < std::min(image.width, image.height); factor *= 2) {
    const Votes votes(image, factor, std::max(least_contrast, 6 * noise / factor));
    for (const double step : {1.1, 1.35, 1.6, 1.9}) {
      const double radius = step * smallest_radius * factor;
      for (const Votes::Peak& peak : votes.peaks(radius, 0.45, 6)) {
        const auto is_known = [&](const Sighting& disc) {
          return distance(disc.centre, peak.centre) < radius / 2 &&
                 std::abs(disc.look.radius / radius - 1) < 0.35;
        };
        if (std::ranges::any_of(discs, is_known)) continue;
        const std::optional<Sighting> disc = measure_soft_disc(image, {peak.centre, radius}, least_contrast);
        if (disc && std::abs(disc->look.radius / radius - 1) < 0.3) discs.push_back(*disc);
      }
    }
  }
  std::ranges::stable_sort(discs, std::greater{}, &Sighting::weight);
  return discs;
}

class Search {
 public:
  explicit Search(const Hints& hints) : hints_(hints) {}

  void examine(const Image& image, int frame, double noise, double range) {
    std::vector<Sighting> discs = find_discs(image, noise, range);
    for (Sighting& disc : discs) disc.frame = frame;
    std::erase_if(discs, [&](const Sighting& disc) {
      return (hints_.column && std::abs(disc.centre.x - *hints_.column) > disc.look.radius) ||
             (hints_.radius && std::abs(disc.look.radius / *hints_.radius - 1) > 0.2);
    });
    // What has stayed in its place is matched first, so that it cannot pass for something that moved.
    for (const bool staying : {true, false}) {
      for (Candidate& candidate : candidates_) continue_candidate(candidate, discs, staying);
    }
    for (const Sighting& disc : discs) {
      Candidate& candidate = candidates_.emplace_back(Candidate{{disc}});
      if (disc.weight() >= 0.5 * discs.front().weight())
        candidate.line = find_surface_line(image, disc.centre, disc.look.radius);
    }
    // The boldest come first, and the faintest are forgotten.
    std::ranges::stable_sort(candidates_, std::greater{},
                             [](const Candidate& c) { return c.first().weight(); });
    if (candidates_.size() > 64) candidates_.resize(64);
  }

  /// The boldest that moves; but of two in one column, the lower is a reflection.
  const Candidate* sphere() const {
    const Candidate* best = nullptr;
    for (const Candidate& candidate : candidates_) {
      if (!candidate.has_moved() || candidate.sightings.size() < 3) continue;
      if (best == nullptr || (is_alike(candidate, *best) && shares_column(candidate, *best) &&
                              candidate.first().centre.y < best->first().centre.y))
        best = &candidate;
    }
    return best;
  }

  /// The columns of the sphere, and of the others that move and could as well be it.
  std::vector<double> rival_columns(const Candidate& sphere) const {
    std::vector<double> columns{sphere.first().centre.x};
    for (const Candidate& other : candidates_) {
      if (other.has_moved() && is_alike(other, sphere) && !shares_column(other, sphere))
        columns.push_back(other.first().centre.x);
    }
    std::ranges::sort(columns);
    return columns;
  }

  const Candidate* boldest() const { return candidates_.empty() ? nullptr : &candidates_.front(); }

 private:
  static bool is_alike(const Candidate& one, const Candidate& best) {
    return one.first().weight() > 0.7 * best.first().weight();
  }
  static bool shares_column(const Candidate& one, const Candidate& other) {
    return std::abs(one.first().centre.x - other.first().centre.x) < other.first().look.radius;
  }

  /// Gives the candidate the nearest disc that is like it, and takes that from the list.
  static void continue_candidate(Candidate& candidate, std::vector<Sighting>& discs, bool staying) {
    const Sighting last = candidate.last();
    auto nearest = discs.end();
    for (auto disc = discs.begin(); disc != discs.end(); ++disc) {
      const double step = distance(disc->centre, last.centre);
      const double radius = last.look.radius;
      if (disc->frame == last.frame || (staying ? step > 1 : step > 4 * radius) ||
          std::abs(disc->centre.x - last.centre.x) > radius ||
          std::abs(disc->look.radius / radius - 1) > 0.1 ||
          std::abs(disc->weight() / last.weight() - 1) > 0.25)
        continue;
      if (nearest == discs.end() || step < distance(nearest->centre, last.centre)) nearest = disc;
    }
    if (nearest == discs.end()) return;
    if (candidate.sightings.size() == 4 * enough_sightings) candidate.sightings.pop_back();
    candidate.sightings.push_back(*nearest);
    discs.erase(nearest);
  }

  Hints hints_;
  std::vector<Candidate> candidates_;
};

bool differ(const Image& one, const Image& other, double least) {
  return !std::ranges::equal(one.pixels, other.pixels,
                             [=](float a, float b) { return std::abs(a - b) <= least; });
}

VideoError no_sphere(const Search& search, const Hints& hints, Point corner) {
  std::string text = "no sphere was found: nothing dark and round";
  if (hints.radius)
    text += fmt::format(", with a radius near the {:.1f} pixels that the flags give,", *hints.radius);
  text += hints.column ? fmt::format(" moves up or down through column {:g}", *hints.column + corner.x)
                       : " moves up or down";
  if (const Candidate* resting = search.boldest();
      resting != nullptr && resting->first().look.radius > convincing_radius) {
    text += fmt::format("; the disc at column {:.0f}, row {:.0f} is not seen to move",
                        resting->first().centre.x + corner.x, resting->first().centre.y + corner.y);
  }
  return VideoError{
      fmt::format("{}. It must be lit from behind, over {:g} pixels in radius, and in full view in three "
                  "frames; check --crop and --frames",
                  text, smallest_radius)};
}

}  // namespace

Survey survey_video(Clip& clip, const Hints& hints) {
  Search search(hints);
  Survey survey;
  Image image;
  Image examined;
  std::optional<int> first_change;
  double least_change = 0;
  for (int frame = clip.first(), idle = 0; clip.read(frame, image); ++frame) {
    Image small = binned(image, 4);
    if (small.pixels.empty()) break;
    if (frame > clip.first()) {
      if (!differ(small, examined, least_change)) continue;
      first_change = first_change.value_or(frame);
      // A video that changes all the time, and shows nothing, is examined more rarely.
      if (++idle > 30 && frame % 4 != 0) continue;
    }
    const auto [darkest, lightest] = std::ranges::minmax(small.pixels);
    survey.noise = pixel_noise(image);
    least_change = std::max(2 * survey.noise, 0.08 * (lightest - darkest));
    search.examine(image, frame, survey.noise, lightest - darkest);
    examined = std::move(small);
    const Candidate* sphere = search.sphere();
    if (sphere == nullptr || sphere->first().look.radius < convincing_radius) continue;
    if (sphere->sightings.size() >= enough_sightings || frame > sphere->last().frame + 10) break;
  }

  const Candidate* sphere = search.sphere();
  if (sphere == nullptr) throw no_sphere(search, hints, clip.corner());
  if (std::vector<double> columns = search.rival_columns(*sphere); columns.size() > 1) {
    for (double& column : columns) column += clip.corner().x;
    throw VideoError(fmt::format("{} spheres move, in columns {:.0f}; choose one with --crop or --column",
                                 columns.size(), fmt::join(columns, ", ")));
  }
  survey.look = {sphere->typical(&Look::radius), sphere->typical(&Look::dark), sphere->typical(&Look::light),
                 sphere->typical(&Look::scatter), sphere->typical(&Look::softness)};
  survey.centre = sphere->first().centre;
  survey.frame = sphere->first().frame;
  for (std::size_t k = 1; k < sphere->sightings.size(); ++k) {
    const Sighting& before = sphere->sightings[k - 1];
    const Sighting& after = sphere->sightings[k];
    survey.speed =
        std::max(survey.speed, distance(after.centre, before.centre) / (after.frame - before.frame));
  }
  survey.first_frame = std::clamp(first_change.value_or(0) - 1, clip.first(), sphere->first().frame);
  survey.line = sphere->line;
  return survey;
}

}  // namespace velia::video
