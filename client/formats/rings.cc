#include "fairway/client/formats/rings.h"

#include <polyclipping/clipper.hpp>

namespace fairway::formats {
namespace {

namespace clipper = ClipperLib;

constexpr double kUnitsPerMetre = 1e6;
constexpr double kFarthest = 1e11;  // m
// Keeps the spikes of a ring, which have no area, as thin walls.
constexpr double kStroke = 1e-3 * kUnitsPerMetre;
// Two ways of summing one area agree to this fraction.
constexpr double kAreaTolerance = 1e-9;

clipper::Path ToPath(const plane::Points& ring) {
  clipper::Path path;
  // The library throws beyond its range. A server refuses such a map anyway.
  const auto units = [](double metres) {
    return std::llround(std::fmax(-kFarthest, std::fmin(metres, kFarthest)) * kUnitsPerMetre);
  };
  for (const plane::Vec p : ring) path.emplace_back(units(p.real()), units(p.imag()));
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

Area Pieces(clipper::Clipper& operands, clipper::ClipType operation) {
  clipper::PolyTree tree;
  operands.Execute(operation, tree, clipper::pftNonZero);
  std::vector<const clipper::PolyNode*> outers;
  for (const clipper::PolyNode* node = tree.GetFirst(); node != nullptr; node = node->GetNext()) {
    if (!node->IsHole()) outers.push_back(node);
  }
  std::ranges::stable_sort(outers, {}, [](auto* node) { return -clipper::Area(node->Contour); });
  Area pieces;
  for (const clipper::PolyNode* outer : outers) {
    Rings& piece = pieces.emplace_back(1, ToRing(outer->Contour));
    for (const clipper::PolyNode* hole : outer->Childs) piece.push_back(ToRing(hole->Contour));
  }
  return pieces;
}

Area Clip(const Area& a, clipper::ClipType operation, const Area& b) {
  clipper::Clipper operands;
  for (const auto& [area, type] : {std::pair(&a, clipper::ptSubject), {&b, clipper::ptClip}}) {
    for (const Rings& polygon : *area) {
      // Each polygon on its own first, so that it winds once round what it covers.
      clipper::Clipper own;
      for (size_t i = 0; i < polygon.size(); ++i) {
        own.AddPaths(OddParts(ToPath(polygon[i])), i == 0 ? clipper::ptSubject : clipper::ptClip,
                     /*closed=*/true);
      }
      clipper::Paths rings;
      own.Execute(clipper::ctDifference, rings, clipper::pftNonZero);
      operands.AddPaths(rings, type, /*closed=*/true);
    }
  }
  return Pieces(operands, operation);
}

int CornersFor(double radius) {
  const double sag = std::max(0.01 / radius, 1e-3);
  return sag >= 0.1 ? 8 : std::ceil(plane::kPi / std::acos(1 - sag));
}

plane::Points RegularRing(plane::Vec center, double radius, int corners) {
  plane::Points ring;
  for (int i = 0; i < corners; ++i)
    ring.push_back(center + radius * plane::Direction(2 * plane::kPi * i / corners));
  return ring;
}

}  // namespace

Rings RingsOf(const v1::Polygon& polygon) {
  Rings rings = {plane::AllAt(polygon.points())};
  for (const v1::Polyline& hole : polygon.holes()) rings.push_back(plane::AllAt(hole.points()));
  return rings;
}

void PutRings(const Rings& rings, v1::Polygon* polygon) {
  polygon->Clear();
  plane::PutAll(rings[0], polygon->mutable_points());
  for (size_t i = 1; i < rings.size(); ++i)
    plane::PutAll(rings[i], polygon->add_holes()->mutable_points());
}

bool Encloses(const Rings& polygon, plane::Vec point) {
  const auto round_it = [&](const plane::Points& ring) { return plane::Winding(ring, point) != 0; };
  return round_it(polygon[0]) && std::none_of(polygon.begin() + 1, polygon.end(), round_it);
}

plane::Points InnerRing(plane::Vec center, double radius) {
  return RegularRing(center, radius, CornersFor(radius));
}

plane::Points OuterRing(plane::Vec center, double radius) {
  const int corners = CornersFor(radius);
  return RegularRing(center, radius / std::cos(plane::kPi / corners), corners);
}

Area Union(const Area& area) { return Clip(area, clipper::ctUnion, {}); }
Area Intersection(const Area& a, const Area& b) { return Clip(a, clipper::ctIntersection, b); }
Area Difference(const Area& a, const Area& b) { return Clip(a, clipper::ctDifference, b); }

std::optional<std::vector<Rings>> RepairPolygon(const Rings& polygon, Inside inside) {
  if (std::ranges::none_of(polygon, IsFaulty, ToPath)) return std::nullopt;

  clipper::Clipper operands(clipper::ioStrictlySimple);
  for (size_t i = 0; i < polygon.size(); ++i) {
    const bool round_solid = (i == 0) == (inside == Inside::kSolid);
    const clipper::Path ring = ToPath(polygon[i]);
    operands.AddPaths(round_solid ? Enclosure(ring) : OddParts(ring),
                      i == 0 ? clipper::ptSubject : clipper::ptClip, /*closed=*/true);
  }
  return Pieces(operands, clipper::ctDifference);
}

}  // namespace fairway::formats
