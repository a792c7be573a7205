#include "fairway/client/drawing/perception.h"

#include "fairway/client/drawing/site.h"

namespace fairway::drawing {
namespace {

using sim::Shape;
using Swatch = Figure::Swatch;

constexpr char kHitColor[] = "#e03131";
// A track's arrow ends where it will be after this many seconds.
constexpr double kArrowTime = 0.5;

}  // namespace

plane::Box PerceptionExtent(const v1::Perception& perception) {
  plane::Box extent;
  for (const auto* things : {&perception.standing(), &perception.moving()}) {
    for (const v1::Obstacle& thing : *things) extent.Add(Shape::Of(thing).box());
  }
  for (const v1::Point& hit : perception.hits()) extent.Add(plane::At(hit));
  return extent;
}

void DrawPerception(const v1::Perception& perception, Figure& figure) {
  const Style learnt{.fill = "#1f2d3d", .stroke = "#1f2d3d", .width = 0.8};
  for (const v1::Obstacle& outline : perception.standing())
    DrawShape(Shape::Of(outline), learnt, figure);
  if (!perception.standing().empty()) figure.Legend(Swatch::kArea, learnt, "learnt from scans");

  figure.Dots(plane::AllAt(perception.hits()), 2.2, kHitColor);
  if (!perception.hits().empty())
    figure.Legend(Swatch::kLine, {.stroke = kHitColor, .width = 2.2, .dashes = "0 4"}, "last scan");

  const Style tracked{.stroke = "#7a3fb5", .width = 1.1, .opacity = 0.7};
  for (const v1::Obstacle& track : perception.moving()) {
    const Shape shape = Shape::Of(track);
    DrawShape(shape, tracked, figure);
    const Vec center = shape.box().center();
    figure.Arrow(center, center + kArrowTime * plane::At(track.velocity()), tracked);
  }
  if (!perception.moving().empty()) figure.Legend(Swatch::kArea, tracked, "tracked");
}

}  // namespace fairway::drawing
