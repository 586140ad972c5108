#pragma once

#include <optional>

#include "postprocess/video/track/fit.hpp"
#include "postprocess/video/track/survey.hpp"

namespace velia::video {

struct Outline {
  enum class Kind : unsigned char {
    round,     ///< a circle of the sphere's radius, through as much of its edge as shows
    deformed,  ///< Fourier modes through most of a drop's outline
    traced,    ///< a drop's silhouette, of any shape
    flattened  ///< a drop's bottom alone, under the surface
  };
  Kind kind = Kind::round;
  Fit fit;
  Point centre;              ///< for a flattened bottom, one radius above it
  std::optional<Body> body;  ///< unless only the bottom shows
};

/// What is known of the body and of what it strikes.
struct Collision {
  enum class Kind : unsigned char { unknown, drop_on_wall, drop_on_bath };
  Kind kind = Kind::unknown;
  std::optional<Surface> surface;
};

/// Finds the sphere in each frame in turn. Its motion says where to look first, and never what was found.
class Follower {
 public:
  /// `is_drop` says that it may deform, before that has been seen.
  Follower(const Survey& survey, bool is_drop, const Collision& collision);

  std::optional<Outline> find(const Image& image, int frame);

  void set_mirror(double row) { mirror_row_ = row; }
  /// The picture has moved down by so many rows since the survey.
  void set_shift(double rows);

  bool deforms() const { return is_drop_ || deformed_frames_ >= least_evidence; }
  /// Whether what was taken for a wall has let the drop in.
  bool has_sunk() const { return sunken_frames_ >= least_evidence; }

 private:
  static constexpr int least_evidence = 3;  ///< frames, since dust or noise can mislead in one or two

  struct Seen {
    Shape shape;
    Body body;
    int frame = 0;
    bool at_border = false;
  };

  std::optional<Surface> surface() const;
  std::optional<Outline> fit_outline(const Image& image, const Shape& guess, int frame) const;
  bool take_whole_outline(Outline& outline) const;
  std::optional<Outline> trace(const Image& image, const Body& expected);
  std::optional<Outline> fit_near(const Image& image, const Shape& guess, bool expected) const;
  std::optional<Outline> fit_drop(std::vector<Edge> edges, const Shape& guess, const Fit& round) const;
  std::optional<Outline> fit_bottom(const Image& image, Point centre) const;
  std::optional<Outline> search(const Image& image, int frame) const;
  bool is_convincing(const Fit& fit, bool expected) const;
  bool is_drop_like(const Shape& shape) const;

  Survey survey_;
  EdgeTest test_;
  double tolerance_;
  double window_;
  bool is_drop_;
  Collision collision_;
  double shift_ = 0;
  int deformed_frames_ = 0;
  int sunken_frames_ = 0;
  std::optional<double> mirror_row_;
  std::optional<Seen> last_;
  int last_move_ = 0;  ///< the frame in which it came to where it was last seen
  Point velocity_;
  double top_speed_;
};

}  // namespace velia::video
