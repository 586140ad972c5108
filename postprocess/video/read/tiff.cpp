#include <fmt/core.h>
#include <tiffio.h>

#include <algorithm>
#include <utility>

#include "postprocess/video/read/formats.hpp"
#include "postprocess/video/read/raw_file.hpp"
#include "postprocess/video/read/sensor.hpp"
#include "postprocess/video/read/tiff_stack.hpp"

namespace velia::video {
namespace {

/// The tag counts the first pixel's corner clockwise from the top left, as 1 to 4, and again as 5 to 8 where
/// the stored rows are the picture's columns.
Orientation orientation_of_tag(int tag) {
  const int corner = (tag - 1) % 4;
  return {tag > 4, corner == 1 || corner == 2, corner >= 2};
}

class Tiff : public Video {
 public:
  explicit Tiff(const std::filesystem::path& path) {
    // A mapped file would count against the program's memory.
    tiff_.reset(TIFFOpen(path.c_str(), "rm"));
    if (!tiff_)
      throw VideoError("the TIFF is truncated or damaged: its first page cannot be read. Copy it again");
    first_page_ = TIFFCurrentDirOffset(tiff_.get());
    const char* text = nullptr;
    TIFFGetField(tiff_.get(), TIFFTAG_IMAGEDESCRIPTION, &text);
    TiffStack stack = describe_stack(text != nullptr ? text : "", path.filename().string(),
                                     field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL));
    frames_ = std::move(stack.frames);
    expected_frames = static_cast<int>(frames_.size());
    rate = std::move(stack.rate);
    warnings = std::move(stack.warnings);
  }

  bool read(int frame, Image& image) override {
    if (!frames_.empty() && frame >= expected_frames) return false;
    const int page = frames_.empty() ? frame : frames_[frame].page;
    frame_ = frame;
    if (page < page_) {
      if (TIFFSetSubDirectory(tiff_.get(), first_page_) == 0) throw broken_at(0, "its page cannot be read");
      page_ = 0;
    }
    for (; page_ < page; ++page_) {
      if (TIFFLastDirectory(tiff_.get()) != 0) {
        if (frames_.empty()) return false;
        throw broken_at(first_frame_from(page_ + 1),
                        fmt::format("the pages end there, of {}. Past 4 GB, ImageJ must save an image "
                                    "sequence",
                                    expected_frames));
      }
      if (TIFFReadDirectory(tiff_.get()) == 0)
        throw broken_at(first_frame_from(page_ + 1), "its page cannot be read");
    }
    read_page(image);
    return true;
  }

  double tick(int frame) const override { return frames_.empty() ? frame : frames_[frame].tick; }

 private:
  int first_frame_from(int page) const {
    if (frames_.empty()) return page;
    const auto found = std::ranges::find_if(frames_, [&](auto frame) { return frame.page >= page; });
    return static_cast<int>(found - frames_.begin());
  }

  template <class Value>
  Value field(std::uint32_t tag, Value value = 0) const {
    TIFFGetFieldDefaulted(tiff_.get(), tag, &value);
    return value;
  }

  void read_page(Image& image) {
    const auto width = field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
    const auto height = field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
    check_frame_size(width, height);
    const PixelLayout layout{static_cast<int>(width), static_cast<int>(height),
                             field<std::uint16_t>(TIFFTAG_BITSPERSAMPLE),
                             field<std::uint16_t>(TIFFTAG_SAMPLESPERPIXEL)};
    if (layout.bits < 8 || layout.bits > 16 || layout.channels < 1 || layout.channels > 4 ||
        field<std::uint16_t>(TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_UINT) {
      throw VideoError(
          "only TIFFs of unsigned whole numbers with 8 to 16 bits are read; convert it to 16 bits");
    }
    const auto colours = field<std::uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK);
    const auto orientation = field<std::uint16_t>(TIFFTAG_ORIENTATION);
    if (colours == PHOTOMETRIC_MINISBLACK || colours == PHOTOMETRIC_MINISWHITE ||
        colours == PHOTOMETRIC_RGB) {
      read_planes(layout, image);
    } else {
      read_as_colours(layout, orientation, image);
    }
    if (colours == PHOTOMETRIC_MINISWHITE) {
      const auto black = static_cast<float>((1 << layout.bits) - 1);
      for (float& pixel : image.pixels) pixel = black - pixel;
    }
    orient(image, orientation_of_tag(orientation));
  }

  /// Keeps every bit.
  void read_planes(PixelLayout layout, Image& image) {
    const bool apart = field<std::uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    const bool averaged = apart && layout.channels >= 3;
    if (apart) layout.channels = 1;
    read_samples(layout, 0, image);
    if (!averaged) return;
    Image green;
    Image blue;
    read_samples(layout, 1, green);
    read_samples(layout, 2, blue);
    for (std::size_t i = 0; i < image.pixels.size(); ++i)
      image.pixels[i] = (image.pixels[i] + green.pixels[i] + blue.pixels[i]) / 3;
  }

  /// A strip is a tile as wide as the page.
  void read_samples(const PixelLayout& page, std::uint16_t plane, Image& image) {
    TIFF* const tiff = tiff_.get();
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const std::int64_t width = tiled ? field<std::uint32_t>(TIFFTAG_TILEWIDTH) : page.width;
    const std::int64_t height =
        tiled ? field<std::uint32_t>(TIFFTAG_TILELENGTH)
              : std::min<std::int64_t>(field<std::uint32_t>(TIFFTAG_ROWSPERSTRIP), page.height);
    check_frame_size(width, height);
    PixelLayout line = page;
    line.width = static_cast<int>(width);
    line.height = 1;
    std::string bytes(line.bytes() * height, '\0');
    Image row;
    image.resize(page.width, page.height);
    for (int top = 0; top < page.height; top += static_cast<int>(height)) {
      const int rows = std::min(static_cast<int>(height), page.height - top);
      for (int left = 0; left < page.width; left += line.width) {
        const tmsize_t size = line.bytes() * rows;
        const tmsize_t got =
            tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane), bytes.data(), size)
                  : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), bytes.data(), size);
        if (got != size) throw broken_at(frame_, "its pixels cannot be read");
        for (int y = 0; y < rows; ++y) {
          unpack(std::string_view(bytes).substr(y * line.bytes(), line.bytes()), line, row);
          std::copy_n(row.row(0), std::min(line.width, page.width - left), image.row(top + y) + left);
        }
      }
    }
  }

  /// libtiff converts palettes and the like, to 8 bits. It cannot swap the axes, so it is asked for the page
  /// as that is stored.
  void read_as_colours(PixelLayout layout, int orientation, Image& image) {
    if (TIFFIsTiled(tiff_.get()) != 0)
      check_frame_size(field<std::uint32_t>(TIFFTAG_TILEWIDTH), field<std::uint32_t>(TIFFTAG_TILELENGTH));
    std::vector<std::uint32_t> colours(static_cast<std::size_t>(layout.width) * layout.height);
    if (TIFFReadRGBAImageOriented(tiff_.get(), layout.width, layout.height, colours.data(), orientation, 1) ==
        0)
      throw broken_at(frame_, "its pixels cannot be read");
    layout.bits = 8;
    layout.channels = 4;
    unpack({reinterpret_cast<const char*>(colours.data()), 4 * colours.size()}, layout, image);
  }

  struct Close {
    void operator()(TIFF* tiff) const { TIFFClose(tiff); }
  };
  std::unique_ptr<TIFF, Close> tiff_;
  std::uint64_t first_page_ = 0;
  std::vector<TiffStack::Frame> frames_;
  int page_ = 0;
  int frame_ = 0;
};

}  // namespace

std::unique_ptr<Video> open_tiff(const std::filesystem::path& path) { return std::make_unique<Tiff>(path); }

}  // namespace velia::video
