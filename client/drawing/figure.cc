#include "fairway/client/drawing/figure.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "fairway/client/formats/text.h"

namespace fairway::drawing {
namespace {

using plane::Points;

// The page, in pixels.
constexpr double kWidth = 960;
constexpr double kMargin = 24;
constexpr double kMapTop = 76;
constexpr double kMapRight = kWidth - kMargin;
constexpr double kMapPadding = 30;
constexpr double kLeastMapHeight = 240;
constexpr double kMostMapHeight = 720;
constexpr double kLegendRow = 24;
constexpr double kCoordinatesRow = 18;
constexpr double kLeastSpacing = 50;  // of the graticule
constexpr double kPlotHeight = 72;
constexpr double kPlotBlock = kPlotHeight + 46;
constexpr double kLetterWidth = 6.6;  // generous, at 12 pixels, whichever font is found
constexpr double kFinestDetail = 0.2;

constexpr char kInk[] = "#1c2733";
constexpr char kMuted[] = "#64717f";
constexpr char kRule[] = "#dde3e9";

std::string Attributes(const Style& style) {
  return absl::StrFormat(
      R"(fill="%s" stroke="%s" stroke-width="%.2f"%s%s)", style.fill, style.stroke, style.width,
      style.dashes.empty() ? "" : absl::StrCat(" stroke-dasharray=\"", style.dashes, "\""),
      style.opacity == 1 ? "" : absl::StrCat(" opacity=\"", style.opacity, "\""));
}

std::string Text(Vec at, absl::string_view text, absl::string_view color,
                 absl::string_view more = "") {
  const std::string escaped =
      absl::StrReplaceAll(formats::Printable(text), {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}});
  return absl::StrFormat("<text x=\"%.1f\" y=\"%.1f\" fill=\"%s\" %s>%s</text>\n", at.real(),
                         at.imag(), color, more, escaped);
}

std::string Path(const std::vector<Points>& lines, bool closed, const Style& style) {
  std::string data;
  for (const Points& line : lines) {
    Vec last;
    for (size_t i = 0; i < line.size(); ++i) {
      if (i > 0 && i + 1 < line.size() && plane::Length(line[i] - last) < kFinestDetail) continue;
      last = line[i];
      absl::StrAppendFormat(&data, "%s%.1f %.1f", i == 0 ? "M" : "L", last.real(), last.imag());
    }
    if (closed && !line.empty()) data += 'Z';
  }
  return data.empty() ? "" : absl::StrCat("<path d=\"", data, "\" ", Attributes(style), "/>\n");
}

// The least of 1, 2 or 5 times a power of ten that is at least `least`.
double RoundStep(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

// With as many decimals as multiples of `step` need.
std::string Coordinate(double value, double step) {
  const int decimals = std::clamp(std::ceil(-std::log10(step) - 1e-9), 0.0, 9.0);
  return absl::StrFormat("%.*f", decimals, value + 0.0);  // the sum has no negative zero
}

}  // namespace

std::string SpeedColor(double fraction) {
  constexpr double kStops[][3] = {{59, 42, 140}, {33, 113, 190}, {16, 163, 150}, {124, 197, 66}};
  const double place = (fraction > 0 ? std::min(fraction, 1.0) : 0) * 3;
  const int low = std::min(2, static_cast<int>(place));
  std::string color = "#";
  for (int i = 0; i < 3; ++i) {
    absl::StrAppendFormat(&color, "%02x",
                          std::lround(std::lerp(kStops[low][i], kStops[low + 1][i], place - low)));
  }
  return color;
}

Figure::Figure(plane::Box extent, absl::string_view title, absl::string_view subtitle) {
  if (extent.empty()) extent.Add(Vec());
  if (plane::Length(extent.size()) < 1e-3) extent.Add(extent.center(), 1);
  center_ = extent.center();
  const double largest = std::max(std::abs(extent.low.imag()), std::abs(extent.high.imag()));
  const double step = RoundStep(plane::Length(extent.size()) / 20);
  left_ = kMargin + kLetterWidth * std::min<size_t>(Coordinate(-largest, step).size(), 16);
  scale_ = std::min((kMapRight - left_ - 2 * kMapPadding) / extent.size().real(),
                    (kMostMapHeight - 2 * kMapPadding) / extent.size().imag());
  map_height_ =
      std::round(std::max(kLeastMapHeight, extent.size().imag() * scale_ + 2 * kMapPadding));
  legend_cursor_ = {kMargin, kMapTop + map_height_ + kCoordinatesRow + kLegendRow};
  heading_ = Text({kMargin, 36}, title, kInk, R"(font-size="20" font-weight="600")") +
             Text({kMargin, 59}, subtitle, kMuted, R"(font-size="13")");
}

Vec Figure::ToPage(Vec place) const {
  if (is_moving_) return std::conj(place) * scale_;
  return Vec((left_ + kMapRight) / 2, kMapTop + map_height_ / 2) +
         std::conj(place - center_) * scale_;
}

void Figure::Lines(const std::vector<Points>& lines, bool closed, const Style& style) {
  std::vector<Points> on_page = lines;
  for (Points& line : on_page) {
    for (Vec& point : line) point = ToPage(point);
  }
  map_ += Path(on_page, closed, style);
}

void Figure::Disc(Vec center, double radius, const Style& style) {
  const Vec at = ToPage(center);
  absl::StrAppendFormat(&map_, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.2f\" %s/>\n", at.real(),
                        at.imag(), std::max(radius * scale_, 1.0), Attributes(style));
}

void Figure::Outside(std::vector<Points> rings, const Style& style) {
  const Vec corner = Vec(kWidth, kMostMapHeight) / scale_;
  rings.push_back({center_ + corner, center_ + std::conj(corner), center_ - corner,
                   center_ - std::conj(corner)});
  Lines(rings, /*closed=*/true, style);
}

void Figure::Cells(const std::vector<plane::Box>& cells, Vec origin, Vec unit,
                   const std::string& color) {
  if (cells.empty()) return;
  const Vec at = ToPage(origin);
  const Vec axis = unit * scale_;
  absl::StrAppendFormat(
      &map_, R"svg(<path transform="matrix(%g %g %g %g %.2f %.2f)" fill="%s" d=")svg", axis.real(),
      -axis.imag(), -axis.imag(), -axis.real(), at.real(), at.imag(), color);
  for (const plane::Box& cell : cells) {
    absl::StrAppendFormat(&map_, "M%.0f %.0fh%.0fv%.0fh%.0fz", cell.low.real(), cell.low.imag(),
                          cell.size().real(), cell.size().imag(), -cell.size().real());
  }
  map_ += "\"/>\n";
}

void Figure::Dots(const Points& places, double pixels, const std::string& color) {
  std::vector<Points> dots;
  for (const Vec place : places) dots.push_back({place, place});
  Lines(dots, /*closed=*/false, {.stroke = color, .width = pixels});
}

void Figure::Arrow(Vec tail, Vec head, const Style& style) {
  if (head == tail) return;
  const Vec back = std::polar(6 * pixel(), std::arg(tail - head));
  const Vec barb = plane::Direction(0.55);
  Lines({{tail, head}, {head + back * barb, head, head + back / barb}}, /*closed=*/false, style);
}

Vec Figure::Reserve(double width) {
  if (legend_cursor_.real() + width > kWidth)
    legend_cursor_ = {kMargin, legend_cursor_.imag() + kLegendRow};
  return std::exchange(legend_cursor_, legend_cursor_ + width);
}

void Figure::Remark(absl::string_view text) {
  legend_ += Text(Reserve(kLetterWidth * text.size() + 14), text, kMuted);
}

void Figure::Label(Vec place, absl::string_view text, double pixels_up, const std::string& color) {
  const Vec at = ToPage(place) + Vec(0, 4 - pixels_up);
  const std::string look = R"(text-anchor="middle" font-weight="600")";
  // A white edge keeps it legible over anything.
  map_ += Text(at, text, "#fff", look + R"( stroke="#fff" stroke-width="3" opacity="0.85")") +
          Text(at, text, color, look);
}

void Figure::Legend(Swatch swatch, const Style& style, absl::string_view text) {
  const double swatch_width = swatch == Swatch::kLine ? 22 : 12;
  const Vec at = Reserve(swatch_width + 6 + kLetterWidth * text.size() + 14);
  if (swatch == Swatch::kLine) {
    legend_ += Path({{at + Vec(1, -4), at + Vec(swatch_width - 1, -4)}}, false, style);
  } else {
    absl::StrAppendFormat(&legend_,
                          "<rect x=\"%.1f\" y=\"%.1f\" width=\"12\" height=\"12\" rx=\"3\" %s/>\n",
                          at.real(), at.imag() - 10, Attributes(style));
  }
  legend_ += Text(at + swatch_width + 6.0, text, kMuted);
}

void Figure::SpeedPlot(const Points& samples, double limit, const std::vector<double>& marks) {
  if (samples.size() < 2 || !(samples.back().real() > 0) || !(limit > 0)) return;
  constexpr double kLeft = kMargin + 62;
  constexpr double kRight = kWidth - kMargin;
  const double duration = samples.back().real();
  const bool reverses =
      std::ranges::any_of(samples, [&](Vec s) { return s.imag() < -limit / 100; });
  const double lowest = reverses ? -limit : 0;
  const auto to_plot = [&](double time, double speed) {
    return Vec(std::lerp(kLeft, kRight, time / duration),
               kPlotHeight * (limit - speed) / (limit - lowest));
  };

  absl::StrAppendFormat(
      &plot_,
      R"(<linearGradient id="by-speed" gradientUnits="userSpaceOnUse" x1="0" x2="0" y1="0" y2="%g">)",
      kPlotHeight);
  constexpr int kStops = 6;
  for (int i = 0; i <= kStops; ++i) {
    absl::StrAppendFormat(&plot_, R"(<stop offset="%.3f" stop-color="%s"/>)", 1.0 * i / kStops,
                          SpeedColor(std::abs(std::lerp(limit, lowest, 1.0 * i / kStops)) / limit));
  }
  plot_ += "</linearGradient>\n";
  for (const double speed : {-limit, 0.0, limit}) {
    if (speed < lowest) continue;
    plot_ += Path({{to_plot(0, speed), to_plot(duration, speed)}}, false, {.stroke = kRule});
    plot_ += Text(to_plot(0, speed) + Vec(-8, 4), absl::StrFormat("%.3g m/s", speed), kMuted,
                  R"(text-anchor="end")");
  }
  const double step = RoundStep(duration / 10);
  for (int i = 0; i * step < duration * 0.99; ++i) {
    plot_ += Text(to_plot(i * step, lowest) + Vec(0, 17), absl::StrCat(i * step, " s"), kMuted,
                  R"(text-anchor="middle")");
  }
  for (const double time : marks) {
    plot_ += Path({{to_plot(time, lowest), to_plot(time, limit)}}, false,
                  {.stroke = "#e08a1e", .dashes = "2 3"});
  }
  Points line;
  for (const Vec sample : samples) line.push_back(to_plot(sample.real(), sample.imag()));
  plot_ += Path({line}, false, {.stroke = "url(#by-speed)", .width = 2.2});
  line.insert(line.end(), {to_plot(duration, 0), to_plot(0, 0)});
  plot_ += Path({line}, true, {.fill = "url(#by-speed)", .opacity = 0.12});
}

// Lines at round distances, faint enough to lie over the map.
std::string Figure::Graticule() const {
  const double step = RoundStep(kLeastSpacing / scale_);
  if (!(step * scale_ >= 1)) return "";  // a file may hold numbers whose differences overflow
  const Vec crossing =
      ToPage({std::round(center_.real() / step) * step, std::round(center_.imag() / step) * step});
  std::vector<Points> lines;
  const int count = kWidth / 2 / (step * scale_) + 1;
  for (int i = -count; i <= count; ++i) {
    const Vec at = crossing + Vec(i, i) * (step * scale_);
    lines.push_back({{at.real(), kMapTop}, {at.real(), kMapTop + map_height_}});
    lines.push_back({{0, at.imag()}, {kWidth, at.imag()}});
  }
  return Path(lines, false, {.stroke = "#64717f", .opacity = 0.12});
}

// The x and y of the graticule's lines.
std::string Figure::Coordinates() const {
  const double step = RoundStep(kLeastSpacing / scale_);
  if (!(step * scale_ >= 1)) return "";
  const double bottom = kMapTop + map_height_;
  std::string svg;
  double free_from = 0;  // long numbers leave no room for one at each line
  const int count = kWidth / 2 / (step * scale_) + 1;
  for (int i = -count; i <= count; ++i) {
    const Vec place =
        Vec(std::round(center_.real() / step) + i, std::round(center_.imag() / step) + i) * step;
    const Vec at = ToPage(place);
    const std::string x = Coordinate(place.real(), step);
    const double half = kLetterWidth * x.size() / 2;
    if (at.real() >= left_ && at.real() <= kMapRight && at.real() - half >= free_from &&
        at.real() + half <= kWidth) {
      free_from = at.real() + half + 10;
      svg += Path({{{at.real(), bottom}, {at.real(), bottom + 4}}}, false, {.stroke = kMuted}) +
             Text({at.real(), bottom + 16}, x, kMuted, R"(font-size="11" text-anchor="middle")");
    }
    if (at.imag() >= kMapTop && at.imag() <= bottom) {
      svg += Path({{{left_ - 4, at.imag()}, {left_, at.imag()}}}, false, {.stroke = kMuted}) +
             Text({left_ - 7, at.imag() + 4}, Coordinate(place.imag(), step), kMuted,
                  R"(font-size="11" text-anchor="end")");
    }
  }
  return svg;
}

std::string Figure::Svg() const {
  const double plot_top = legend_cursor_.imag() + 26;
  const double height = plot_.empty() ? plot_top - 8 : plot_top - 14 + kPlotBlock;
  const std::string frame = absl::StrFormat(R"(<rect x="%g" y="%g" width="%g" height="%g" rx="10")",
                                            left_, kMapTop, kMapRight - left_, map_height_);

  // The scale bar is one step of the graticule, and stands clear of the map.
  const double step = RoundStep(kLeastSpacing / scale_);
  const Vec right(kWidth - kMargin - 1, 59);
  const Vec left = right - step * scale_;
  const std::string scale_bar =
      Path({{left - Vec(0, 5), left, right, right - Vec(0, 5)}}, false,
           {.stroke = kMuted, .width = 1.2}) +
      Text((left + right) / 2.0 - Vec(0, 7),
           step >= 1000 ? absl::StrCat(step / 1000, " km") : absl::StrCat(step, " m"), kMuted,
           R"(text-anchor="middle")");

  return absl::StrCat(
      absl::StrFormat(
          R"(<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %g %g")",
          kWidth, height, kWidth, height),
      R"( font-family="Inter, 'Segoe UI', Helvetica, Arial, sans-serif" font-size="12")",
      R"( stroke-linecap="round" stroke-linejoin="round" fill-rule="evenodd">)",
      "\n<rect width=\"100%\" height=\"100%\" rx=\"12\" fill=\"#fff\"/>\n", heading_, scale_bar,
      "<clipPath id=\"map\">", frame, "/></clipPath>\n", frame, " fill=\"#fafbfc\"/>\n",
      "<g clip-path=\"url(#map)\">\n", map_, Graticule(), "</g>\n", frame,
      " fill=\"none\" stroke=\"", kRule, "\"/>\n", Coordinates(), legend_,
      "<g transform=\"translate(0 ", plot_top, ")\">\n", plot_, "</g>\n</svg>\n");
}

}  // namespace fairway::drawing
