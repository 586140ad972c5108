// Photron's .mraw holds bare pixels. A header of the same name describes them: a .cih has lines of
// "key : value", and a .cihx has XML between binary parts. The keys are those that pyMRAW reads.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <initializer_list>
#include <pugixml.hpp>

#include "postprocess/video/read/formats.hpp"
#include "postprocess/video/read/raw_file.hpp"
#include "postprocess/video/read/sensor.hpp"

namespace velia::video {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t longest_header = 1 << 24;

std::string_view between(std::string_view text, std::string_view opening, std::string_view closing) {
  const std::size_t start = text.find(opening);
  if (start == std::string_view::npos) return {};
  text.remove_prefix(start + opening.size());
  return text.substr(0, text.find(closing));
}

class Header {
 public:
  explicit Header(const fs::path& path) : name_(path.filename().string()) {
    const RawFile file(path);
    if (file.size() > longest_header)
      throw VideoError(
          fmt::format("{} is too large for a header; the limit is {} MiB", name_, longest_header >> 20));
    text_ = '\n' + file.bytes(0, file.size());
    if (text_.starts_with("\n\xEF\xBB\xBF")) text_.erase(1, 3);
    if (text_.find("<cih>") == std::string::npos) return;
    const std::string element = fmt::format("<cih>{}</cih>", between(text_, "<cih>", "</cih>"));
    if (!xml_.load_buffer(element.data(), element.size()))
      throw VideoError(fmt::format("{} is truncated or damaged: its XML cannot be read", name_));
  }

  /// By its key in a .cih, or by its path in a .cihx. Empty if it is missing.
  std::string_view text(std::string_view key, const char* path) const {
    const pugi::xml_node root = xml_.child("cih");
    std::string_view value = root.empty()
                                 ? between(between(text_, fmt::format("\n{} ", key), "\n"), ":", "\n")
                                 : root.first_element_by_path(path).child_value();
    value.remove_prefix(std::min(value.find_first_not_of(" \t\r\n"), value.size()));
    return value.substr(0, value.find_last_not_of(" \t\r\n") + 1);
  }

  /// Zero if it is missing.
  double number(std::string_view key, const char* path) const {
    const std::string_view written = text(key, path);
    if (written.empty()) return 0;
    double value = 0;
    const auto [end, fault] = std::from_chars(written.data(), written.data() + written.size(), value);
    if (fault != std::errc{} || end != written.data() + written.size() || !(value >= 0 && value < 1e15))
      throw VideoError(fmt::format("{} is damaged: \"{}\" is not a positive number", name_, key));
    return value;
  }

  std::int64_t required(std::string_view key, const char* path) const {
    const std::int64_t value = std::llround(number(key, path));
    if (value == 0) throw VideoError(fmt::format("{} is truncated or damaged: it lacks \"{}\"", name_, key));
    return value;
  }

  /// The software may save only every n-th frame.
  std::optional<CameraRate> rate() const {
    const double recorded = number("Record Rate(fps)", "recordInfo/recordRate");
    const double step = std::max(1.0, number("Save Step", "frameInfo/skipFrame"));
    if (recorded == 0) return {};
    return CameraRate{recorded / step,
                      step == 1 ? name_ : fmt::format("{}, with one frame in {:g} saved", name_, step)};
  }

 private:
  std::string name_;
  std::string text_;
  pugi::xml_document xml_;
};

std::optional<fs::path> beside(const fs::path& path, std::initializer_list<const char*> endings) {
  for (const char* extension : endings) {
    std::error_code missing;
    fs::path other = fs::path(path).replace_extension(extension);
    if (fs::exists(other, missing)) return other;
  }
  return {};
}

std::optional<fs::path> header_beside(const fs::path& path) {
  return beside(path, {".cihx", ".cih", ".CIHX", ".CIH"});
}

class Mraw : public Video {
 public:
  Mraw(const fs::path& pixels, const Header& header) : file_(pixels) {
    const std::int64_t width = header.required("Image Width", "imageDataInfo/resolution/width");
    const std::int64_t height = header.required("Image Height", "imageDataInfo/resolution/height");
    const std::int64_t bits = header.required("Color Bit", "imageDataInfo/colorInfo/bit");
    const std::int64_t count = header.required("Total Frame", "frameInfo/totalFrame");
    check_frame_size(width, height);
    check_frame_count(count);
    const int channels = bits > 16 ? 3 : 1;
    if (bits < 8 || bits > 48 || bits % channels != 0 || bits / channels < 8)
      throw VideoError(fmt::format("pixels of {} bits are not read; save it with 8, 12 or 16", bits));
    layout_ = {static_cast<int>(width), static_cast<int>(height), static_cast<int>(bits) / channels,
               channels};
    mosaic_ =
        header.text("Color Type", "imageDataInfo/colorInfo/type").find("Bayer") != std::string_view::npos;
    expected_frames = static_cast<int>(count);
    rate = header.rate();
    if (file_.size() >= (count + 1) * layout_.bytes()) {
      throw VideoError(
          fmt::format("it has {} bytes, and its header describes {}; the two may not belong together",
                      file_.size(), count * layout_.bytes()));
    }
  }

  bool read(int frame, Image& image) override {
    if (frame >= expected_frames) return false;
    if (!file_.holds(frame * layout_.bytes(), layout_.bytes())) {
      throw broken_at(static_cast<int>(file_.size() / layout_.bytes()),
                      fmt::format("the file ends there, and its header counts {} frames", expected_frames));
    }
    unpack(file_.bytes(frame * layout_.bytes(), layout_.bytes()), layout_, image);
    if (mosaic_) blend_mosaic(image);
    return true;
  }

 private:
  RawFile file_;
  PixelLayout layout_;
  bool mosaic_ = false;
};

}  // namespace

std::unique_ptr<Video> open_photron(const fs::path& path) {
  const RawFile readable(path);
  const bool named_pixels = lower_case_extension(path) == ".mraw";
  const std::optional<fs::path> other = named_pixels ? header_beside(path) : beside(path, {".mraw", ".MRAW"});
  if (!other) {
    throw VideoError(
        named_pixels ? "a .mraw needs the .cihx or .cih of the same name beside it, and there is none"
                     : "this is only a header, and no .mraw of the same name is beside it; give the video");
  }
  return std::make_unique<Mraw>(named_pixels ? path : *other, Header(named_pixels ? *other : path));
}

std::optional<CameraRate> rate_in_photron_header(const fs::path& video) {
  std::error_code fault;
  std::optional<fs::path> header;
  if (!fs::is_directory(video, fault)) header = header_beside(video);
  for (const fs::directory_entry& entry : fs::directory_iterator(video, fault)) {
    const std::string extension = lower_case_extension(entry.path());
    if ((extension != ".cih" && extension != ".cihx") || entry.path().filename().string().starts_with('.'))
      continue;
    if (header && header->stem() != entry.path().stem()) return {};
    header = entry.path();
  }
  return header ? Header(*header).rate() : std::nullopt;
}

}  // namespace velia::video
