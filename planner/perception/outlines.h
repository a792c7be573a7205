// From points on surfaces to a few lines through them, and back.
#pragma once

#include <span>
#include <vector>

#include "fairway/planner/geometry/shapes.h"

namespace fairway {

struct Sample {
  Vec2 position;
  double tolerance = 0;  // how far from it an outline may pass
};

// Lines that pass every sample within its tolerance. Samples are joined to their nearest neighbours
// within `link`, and each line is drawn on by `overhang` at both ends, since a surface reaches
// beyond its last sample. A sample on its own gives a line of one point.
std::vector<std::vector<Vec2>> TraceOutlines(std::span<const Sample> samples, double link,
                                             double overhang);

// Points along a line that TraceOutlines() made, about `spacing` apart and short of its overhangs.
std::vector<Vec2> SampleOutline(std::span<const Vec2> line, double spacing, double overhang);

}  // namespace fairway
