extern "C" {
#include <libavformat/avformat.h>
}
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <new>

#include "postprocess/video/read/codec.hpp"
#include "postprocess/video/read/formats.hpp"
#include "postprocess/video/read/raw_file.hpp"
#include "postprocess/video/read/sensor.hpp"
#include "postprocess/video/read/time_stamps.hpp"

namespace velia::video {
namespace {

/// Only containers that hold their own frames. A playlist could name any other file or address.
constexpr const char* containers = "mov,avi,matroska,mpegts,mpeg,asf,mxf,ogg,nut,flv,gif,yuv4mpegpipe";

/// A phone stores its frames as the sensor lay, and says how to turn them.
Orientation stream_orientation(const AVStream& stream) {
#if LIBAVFORMAT_VERSION_INT >= AV_VERSION_INT(60, 15, 100)
  const AVPacketSideData* found = av_packet_side_data_get(
      stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
  const std::uint8_t* matrix = found != nullptr ? found->data : nullptr;
#else
  const std::uint8_t* matrix = av_stream_get_side_data(&stream, AV_PKT_DATA_DISPLAYMATRIX, nullptr);
#endif
  return matrix != nullptr ? orientation_of(matrix) : Orientation{};
}

/// An AVI is a row of chunks, each of which gives its length.
bool is_short_avi(const RawFile& file) {
  for (std::int64_t at = 0; file.holds(at, 8) && file.bytes(at, 4) == "RIFF";) {
    const std::int64_t length = file.unsigned_32(at + 4);
    if (length == 0 || length == 0xFFFFFFFF) return false;  // written to a pipe
    at += 8 + length;
    if (at > file.size()) return true;
  }
  return false;
}

class Container : public Video {
 public:
  explicit Container(const std::filesystem::path& path)
      : address_("file:" + path.string()), packet_(av_packet_alloc()) {
    if (!packet_) throw std::bad_alloc();
    start();
    if (stream_->nb_frames > 0) check_frame_count(stream_->nb_frames);
    expected_frames = static_cast<int>(std::max<std::int64_t>(stream_->nb_frames, 0));
    orientation_ = stream_orientation(*stream_);

    const RawFile file(path);
    const int entries = avformat_index_get_entries_count(stream_);
    const AVIndexEntry* last = entries > 0 ? avformat_index_get_entry(stream_, entries - 1) : nullptr;
    // A transport stream is a row of packets of one of these sizes.
    const bool short_stream = std::string_view(format_->iformat->name) == "mpegts" &&
                              file.size() % 188 != 0 && file.size() % 192 != 0;
    cut_short_ =
        is_short_avi(file) || short_stream || (last != nullptr && !file.holds(last->pos, last->size));

    if (const AVDictionaryEntry* tag =
            av_dict_get(format_->metadata, "com.android.capture.fps", nullptr, 0)) {
      const double hertz = std::strtod(tag->value, nullptr);
      if (hertz > 1 && hertz < 1e9) rate = {hertz, "the phone's capture rate"};
    }
    const AVRational shape = av_guess_sample_aspect_ratio(format_.get(), stream_, nullptr);
    if (shape.num > 0 && std::abs(av_q2d(shape) - 1) > 0.005)
      warnings.emplace_back(
          "the video's pixels are not square, so the radius and the scale are off; export it unscaled");
  }

  bool read(int frame, Image& image) override {
    if (frame < next_ - 1) start();
    while (next_ <= frame) {
      if (!advance()) return false;
    }
    decoder_->to_grey(image);
    orient(image, decoder_->orientation().value_or(orientation_));
    return true;
  }

  void settle_times() override {
    for (std::string& warning : stamps_.settle()) warnings.push_back(std::move(warning));
  }
  double tick(int frame) const override { return stamps_.tick(frame); }

 private:
  void start() {
    AVDictionary* options = nullptr;
    av_dict_set(&options, "protocol_whitelist", "file", 0);
    av_dict_set(&options, "format_whitelist", containers, 0);
    AVFormatContext* opened = nullptr;
    const int status = avformat_open_input(&opened, address_.c_str(), nullptr, &options);
    av_dict_free(&options);
    format_.reset(opened);
    if (status < 0) {
      throw VideoError(
          "the file is truncated or damaged, or is not a video, a TIFF, a .cine or a .mraw. "
          "Copy or export it again");
    }
    int index = av_find_best_stream(opened, AVMEDIA_TYPE_VIDEO, -1, -1, nullptr, 0);
    // Probing decodes frames, so it is left for containers that do not describe them.
    if ((index < 0 || opened->streams[index]->codecpar->width == 0) &&
        avformat_find_stream_info(opened, nullptr) >= 0)
      index = av_find_best_stream(opened, AVMEDIA_TYPE_VIDEO, -1, -1, nullptr, 0);
    if (index < 0) throw VideoError("the file holds no video, or is truncated before it");
    stream_ = opened->streams[index];
    check_frame_size(stream_->codecpar->width, stream_->codecpar->height);
    decoder_.emplace(stream_->codecpar->codec_id, stream_->codecpar);
    next_ = 0;
    stamps_ = {};
  }

  bool next_packet() {
    do {
      av_packet_unref(packet_.get());
      const int status = av_read_frame(format_.get(), packet_.get());
      if (status < 0 && status != AVERROR_EOF) cut_short_ = true;
      if (status < 0) return false;
    } while (packet_->stream_index != stream_->index || packet_->size == 0);
    if ((packet_->flags & AV_PKT_FLAG_CORRUPT) == 0) return true;
    cut_short_ = true;
    return false;
  }

  Decoder::Result decode() {
    Decoder::Result result = decoder_->receive();
    for (; result == Decoder::Result::needs_packet; result = decoder_->receive()) {
      if (!decoder_->send(next_packet() ? packet_.get() : nullptr)) return Decoder::Result::damaged;
    }
    return result;
  }

  bool advance() {
    const Decoder::Result result = decode();
    if (result == Decoder::Result::damaged) throw broken_at(next_, "it cannot be decoded");
    if (result == Decoder::Result::ended) {
      if (cut_short_ || ends_before_its_time()) throw broken_at(next_, "the file ends there");
      return false;
    }
    // An AVI's packets have no presentation time, and FFmpeg then gives that of their decoding.
    const std::int64_t stamp = decoder_->frame().best_effort_timestamp;
    if (stamp != AV_NOPTS_VALUE) stamps_.add(next_, static_cast<double>(stamp));
    check_frame_count(++next_);
    return true;
  }

  /// Matroska has no count of its frames, only a duration.
  bool ends_before_its_time() const {
    if (format_->nb_streams != 1 || stream_->nb_frames > 0 || format_->duration <= 0) return false;
    const double interval = stamps_.usual_step();
    if (interval <= 0) return false;
    const double reached = (stamps_.last() + 3 * interval) * av_q2d(stream_->time_base);
    return reached + 0.002 < static_cast<double>(format_->duration) / AV_TIME_BASE;
  }

  std::string address_;
  Ffmpeg<AVFormatContext> format_;
  Ffmpeg<AVPacket> packet_;
  AVStream* stream_ = nullptr;
  std::optional<Decoder> decoder_;
  TimeStamps stamps_;
  Orientation orientation_;
  int next_ = 0;
  bool cut_short_ = false;
};

}  // namespace

std::unique_ptr<Video> open_container(const std::filesystem::path& path) {
  return std::make_unique<Container>(path);
}

}  // namespace velia::video
