#include "postprocess/video/read/tiff_stack.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <pugixml.hpp>

#include "postprocess/video/read/formats.hpp"

namespace velia::video {
namespace {

/// A stack's planes are numbered along its channels, slices and times, in some order.
class Axes {
 public:
  using Place = std::array<std::int64_t, 3>;
  static constexpr std::string_view letters = "CZT";

  /// `order` has those letters, with the fastest first.
  Axes(Place sizes, std::string_view order) : sizes_(sizes) {
    for (const char letter : order) {
      const std::size_t axis = letters.find(letter);
      sizes_[axis] = std::max<std::int64_t>(sizes_[axis], 1);
      check_frame_count(sizes_[axis]);
      strides_[axis] = planes_;
      check_frame_count(planes_ *= sizes_[axis]);
    }
    // ImageJ calls a plain stack's pages slices, and some programs call them channels.
    while (time_ > 0 && sizes_[time_] == 1) --time_;
  }

  std::int64_t planes() const { return planes_; }
  std::int64_t times() const { return sizes_[time_]; }
  std::int64_t plane_at(Place place) const {
    return place[0] * strides_[0] + place[1] * strides_[1] + place[2] * strides_[2];
  }
  std::int64_t tick(std::int64_t plane) const { return plane / strides_[time_] % times(); }
  /// The same for all the planes of one channel and slice.
  std::int64_t series(std::int64_t plane) const { return plane - tick(plane) * strides_[time_]; }

  std::string others() const {
    std::string text = time_ > 0 && sizes_[0] > 1 ? fmt::format("{} channels", sizes_[0]) : "";
    if (time_ > 1 && sizes_[1] > 1)
      text += fmt::format("{}{} slices", text.empty() ? "" : " and ", sizes_[1]);
    return text;
  }
  bool has_only_channels() const { return time_ == 0 && planes_ > 1; }

 private:
  Place sizes_;
  Place strides_{};
  std::int64_t planes_ = 1;
  int time_ = 2;  ///< the axis that is taken for time
};

/// Consecutive planes on consecutive pages.
struct PageRun {
  std::int64_t plane = 0;
  std::int64_t page = 0;
  std::int64_t count = 0;
};

TiffStack first_series(const Axes& axes, const std::vector<PageRun>& runs) {
  TiffStack stack;
  std::int64_t first = axes.planes();
  std::int64_t pages = 0;
  for (const PageRun& run : runs) {
    check_frame_count(pages += run.count);
    for (std::int64_t k = 0; k < run.count; ++k) {
      const std::int64_t series = axes.series(run.plane + k);
      if (series < first) stack.frames.clear();
      first = std::min(first, series);
      if (series == first)
        stack.frames.push_back({static_cast<int>(axes.tick(run.plane + k)), static_cast<int>(run.page + k)});
    }
  }
  std::ranges::stable_sort(stack.frames, {}, &TiffStack::Frame::tick);
  const auto same_tick = [](TiffStack::Frame one, TiffStack::Frame next) { return one.tick == next.tick; };
  stack.frames.erase(std::unique(stack.frames.begin(), stack.frames.end(), same_tick), stack.frames.end());
  if (pages > std::ssize(stack.frames) && !axes.others().empty()) {
    stack.warnings.push_back(
        fmt::format("the stack has {}, and only the first was tracked; for another, split them in ImageJ",
                    axes.others()));
  }
  if (axes.has_only_channels())
    stack.warnings.push_back(fmt::format("the stack's {} channels were taken for frames", axes.planes()));
  if (std::ssize(stack.frames) < axes.times()) {
    stack.warnings.push_back(fmt::format("this file has only {} of the stack's {} frames; the rest are gaps",
                                         stack.frames.size(), axes.times()));
  }
  return stack;
}

/// The description has lines of "key=value". Zero if it is missing.
double imagej_number(const std::string& description, std::string_view key) {
  const std::size_t at = description.find(fmt::format("\n{}=", key));
  if (at == std::string::npos) return 0;
  const double value = std::strtod(description.c_str() + at + key.size() + 2, nullptr);
  return value > 1e-12 && value < 1e12 ? value : 0;
}

TiffStack imagej_stack(const std::string& description) {
  const auto count = [&](std::string_view key) {
    return static_cast<std::int64_t>(imagej_number(description, key));
  };
  TiffStack stack;
  Axes axes({count("channels"), count("slices"), count("frames")}, Axes::letters);
  // Like ImageJ, take a stack whose sizes do not add up for a plain one.
  const std::int64_t images = count("images");
  if (images > 0 && images != axes.planes()) {
    const std::string others = axes.others();
    if (!others.empty() || axes.has_only_channels())
      throw VideoError(
          fmt::format("its {} images do not fill its channels and slices; save it again", images));
    axes = Axes({1, 1, images}, Axes::letters);
  }
  if (axes.planes() > 1) stack = first_series(axes, {{0, 0, axes.planes()}});
  // "fps" there is only the speed of ImageJ's animation.
  const double interval = imagej_number(description, "finterval");
  const bool in_seconds =
      description.find("\ntunit=") == std::string::npos || description.find("\ntunit=s") != std::string::npos;
  const bool in_milliseconds = description.find("\ntunit=ms") != std::string::npos;
  if (interval > 0 && (in_seconds || in_milliseconds))
    stack.rate = {(in_seconds ? 1 : 1000) / interval, "ImageJ's frame interval"};
  return stack;
}

/// Whatever their namespace's prefix.
std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view wanted) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    const std::string_view name = child.name();
    if (name.substr(name.find(':') + 1) == wanted) found.push_back(child);
  }
  return found;
}

VideoError damaged_ome() { return VideoError{"its OME-XML is truncated or damaged; save it again"}; }

Axes ome_axes(pugi::xml_node pixels, int samples) {
  const std::string_view order = pixels.attribute("DimensionOrder").value();
  if (!order.starts_with("XY") || !std::ranges::is_permutation(order.substr(2), Axes::letters))
    throw damaged_ome();
  const auto size = [&](const char* name) { return pixels.attribute(name).as_llong(); };
  // A colour page counts as three channels.
  return {{size("SizeC") / std::max(samples, 1), size("SizeZ"), size("SizeT")}, order.substr(2)};
}

/// A data set may span several files, each of which describes them all.
std::vector<PageRun> ome_runs(pugi::xml_node pixels, const Axes& axes, const std::string& file_name) {
  const std::vector<pugi::xml_node> blocks = children_named(pixels, "TiffData");
  if (blocks.empty()) return {{0, 0, axes.planes()}};
  const std::string_view own = pixels.parent().parent().attribute("UUID").value();
  const auto is_elsewhere = [&](pugi::xml_node file) {
    return own.empty() ? file_name != file.attribute("FileName").value() : own != file.child_value();
  };
  std::vector<PageRun> runs;
  for (const pugi::xml_node block : blocks) {
    if (std::ranges::any_of(children_named(block, "UUID"), is_elsewhere)) continue;
    const auto number = [&](const char* name, std::int64_t otherwise = 0) {
      const std::int64_t value = block.attribute(name).as_llong(otherwise);
      if (value < 0 || value > most_frames) throw damaged_ome();
      return value;
    };
    const std::int64_t plane = axes.plane_at({number("FirstC"), number("FirstZ"), number("FirstT")});
    // The count was named NumPlanes in the first schemas.
    const std::int64_t count =
        number("PlaneCount", number("NumPlanes", block.attribute("IFD").empty() ? axes.planes() : 1));
    if (count > 0 && plane < axes.planes())
      runs.push_back({plane, number("IFD"), std::min(count, axes.planes() - plane)});
  }
  return runs;
}

TiffStack ome_stack(const std::string& description, const std::string& file_name, int samples) {
  pugi::xml_document xml;
  if (!xml.load_string(description.c_str())) throw damaged_ome();
  const std::vector<pugi::xml_node> images = children_named(xml.document_element(), "Image");
  for (const pugi::xml_node image : images) {
    for (const pugi::xml_node pixels : children_named(image, "Pixels")) {
      const Axes axes = ome_axes(pixels, samples);
      const std::vector<PageRun> runs = ome_runs(pixels, axes, file_name);
      if (runs.empty()) continue;
      // Some cameras describe each page as an image of its own.
      if (axes.planes() == 1) return {};
      TiffStack stack = first_series(axes, runs);
      if (images.size() > 1) {
        stack.warnings.push_back(fmt::format(
            "its OME-XML has {} series, and only the first in this file was tracked", images.size()));
      }
      return stack;
    }
  }
  return {
      .warnings = {"its OME-XML does not describe this file's pages, so each was taken for a frame. If they "
                   "are channels or slices, split them in ImageJ"}};
}

}  // namespace

TiffStack describe_stack(const std::string& description, const std::string& file_name, int samples) {
  if (description.starts_with("ImageJ=")) return imagej_stack(description);
  if (description.find("<OME") != std::string::npos || description.find(":OME ") != std::string::npos)
    return ome_stack(description, file_name, samples);
  return {};
}

}  // namespace velia::video
