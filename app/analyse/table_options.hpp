#pragma once

#include <string>
#include <vector>

namespace velia {

/// The point of the sphere whose height a table gives.
enum class SpherePoint { unstated, south_pole, centre, top };

/// What a table does not say about itself, as the flags of `velia analyse` give it. Empty means not given.
struct TableOptions {
  std::string sheet;                ///< of a workbook, or a variable of a MAT-file
  std::vector<std::string> tracks;  ///< several are joined into one
  std::string time_column;          ///< a header, a number from 1, or "none" if each row is a frame
  std::string height_column;
  std::string time_unit;  ///< such as "ms" or "frame"
  std::string height_unit;
  std::string frame_rate;  ///< frames a second
  std::string pixel_size;
  SpherePoint point = SpherePoint::unstated;
  std::string radius;
  std::string surface;    ///< the height column's reading at the still surface
  bool downward = false;  ///< the height column grows downwards, like the rows of an image

  bool rows_are_frames() const { return time_column == "none"; }
};

}  // namespace velia
