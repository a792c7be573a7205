// A page of SVG with maps and plots in a grid.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "fairway/planner/curves/path.h"
#include "fairway/planner/geometry/box.h"
#include "fairway/planner/world/map.h"

namespace fairway::bench {

// Told apart with any kind of colour vision.
inline constexpr char kBlue[] = "#0072b2";
inline constexpr char kOrange[] = "#d55e00";
inline constexpr char kGreen[] = "#009e73";
inline constexpr char kPurple[] = "#cc79a7";
inline constexpr char kBlack[] = "#222222";
inline constexpr char kGrey[] = "#999999";

struct Pen {
  const char* color = kBlack;
  std::string label;  // for the legend; the first pen with each label is shown
  double width = 1.8;
  bool is_dashed = false;
};

// Its axes cover all that is drawn on it.
class Panel {
 public:
  // A map has one scale for both axes.
  Panel(std::string title, std::string x_name, bool is_map)
      : title_(std::move(title)), x_name_(std::move(x_name)), is_map_(is_map) {}

  void Line(std::vector<Vec2> points, Pen pen);
  void Line(const Path& path, Pen pen);
  void Dots(const std::vector<Vec2>& points, Pen pen);
  void Area(std::vector<Vec2> ring);
  void Obstacles(const Map& map);

 private:
  friend class Chart;
  enum class Kind { kLine, kDots, kArea };
  struct Mark {
    Kind kind;
    std::vector<Vec2> points;
    Pen pen;
  };

  std::string Svg(const Box& frame) const;

  std::string title_;
  std::string x_name_;
  bool is_map_;
  std::vector<Mark> marks_;
};

class Chart {
 public:
  // Panels fill rows of `columns`, each `height` pixels high.
  Chart(int columns, double height) : columns_(columns), height_(height) {}

  Panel& AddMap(std::string title) { return panels_.emplace_back(std::move(title), "", true); }
  Panel& AddPlot(std::string title, std::string x_name) {
    return panels_.emplace_back(std::move(title), std::move(x_name), false);
  }

  std::string Svg() const;

 private:
  int columns_;
  double height_;
  std::deque<Panel> panels_;
};

// Pairs of a distance along `path` and the curvature there.
std::vector<Vec2> CurvatureProfile(const Path& path);

}  // namespace fairway::bench
