#include "fairway/client/formats/rings.h"

#include <polyclipping/clipper.hpp>

namespace fairway::formats {
namespace {

namespace clipper = ClipperLib;

constexpr double kUnitsPerMetre = 1e6;
// Keeps the spikes of a ring, which have no area, as thin walls.
constexpr double kStroke = 1e-3 * kUnitsPerMetre;
// Two ways of summing one area agree to this fraction.
constexpr double kAreaTolerance = 1e-9;

clipper::Path ToPath(const plane::Points& ring) {
  clipper::Path path;
  for (const plane::Vec p : ring) {
    path.emplace_back(std::llround(p.real() * kUnitsPerMetre),
                      std::llround(p.imag() * kUnitsPerMetre));
  }
  return path;
}

plane::Points ToRing(const clipper::Path& path) {
  plane::Points ring;
  for (const clipper::IntPoint& p : path)
    ring.emplace_back(p.X / kUnitsPerMetre, p.Y / kUnitsPerMetre);
  return ring;
}

clipper::Paths OddParts(const clipper::Path& ring) {
  clipper::Paths parts;
  clipper::SimplifyPolygon(ring, parts, clipper::pftEvenOdd);
  return parts;
}

bool IsFaulty(const clipper::Path& ring) {
  const clipper::Paths parts = OddParts(ring);
  // No area: a line, which is a fair obstacle as it is.
  if (parts.size() != 1) return !parts.empty();
  const double area = std::abs(clipper::Area(ring));
  return std::abs(clipper::Area(parts[0]) - area) > kAreaTolerance * area + kUnitsPerMetre;
}

// The outline of the ring drawn with a thin pen.
clipper::Paths Enclosure(const clipper::Path& ring) {
  clipper::ClipperOffset pen;
  pen.AddPath(ring, clipper::jtSquare, clipper::etClosedLine);
  clipper::Paths stroke;
  pen.Execute(stroke, kStroke);
  std::erase_if(stroke, [](const clipper::Path& path) { return !clipper::Orientation(path); });
  return stroke;
}

}  // namespace

std::optional<std::vector<Rings>> RepairPolygon(const Rings& polygon, Inside inside) {
  if (std::ranges::none_of(polygon, IsFaulty, ToPath)) return std::nullopt;

  clipper::Clipper difference(clipper::ioStrictlySimple);
  for (size_t i = 0; i < polygon.size(); ++i) {
    const bool round_solid = (i == 0) == (inside == Inside::kSolid);
    const clipper::Path ring = ToPath(polygon[i]);
    difference.AddPaths(round_solid ? Enclosure(ring) : OddParts(ring),
                        i == 0 ? clipper::ptSubject : clipper::ptClip, /*closed=*/true);
  }
  clipper::PolyTree tree;
  difference.Execute(clipper::ctDifference, tree, clipper::pftNonZero);

  std::vector<const clipper::PolyNode*> outers;
  for (const clipper::PolyNode* node = tree.GetFirst(); node != nullptr; node = node->GetNext()) {
    if (!node->IsHole()) outers.push_back(node);
  }
  std::ranges::stable_sort(outers, {}, [](auto* node) { return -clipper::Area(node->Contour); });
  std::vector<Rings> pieces;
  for (const clipper::PolyNode* outer : outers) {
    Rings& piece = pieces.emplace_back(1, ToRing(outer->Contour));
    for (const clipper::PolyNode* hole : outer->Childs) piece.push_back(ToRing(hole->Contour));
  }
  return pieces;
}

}  // namespace fairway::formats
