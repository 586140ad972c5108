#include "postprocess/video/read/codec.hpp"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>
}
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <new>
#include <vector>

#include "postprocess/video/read/formats.hpp"

namespace velia::video {
namespace {

template <class Sample>
void copy_plane(const std::uint8_t* plane, std::ptrdiff_t row_bytes, Image& image) {
  for (int y = 0; y < image.height; ++y)
    std::copy_n(reinterpret_cast<const Sample*>(plane + y * row_bytes), image.width, image.row(y));
}

AVCodecID still_codec(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return AV_CODEC_ID_PNG;
  if (bytes.starts_with("\xFF\xD8")) return AV_CODEC_ID_MJPEG;
  if (bytes.starts_with("BM")) return AV_CODEC_ID_BMP;
  if (bytes.starts_with("P5") || bytes.starts_with("P2")) return AV_CODEC_ID_PGM;
  if (bytes.starts_with("P6") || bytes.starts_with("P3")) return AV_CODEC_ID_PPM;
  throw VideoError("it is not a PNG, TIFF, JPEG, BMP or PGM image");
}

}  // namespace

void FfmpegRelease::operator()(AVCodecContext* context) const { avcodec_free_context(&context); }
void FfmpegRelease::operator()(AVFormatContext* context) const { avformat_close_input(&context); }
void FfmpegRelease::operator()(AVFrame* frame) const { av_frame_free(&frame); }
void FfmpegRelease::operator()(AVPacket* packet) const { av_packet_free(&packet); }
void FfmpegRelease::operator()(SwsContext* context) const { sws_freeContext(context); }

Decoder::Decoder(int codec_id, const AVCodecParameters* parameters) : frame_(av_frame_alloc()) {
  const auto id = static_cast<AVCodecID>(codec_id);
  const AVCodec* codec = avcodec_find_decoder(id);
  context_.reset(avcodec_alloc_context3(codec));
  if (!context_ || !frame_) throw std::bad_alloc();
  const bool described =
      parameters == nullptr || avcodec_parameters_to_context(context_.get(), parameters) >= 0;
  context_->max_pixels = most_pixels;
  context_->err_recognition =
      AV_EF_EXPLODE | (id == AV_CODEC_ID_PNG ? 0 : AV_EF_CRCCHECK);  // zlib checks a PNG
  if (codec == nullptr || !described || avcodec_open2(context_.get(), codec, nullptr) < 0)
    throw VideoError(
        fmt::format("FFmpeg cannot decode its codec, {}; export it as images", avcodec_get_name(id)));
}

bool Decoder::send(const AVPacket* packet) { return avcodec_send_packet(context_.get(), packet) >= 0; }

Decoder::Result Decoder::receive() {
  const int status = avcodec_receive_frame(context_.get(), frame_.get());
  if (status == AVERROR(EAGAIN)) return Result::needs_packet;
  if (status == AVERROR_EOF) return Result::ended;
  if (const AVFrameSideData* matrix = av_frame_get_side_data(frame_.get(), AV_FRAME_DATA_DISPLAYMATRIX))
    orientation_ = orientation_of(matrix->data);
  const bool whole =
      status >= 0 && frame_->decode_error_flags == 0 && (frame_->flags & AV_FRAME_FLAG_CORRUPT) == 0;
  return whole ? Result::frame : Result::damaged;
}

void Decoder::to_grey(Image& image) {
  const AVFrame& frame = *frame_;
  check_frame_size(frame.width, frame.height);
  image.resize(frame.width, frame.height);
  const auto format = static_cast<AVPixelFormat>(frame.format);
  const AVPixFmtDescriptor& pixel = *av_pix_fmt_desc_get(format);
  // Most videos keep the brightness in a plane of its own.
  if ((pixel.flags & ~std::uint64_t{AV_PIX_FMT_FLAG_PLANAR}) == 0 && pixel.comp[0].offset == 0) {
    const int depth = pixel.comp[0].depth;
    if (depth == 8 && pixel.comp[0].step == 1)
      return copy_plane<std::uint8_t>(frame.data[0], frame.linesize[0], image);
    if (depth > 8 && pixel.comp[0].step == 2)
      return copy_plane<std::uint16_t>(frame.data[0], frame.linesize[0], image);
  }
  converter_.reset(sws_getCachedContext(converter_.release(), frame.width, frame.height, format, frame.width,
                                        frame.height, AV_PIX_FMT_GRAY16, SWS_POINT, nullptr, nullptr,
                                        nullptr));
  if (!converter_) throw VideoError(fmt::format("FFmpeg cannot convert its pixels, {}, to grey", pixel.name));
  // The converter writes whole vectors, past a row's end.
  const int row_samples = (frame.width / 64 + 2) * 64;
  std::vector<std::uint16_t> grey(static_cast<std::size_t>(row_samples) * frame.height);
  const std::array<std::uint8_t*, 4> planes{reinterpret_cast<std::uint8_t*>(grey.data())};
  const std::array<int, 4> row_bytes{2 * row_samples};
  sws_scale(converter_.get(), frame.data, frame.linesize, 0, frame.height, planes.data(), row_bytes.data());
  copy_plane<std::uint16_t>(planes[0], row_bytes[0], image);
}

// The column p and row q are shown at column a p + c q and row b p + d q.
Orientation orientation_of(const std::uint8_t* display_matrix) {
  std::array<std::int32_t, 9> matrix{};
  std::memcpy(matrix.data(), display_matrix, sizeof matrix);
  const double a = matrix[0], b = matrix[1], c = matrix[3], d = matrix[4];
  if (std::abs(b) + std::abs(c) > std::abs(a) + std::abs(d)) return {true, c < 0, b < 0};
  return {false, a < 0, d < 0};
}

void decode_still(std::string_view bytes, Image& image) {
  const AVCodecID codec = still_codec(bytes);
  Decoder decoder(codec, nullptr);
  const Ffmpeg<AVPacket> packet(av_packet_alloc());
  if (!packet || av_new_packet(packet.get(), static_cast<int>(bytes.size())) < 0) throw std::bad_alloc();
  std::memcpy(packet->data, bytes.data(), bytes.size());
  // FFmpeg fills in a JPEG that stops short of its closing mark.
  const bool closed = codec != AV_CODEC_ID_MJPEG || bytes.rfind("\xFF\xD9") != std::string_view::npos;
  if (!closed || !decoder.send(packet.get()) || decoder.receive() != Decoder::Result::frame)
    throw VideoError(fmt::format("it is incomplete, damaged, or over {} pixels", most_pixels));
  decoder.to_grey(image);
  orient(image, decoder.orientation().value_or(Orientation{}));
}

std::string encode_png(std::string_view colours, int width, int height) {
  const AVCodec* codec = avcodec_find_encoder(AV_CODEC_ID_PNG);
  const Ffmpeg<AVCodecContext> context(avcodec_alloc_context3(codec));
  const Ffmpeg<AVFrame> frame(av_frame_alloc());
  const Ffmpeg<AVPacket> packet(av_packet_alloc());
  if (!context || !frame || !packet) throw std::bad_alloc();
  context->width = frame->width = width;
  context->height = frame->height = height;
  frame->format = context->pix_fmt = AV_PIX_FMT_RGB24;
  context->time_base = {1, 1};
  context->compression_level = 2;
  // FFmpeg copies a frame that it does not own.
  frame->data[0] = reinterpret_cast<std::uint8_t*>(const_cast<char*>(colours.data()));
  frame->linesize[0] = 3 * width;
  if (avcodec_open2(context.get(), codec, nullptr) < 0 ||
      avcodec_send_frame(context.get(), frame.get()) < 0 ||
      avcodec_receive_packet(context.get(), packet.get()) < 0) {
    throw std::runtime_error("this FFmpeg cannot write a PNG");
  }
  return {reinterpret_cast<const char*>(packet->data), static_cast<std::size_t>(packet->size)};
}

}  // namespace velia::video
