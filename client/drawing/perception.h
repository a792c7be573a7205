// What a server has made of a vehicle's scans, as a part of a picture.
#pragma once

#include "fairway/client/drawing/figure.h"
#include "fairway/v1/scan.pb.h"

namespace fairway::drawing {

plane::Box PerceptionExtent(const v1::Perception& perception);

// Draws the outlines that were learnt, the last scan and the tracks, and enters them in the legend.
void DrawPerception(const v1::Perception& perception, Figure& figure);

}  // namespace fairway::drawing
