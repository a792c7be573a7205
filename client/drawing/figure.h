// A page of SVG: a heading, a map to scale, a legend and a plot.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "fairway/client/support/plane.h"

namespace fairway::drawing {

using plane::Vec;

// Presentation attributes, which every renderer knows, in place of CSS. Lengths are in pixels.
struct Style {
  std::string fill = "none";
  std::string stroke = "none";
  double width = 1;
  std::string dashes;
  double opacity = 1;
};

// From slow at 0 to fast at 1, darker to lighter, so that it reads in grey too.
std::string SpeedColor(double fraction);

// Whatever is drawn later lies on top. All text is escaped.
class Figure {
 public:
  // The map shows at least `extent`, in metres.
  Figure(plane::Box extent, absl::string_view title, absl::string_view subtitle);

  // Metres in a pixel.
  double pixel() const { return 1 / scale_; }

  // On the map. Closed lines are filled by the even-odd rule.
  void Lines(const std::vector<plane::Points>& lines, bool closed, const Style& style);
  void Disc(Vec center, double radius, const Style& style);
  // Fills all of the map that is not inside `rings`.
  void Outside(std::vector<plane::Points> rings, const Style& style);
  // Upright rectangles of a frame whose unit is `unit` long and whose origin is at `origin`.
  void Cells(const std::vector<plane::Box>& cells, Vec origin, Vec unit, const std::string& color);
  // Discs of one size in pixels.
  void Dots(const plane::Points& places, double pixels, const std::string& color);
  // From `tail`, with a head of a few pixels.
  void Arrow(Vec tail, Vec head, const Style& style);
  // Centred `pixels_up` above `place`.
  void Label(Vec place, absl::string_view text, double pixels_up, const std::string& color);

  // What `draw` adds about the map's origin, carried along `frames` and turned to their headings.
  // It repeats every `seconds`. A renderer that does not animate shows the first frame.
  struct Frame {
    double share;  // of the time, from 0 in the first to 1 in the last
    Vec place;
    double heading = 0;
    bool shown = true;  // until the next
  };
  void Moving(const std::vector<Frame>& frames, double seconds, const std::function<void()>& draw);

  // Under the map, where coordinates are written along its lower and left edges.
  enum class Swatch { kArea, kLine };
  void Legend(Swatch swatch, const Style& style, absl::string_view text);
  // Words without a swatch.
  void Remark(absl::string_view text);
  // Plots (time, speed) pairs in the colours of SpeedColor(), with ticks at the times in `marks`.
  void SpeedPlot(const plane::Points& samples, double limit, const std::vector<double>& marks);

  std::string Svg() const;

 private:
  Vec ToPage(Vec place) const;
  // Makes room in the legend, and returns where.
  Vec Reserve(double width);
  std::string Graticule() const;
  std::string Coordinates() const;

  double map_height_;
  double scale_;
  Vec center_;
  double left_;  // of the map, beyond the coordinates
  bool is_moving_ = false;
  std::string heading_;
  std::string map_;
  std::string legend_;
  Vec legend_cursor_;
  std::string plot_;
};

}  // namespace fairway::drawing
