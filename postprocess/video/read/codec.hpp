#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "postprocess/video/read/sensor.hpp"

struct AVCodecContext;
struct AVCodecParameters;
struct AVFormatContext;
struct AVFrame;
struct AVPacket;
struct SwsContext;

namespace velia::video {

struct FfmpegRelease {
  void operator()(AVCodecContext* context) const;
  void operator()(AVFormatContext* context) const;
  void operator()(AVFrame* frame) const;
  void operator()(AVPacket* packet) const;
  void operator()(SwsContext* context) const;
};

template <class Object>
using Ffmpeg = std::unique_ptr<Object, FfmpegRelease>;

/// Turns FFmpeg's packets into grey images. It reports damage, which a player would paint over.
class Decoder {
 public:
  enum class Result { frame, needs_packet, ended, damaged };

  /// Throws VideoError if this FFmpeg has no such decoder.
  Decoder(int codec_id, const AVCodecParameters* parameters);

  /// Null says that no more will come. Returns false for a damaged packet.
  bool send(const AVPacket* packet);
  Result receive();

  /// The last frame that was received.
  const AVFrame& frame() const { return *frame_; }
  void to_grey(Image& image);
  /// What the frames themselves last said of it, as a JPEG's Exif data and H.264's messages do.
  std::optional<Orientation> orientation() const { return orientation_; }

 private:
  Ffmpeg<AVCodecContext> context_;
  Ffmpeg<AVFrame> frame_;
  Ffmpeg<SwsContext> converter_;
  std::optional<Orientation> orientation_;
};

/// The nearest to FFmpeg's display matrix, of nine 32-bit numbers.
Orientation orientation_of(const std::uint8_t* display_matrix);

/// The content of a PNG, JPEG, BMP or PGM file. Throws VideoError.
void decode_still(std::string_view bytes, Image& image);

/// `colours` has a byte each for red, green and blue, row by row.
std::string encode_png(std::string_view colours, int width, int height);

}  // namespace velia::video
