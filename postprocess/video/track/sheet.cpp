#include "postprocess/video/track/sheet.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "postprocess/video/track/filters.hpp"
#include "postprocess/video/track/statistics.hpp"

namespace velia::video {
namespace {

using Colour = std::array<double, 3>;

// Okabe and Ito's colours, which the colour-blind can tell apart.
constexpr Colour orange{230, 159, 0}, blue{86, 180, 233}, green{0, 158, 115}, vermilion{213, 94, 0};
constexpr int shown = 12, longest_side = 640, label_height = 22, gutter = 6;

/// One tile's part of the picture.
class Pane {
 public:
  Pane(Picture& picture, Box box) : picture_(picture), box_(box) {}

  void blend(int x, int y, const Colour& colour, double cover = 1) {
    if (x < 0 || y < 0 || x >= box_.right - box_.left || y >= box_.bottom - box_.top) return;
    char* pixel =
        &picture_.colours[3 * (static_cast<std::size_t>(box_.top + y) * picture_.width + box_.left + x)];
    for (int c = 0; c < 3; ++c)
      pixel[c] = static_cast<char>(
          std::lround(cover * colour[c] + (1 - cover) * static_cast<unsigned char>(pixel[c])));
  }

  void dot(Point centre, double radius, const Colour& colour) {
    if (std::abs(centre.x) + std::abs(centre.y) > 1e6) return;
    for (int y = static_cast<int>(centre.y - radius) - 1; y <= centre.y + radius + 1; ++y) {
      for (int x = static_cast<int>(centre.x - radius) - 1; x <= centre.x + radius + 1; ++x)
        blend(x, y, colour, std::clamp(radius + 0.5 - distance({1.0 * x, 1.0 * y}, centre), 0.0, 1.0));
    }
  }

  void number(int value, const Colour& colour) {
    // Each octal digit is a row of three dots.
    constexpr std::array<int, 10> glyphs{075557, 026227, 071747, 071717, 055711,
                                         074717, 074757, 071111, 075757, 075717};
    constexpr int size = 3;
    int left = 0;
    for (const char digit : std::to_string(value)) {
      for (int y = 0; y < 5 * size; ++y) {
        for (int x = 0; x < 3 * size; ++x) {
          if ((glyphs[digit - '0'] >> (14 - 3 * (y / size) - x / size) & 1) != 0)
            blend(left + x, 4 + y, colour);
        }
      }
      left += 4 * size;
    }
  }

 private:
  Picture& picture_;
  Box box_;
};

void draw_tile(Pane pane, const Sheet::Tile& tile, int zoom, double white, const Surface& surface) {
  const int width = zoom * tile.image.width;
  for (int y = 0; y < zoom * tile.image.height; ++y) {
    for (int x = 0; x < width; ++x) {
      const double grey = std::clamp(255 * tile.image.row(y / zoom)[x / zoom] / white, 0.0, 255.0);
      pane.blend(x, y, {grey, grey, grey});
    }
  }
  const double scale = static_cast<double>(zoom) / tile.factor;
  const auto on_pane = [&](Point p) { return Point{(p.x + 0.5) * scale - 0.5, (p.y + 0.5) * scale - 0.5}; };
  for (int x = 0; x < width; ++x) {
    if (x % 16 < 11) pane.dot(on_pane({x / scale, surface.row_at(x / scale) + tile.shift}), 0.7, blue);
  }
  if (!tile.outline) return;
  const Fit& fit = tile.outline->fit;
  const Outline::Kind kind = tile.outline->kind;
  const bool is_fitted = kind == Outline::Kind::round || kind == Outline::Kind::deformed;
  const int dots = is_fitted ? static_cast<int>(1.5 * scale * fit.shape.radius) : 0;
  if (kind == Outline::Kind::traced) pane.dot(on_pane(tile.outline->centre), 2.5, green);
  for (int k = 0; k < dots; ++k) {
    const Point way{std::sin(2 * std::numbers::pi * k / dots), std::cos(2 * std::numbers::pi * k / dots)};
    const double reach = fit.shape.reach(way);
    pane.dot(on_pane({fit.shape.centre.x + reach * way.x, fit.shape.centre.y + reach * way.y}), 0.8, green);
  }
  for (const Edge& edge : fit.edges) pane.dot(on_pane(edge.place), 0.9, orange);
}

}  // namespace

void Sheet::offer(const Image& image, int frame, const std::optional<Outline>& outline, double shift) {
  const auto tile = [&] {
    const int factor = 1 + (std::max(image.width, image.height) - 1) / longest_side;
    return Tile{binned(image, factor), factor, frame, outline, shift};
  };
  if (outline && (!lowest_.outline || outline->centre.y > lowest_.outline->centre.y)) lowest_ = tile();
  if (offered_++ % stride_ != 0) return;
  tiles_.push_back(tile());
  if (tiles_.size() < 2 * std::size_t{shown}) return;
  for (std::size_t k = 1; k < shown; ++k) tiles_[k] = std::move(tiles_[2 * k]);
  tiles_.resize(shown);
  stride_ *= 2;
}

Picture Sheet::draw(const Surface& surface) const {
  std::vector<const Tile*> chosen;
  const int count = std::min(shown, static_cast<int>(tiles_.size()));
  chosen.reserve(count);
  for (int k = 0; k < count; ++k) chosen.push_back(&tiles_[k * (tiles_.size() - 1) / std::max(1, count - 1)]);
  if (!lowest_.outline) return {};
  *std::ranges::min_element(
      chosen, {}, [&](const Tile* tile) { return std::abs(tile->frame - lowest_.frame); }) = &lowest_;

  const Image& image = lowest_.image;
  const double white = std::max(1e-9, quantile({image.pixels.begin(), image.pixels.end()}, 0.99));
  const int zoom = std::max(1, 400 / std::max(image.width, image.height));
  const int columns = std::min(count, image.height > 1.3 * image.width   ? 6
                                      : image.width > 1.3 * image.height ? 3
                                                                         : 4);
  const int width = zoom * image.width + gutter;
  const int height = zoom * image.height + label_height;
  Picture picture{columns * width + gutter, (count + columns - 1) / columns * height + gutter};
  picture.colours.assign(std::size_t{3} * picture.width * picture.height, '\xE0');
  for (int k = 0; k < count; ++k) {
    const int left = gutter + k % columns * width;
    const int top = k / columns * height;
    Pane(picture, {left, top, left + width, top + label_height})
        .number(chosen[k]->frame, chosen[k]->outline ? Colour{} : vermilion);
    draw_tile({picture, {left, top + label_height, left + width - gutter, top + height}}, *chosen[k], zoom,
              white, surface);
  }
  return picture;
}

}  // namespace velia::video
