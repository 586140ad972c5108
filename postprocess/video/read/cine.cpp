// Phantom's .cine. FFmpeg reads it too, but neither its time stamps nor frames packed to 12 bits. The offsets
// are those that FFmpeg's and PIMS's readers use.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "postprocess/video/read/formats.hpp"
#include "postprocess/video/read/raw_file.hpp"
#include "postprocess/video/read/sensor.hpp"

namespace velia::video {
namespace {

namespace header {
constexpr int compression = 4, frame_count = 20, bitmap = 24, setup = 28, frame_offsets = 32;
constexpr int jpeg = 1, mosaic = 2;  // values of `compression`
}  // namespace header

namespace bitmap {
constexpr int width = 4, height = 8, bits = 14, packing = 16;
constexpr int packed_to_10 = 256, packed_to_12 = 1024;  // values of `packing`
}  // namespace bitmap

namespace setup {
constexpr int length = 142, flip_columns = 756, flip_rows = 760, rate = 768, rotation = 884;
}

constexpr int time_stamp_block = 1002;

/// Pixels packed to 10 bits are companded. To 2.5 levels of 4096, the maker's table is the inverse of ITU-R
/// BT.709's curve, from the codes 64 to 1014 onto the sensor's levels 64 to 4064.
void expand_levels(Image& image) {
  static const auto levels = [] {
    std::array<float, 1024> table{};
    for (int code = 0; code < std::ssize(table); ++code) {
      const double signal = (code - 64) / 950.0;
      const double light = signal < 0.081 ? signal / 4.5 : std::pow((signal + 0.099) / 1.099, 1 / 0.45);
      table[code] = static_cast<float>(std::min(64 + 4000 * light, 4095.0));
    }
    return table;
  }();
  for (float& pixel : image.pixels) pixel = levels[static_cast<int>(pixel)];
}

class Cine : public Video {
 public:
  explicit Cine(const std::filesystem::path& path)
      : file_(path),
        setup_(file_.unsigned_32(header::setup)),
        frame_offsets_(file_.unsigned_32(header::frame_offsets)) {
    const std::int64_t compression = file_.unsigned_16(header::compression);
    if (compression == header::jpeg) throw VideoError("this .cine is compressed; save it as Cine Raw");
    if (compression > header::mosaic) throw VideoError("the file is damaged, or is not a Phantom .cine");
    mosaic_ = compression == header::mosaic;
    const std::int64_t count = file_.unsigned_32(header::frame_count);
    check_frame_count(count);
    expected_frames = static_cast<int>(count);
    read_layout(file_.unsigned_32(header::bitmap));
    mirrored_ = setting(setup::flip_columns) != 0;
    quarter_turns_ = -(setting(setup::rotation) / 90);
    find_time_stamps();
    read_rate();
  }

  bool read(int frame, Image& image) override {
    if (frame >= expected_frames) return false;
    // A frame starts with a note, which starts with its own length and ends with that of the pixels.
    const auto note = static_cast<std::int64_t>(file_.integer(frame_offsets_ + std::int64_t{8} * frame, 8));
    if (!file_.holds(note, 8)) throw broken_at(frame, "the file ends before it");
    const std::int64_t pixels = note + file_.unsigned_32(note);
    if (pixels < note + 8 || !file_.holds(pixels, layout_.bytes()))
      throw broken_at(frame, "the file ends within it");
    PixelLayout layout = layout_;
    const std::int64_t spare = file_.unsigned_32(pixels - 4) - layout.bytes();
    if (spare < 0 || spare % layout.height != 0 || spare / layout.height > 3)
      throw broken_at(frame, "its size is not the one in the header");
    layout.padding = static_cast<int>(spare / layout.height);
    unpack(file_.bytes(pixels, layout.bytes()), layout, image);
    if (layout.bits == 10) expand_levels(image);
    if (mosaic_) blend_mosaic(image);
    orient(image, {.mirrors_columns = mirrored_});
    turn_clockwise(image, quarter_turns_);
    return true;
  }

  double tick(int frame) const override { return uneven_ ? stamp(frame) * rate->hertz : frame; }

 private:
  /// Zero where an old camera's set-up ends before it.
  int setting(int offset) const {
    return offset + 4 <= file_.unsigned_16(setup_ + setup::length) ? file_.signed_32(setup_ + offset) : 0;
  }

  void read_layout(std::int64_t start) {
    layout_.width = file_.signed_32(start + bitmap::width);
    layout_.height = file_.signed_32(start + bitmap::height);
    check_frame_size(layout_.width, layout_.height);
    const std::int64_t bits = file_.unsigned_16(start + bitmap::bits);
    const std::int64_t packing = file_.unsigned_32(start + bitmap::packing);
    if (packing == bitmap::packed_to_10 || packing == bitmap::packed_to_12) {
      layout_.bits = packing == bitmap::packed_to_10 ? 10 : 12;
    } else if (packing == 0 && (bits == 8 || bits == 16 || bits == 24 || bits == 48)) {
      layout_.channels = bits < 24 ? 1 : 3;
      layout_.bits = static_cast<int>(bits) / layout_.channels;
    } else {
      throw VideoError(
          fmt::format("pixels of {} bits with packing {} are not read; save it unpacked", bits, packing));
    }
    // Plain frames are stored from the bottom and packed ones from the top.
    layout_.bottom_up = (packing == 0) != (setting(setup::flip_rows) != 0);
  }

  /// Blocks lie between the set-up and the frames' offsets. Each starts with its length and its type.
  void find_time_stamps() {
    std::int64_t block = setup_ + file_.unsigned_16(setup_ + setup::length);
    for (int count = 0; count < 100 && block + 8 <= frame_offsets_; ++count) {
      const std::int64_t length = file_.unsigned_32(block);
      if (length < 8) return;
      if (file_.unsigned_16(block + 4) == time_stamp_block && length == 8 + std::int64_t{8} * expected_frames)
        stamps_ = block + 8;
      block += length;
    }
  }

  /// Seconds since the first frame. A stamp counts 2^-32 s.
  double stamp(int frame) const {
    const std::uint64_t since =
        file_.integer(stamps_ + std::int64_t{8} * frame, 8) - file_.integer(stamps_, 8);
    return std::ldexp(static_cast<double>(static_cast<std::int64_t>(since)), -32);
  }

  /// The set-up keeps the sensor's rate even when only every tenth frame was saved, so the stamps come first.
  void read_rate() {
    const double nominal = setting(setup::rate);
    if (nominal > 0) rate = {nominal, "the camera's header"};
    const int last = expected_frames - 1;
    if (stamps_ == 0 || last == 0) return;
    const int stride = 1 + last / 1000;
    const double span = stamp(last);
    constexpr double resolution = 2e-6;
    bool uneven = false;
    for (int frame = stride; frame <= last; frame += stride) {
      if (stamp(frame) <= stamp(frame - stride)) return;
      uneven = uneven || std::abs(stamp(frame) - span * frame / last) > resolution + 0.1 * span / last;
    }
    if (span <= 0 || (!uneven && std::abs(span * nominal - last) <= resolution * nominal)) return;
    rate = {last / span, "the camera's time stamps"};
    uneven_ = uneven;
    if (uneven) {
      warnings.emplace_back("the frames are unevenly spaced in time, so each is timed by its own stamp");
    } else if (nominal > 0 && std::abs(rate->hertz / nominal - 1) > 0.01) {
      warnings.push_back(
          fmt::format("the camera was set to {:g} frames a second, but the time stamps of the saved "
                      "frames give {:g}",
                      nominal, rate->hertz));
    }
  }

  RawFile file_;
  std::int64_t setup_;
  std::int64_t frame_offsets_;
  std::int64_t stamps_ = 0;
  PixelLayout layout_;
  bool mosaic_ = false;
  bool mirrored_ = false;
  bool uneven_ = false;
  int quarter_turns_ = 0;
};

}  // namespace

std::unique_ptr<Video> open_cine(const std::filesystem::path& path) { return std::make_unique<Cine>(path); }

}  // namespace velia::video
