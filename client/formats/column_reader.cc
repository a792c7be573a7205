// Tables of discs or waypoints, whose header says what each column is.

#include <array>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using plane::Vec;

enum Quantity {
  kX,
  kY,
  kLatitude,
  kLongitude,
  kRadius,
  kDiameter,
  kWidth,
  kHalfWidth,
  kLeft,
  kRight,
  kSpeed,
  kId,
  kQuantities
};

// The names of each quantity's column as FoldName() gives them, the usual one first.
constexpr std::array<const char*, kQuantities> kNames = {
    "x east easting centerx centrex posx",
    "y north northing centery centrey posy",
    "latitude lat",
    "longitude lon long lng",
    "radius r",
    "diameter",
    "width w trackwidth corridorwidth",
    "halfwidth",
    "left wtrleft leftwidth widthleft wleft",
    "right wtrright rightwidth widthright wright",
    "speed speedlimit maxspeed vmax",
    "id name label",
};

struct Unit {
  const char* names;
  double factor;
};
constexpr Unit kLengthUnits[] = {{"m metre metres meter meters", 1},
                                 {"cm", 0.01},
                                 {"mm", 0.001},
                                 {"km", 1000},
                                 {"ft feet", kFoot},
                                 {"in inch inches", 0.0254}};
constexpr Unit kSpeedUnits[] = {
    {"m/s mps ms", 1}, {"km/h kmh kph kmph", 1 / 3.6}, {"mph", kMilePerHour}};
constexpr Unit kAngleUnits[] = {{"deg degrees °", 1}};

constexpr char kTotalNames[] = "total totals grandtotal subtotal sum average mean";

// A header is looked for in this many rows.
constexpr size_t kMaxTitleRows = 50;

bool IsAmong(absl::string_view word, const char* words) {
  return !word.empty() &&
         absl::StrContains(absl::StrCat(" ", words, " "), absl::StrCat(" ", word, " "));
}

std::optional<Quantity> QuantityNamed(absl::string_view name) {
  for (int quantity = 0; quantity < kQuantities; ++quantity) {
    if (IsAmong(FoldName(name), kNames[quantity])) return static_cast<Quantity>(quantity);
  }
  return std::nullopt;
}

// Zero if `name` is not a unit of `quantity`.
double UnitFactor(Quantity quantity, absl::string_view name) {
  absl::Span<const Unit> units = kLengthUnits;
  if (quantity == kSpeed) units = kSpeedUnits;
  if (quantity == kLatitude || quantity == kLongitude) units = kAngleUnits;
  for (const Unit& unit : units) {
    if (IsAmong(FoldName(name), unit.names)) return unit.factor;
  }
  return 0;
}

struct Column {
  Quantity quantity;
  double factor;  // to metres, m/s or degrees; zero for an unknown unit
  size_t index = 0;
};

// Reads "width", "width_ft", "Width (ft)" or "width [ft]".
std::optional<Column> ParseHeading(absl::string_view text) {
  text = absl::StripPrefix(text, "#");
  if (const auto quantity = QuantityNamed(text)) return Column{*quantity, 1};
  const size_t bracket = text.find_first_of("([");
  const size_t split = bracket != text.npos ? bracket : text.find_last_of("_ -");
  const std::optional<Quantity> quantity = QuantityNamed(text.substr(0, split));
  if (!quantity) return std::nullopt;
  const absl::string_view unit = text.substr(split + 1);
  const double factor = UnitFactor(*quantity, unit.substr(0, unit.find_first_of(")]")));
  if (factor == 0 && bracket == text.npos) return std::nullopt;  // x_error is not x
  return Column{*quantity, factor};
}

bool IsHeader(const Row& row) {
  std::array<bool, kQuantities> has{};
  for (const std::string& cell : row.cells) {
    if (const auto column = ParseHeading(cell)) has[column->quantity] = true;
  }
  return (has[kX] && has[kY]) || (has[kLatitude] && has[kLongitude]);
}

// The last header before the first data, preferring one that is not a comment. Null if none.
const Row* FindHeader(const Table& table) {
  const Row* found = nullptr;
  for (const Row& row : absl::MakeSpan(table.rows()).subspan(0, kMaxTitleRows)) {
    if (!row.comment && row.CountNumbers() >= 2) break;
    if (IsHeader(row) && (found == nullptr || found->comment)) found = &row;
  }
  return found;
}

class ColumnReader {
 public:
  ColumnReader(const Table& table, Reading& reading)
      : table_(table), reading_(reading), source_(reading.source) {}

  absl::Status Read() {
    const Row* header = FindHeader(table_);
    RETURN_IF_ERROR(header != nullptr ? UseHeader(*header) : UsePositions());
    if (rows_.empty()) return source_.Error(0, "it has no rows of numbers");
    for (const Row* row : rows_) {
      if (row->cells.size() > column_count_) {
        return source_.Error(
            row->line,
            absl::StrCat("the row has ", row->cells.size(), " cells where ", column_count_,
                         " are expected; with decimal commas, separate them by semicolons"));
      }
    }
    for (const std::string& cell : rows_.back()->cells) {
      if (!IsAmong(FoldName(absl::StripSuffix(cell, ":")), kTotalNames)) continue;
      return source_.Error(rows_.back()->line,
                           "the row looks like a total; remove it, or rename " + Quoted(cell));
    }
    const bool sized = Has(kRadius) || Has(kDiameter);
    const bool wide = Has(kWidth) || Has(kHalfWidth) || Has(kLeft) || Has(kRight);
    if (sized && wide && !reading_.options.format) {
      return source_.Error(header->line,
                           "it has both radii and widths; say --input-format=discs or waypoints");
    }
    reading_.result.format =
        reading_.options.format.value_or(sized ? Format::kDiscs : Format::kWaypoints);
    return reading_.result.format == Format::kDiscs ? ReadDiscs() : ReadWaypoints();
  }

 private:
  absl::Status UseHeader(const Row& header) {
    column_count_ = header.cells.size();
    for (size_t i = 0; i < column_count_; ++i) {
      const std::string name = Quoted(header.cells[i]);
      std::optional<Column> column = ParseHeading(header.cells[i]);
      if (!column) {
        if (!header.cells[i].empty())
          source_.Warn(header.line, "the column " + name + " is not used");
        continue;
      }
      if (column->factor == 0 && column->quantity != kId) {
        return source_.Error(header.line, "the unit of the column " + name + " is not known");
      }
      if (Has(column->quantity) && column->quantity == kId) continue;
      if (Has(column->quantity))
        return source_.Error(header.line, "the column " + name + " repeats another");
      column->index = i;
      columns_[column->quantity] = column;
    }
    for (const Row* row = &header + 1; row != table_.rows().data() + table_.rows().size(); ++row) {
      // A row whose id is "#1" is no comment.
      const bool hash_id = Has(kId) && columns_[kId]->index == 0 && row->CountNumbers() >= 2 &&
                           row->cells.size() == column_count_;
      if (row->comment && hash_id) {
        return source_.Error(row->line,
                             "the row may be a comment or have an id that starts with #; remove "
                             "it, or put the id in quotes");
      }
      if (!row->comment && row->cells != header.cells) rows_.push_back(row);
    }
    return absl::OkStatus();
  }

  absl::Status UsePositions() {
    rows_ = DataRows(table_);
    if (!reading_.options.format) {
      if (rows_.empty())
        return source_.Error(0, "it is not a map, a course or a request in any known format");
      return source_.Error(
          rows_[0]->line,
          "no header above it names x and y, or latitude and longitude; add one such as "
          "x,y,radius or x,y,width, or say --input-format=discs, waypoints, rddf or tpcap");
    }
    std::vector<Quantity> order = {kX, kY, kRadius};
    if (reading_.options.format == Format::kWaypoints) order = {kX, kY, kWidth, kSpeed};
    column_count_ = std::clamp<size_t>(rows_.empty() ? 0 : rows_[0]->cells.size(), 2, order.size());
    for (size_t i = 0; i < column_count_; ++i) columns_[order[i]] = Column{order[i], 1, i};
    return absl::OkStatus();
  }

  bool Has(Quantity quantity) const { return columns_[quantity].has_value(); }

  absl::string_view Text(const Row& row, Quantity quantity) const {
    const std::optional<Column>& column = columns_[quantity];
    return column && column->index < row.cells.size() ? row.cells[column->index]
                                                      : absl::string_view();
  }

  // Everything after the coordinates is a size or a speed, and cannot be negative.
  absl::StatusOr<double> Value(const Row& row, Quantity quantity) const {
    const absl::string_view name = *absl::StrSplit(kNames[quantity], ' ').begin();
    const Column column = columns_[quantity].value_or(Column{quantity, 1, SIZE_MAX});
    ASSIGN_OR_RETURN(const double value, table_.Number(row, column.index, name));
    const bool positive = quantity == kWidth || quantity == kHalfWidth || quantity == kSpeed;
    const bool leads_on = &row != rows_.back() || reading_.options.lap;
    if (quantity > kLongitude && (value < 0 || (value == 0 && positive && leads_on))) {
      return source_.Error(row.line, absl::StrCat(name, " is ", value, "; it must be ",
                                                  positive ? "positive" : "zero or more"));
    }
    return value * column.factor;
  }

  absl::StatusOr<Vec> Position(const Row& row) {
    const bool flat = Has(kX) && Has(kY);
    ASSIGN_OR_RETURN(const double east, Value(row, flat ? kX : kLongitude));
    ASSIGN_OR_RETURN(const double north, Value(row, flat ? kY : kLatitude));
    return flat ? Vec(east, north) : reading_.Locate(row.line, {north, east});
  }

  absl::Status ReadDiscs() {
    const bool by_diameter = Has(kDiameter) && !Has(kRadius);
    for (const Row* row : rows_) {
      ASSIGN_OR_RETURN(const Vec center, Position(*row));
      ASSIGN_OR_RETURN(const double size, Value(*row, by_diameter ? kDiameter : kRadius));
      v1::Obstacle& disc = *reading_.map().add_obstacles();
      disc.set_id(std::string(Text(*row, kId)));
      if (disc.id().empty()) disc.set_id(absl::StrCat("disc-", reading_.map().obstacles_size()));
      plane::Put(center, disc.mutable_circle()->mutable_center());
      disc.mutable_circle()->set_radius(by_diameter ? size / 2 : size);
    }
    return absl::OkStatus();
  }

  absl::Status ReadWaypoints() {
    std::vector<v1::Waypoint> waypoints;
    const Quantity size = Has(kWidth) ? kWidth : kHalfWidth;
    for (const Row* row : rows_) {
      v1::Waypoint& waypoint = waypoints.emplace_back();
      ASSIGN_OR_RETURN(const Vec position, Position(*row));
      plane::Put(position, &waypoint);
      const bool may_lack_width = row == rows_.back() || reading_.options.width;
      if (Has(size) && !(may_lack_width && Text(*row, size).empty())) {
        ASSIGN_OR_RETURN(const double value, Value(*row, size));
        waypoint.set_width(size == kWidth ? value : 2 * value);
      }
      if (!Text(*row, kSpeed).empty()) {
        ASSIGN_OR_RETURN(const double speed, Value(*row, kSpeed));
        if (speed > 0) waypoint.set_speed_limit(speed);
      }
    }
    if (Has(kLeft) || Has(kRight)) RETURN_IF_ERROR(CenterBetweenEdges(waypoints));
    return reading_.SetCourse(std::move(waypoints));
  }

  // Moves each waypoint midway between its edges, and gives each leg the width of its narrower end.
  absl::Status CenterBetweenEdges(std::vector<v1::Waypoint>& waypoints) const {
    const plane::Points line = plane::AllAt(waypoints);
    const size_t count = line.size();
    // A line that ends about one step before its start is a circuit.
    const bool closed =
        reading_.options.lap || (count > 8 && plane::Length(line[0] - line.back()) <=
                                                  1.5 * plane::Length(line[1] - line[0]));
    std::vector<double> widths;
    for (size_t i = 0; i < count; ++i) {
      ASSIGN_OR_RETURN(const double left, Value(*rows_[i], kLeft));
      ASSIGN_OR_RETURN(const double right, Value(*rows_[i], kRight));
      if (left + right == 0) return source_.Error(rows_[i]->line, "left and right are both 0");
      const Vec ahead = line[i + 1 < count ? i + 1
                             : closed      ? 0
                                           : i] -
                        line[i > 0    ? i - 1
                             : closed ? count - 1
                                      : 0];
      const Vec leftwards = ahead == 0.0 ? 0.0 : ahead * Vec(0, 1) / plane::Length(ahead);
      plane::Put(line[i] + leftwards * (left - right) / 2.0, &waypoints[i]);
      widths.push_back(left + right);
    }
    widths.push_back(closed ? widths[0] : widths.back());
    for (size_t i = 0; i < count; ++i) waypoints[i].set_width(std::min(widths[i], widths[i + 1]));
    return absl::OkStatus();
  }

  const Table& table_;
  Reading& reading_;
  Source& source_;
  std::array<std::optional<Column>, kQuantities> columns_;
  size_t column_count_ = 0;
  std::vector<const Row*> rows_;
};

}  // namespace

bool HasHeader(const Table& table) {
  const Row* header = FindHeader(table);
  // A comment that lists an RDDF's fields does not make its feet metres.
  return header != nullptr && !(header->comment && IsRddf(table));
}

absl::Status ReadColumns(const Table& table, Reading& reading) {
  return ColumnReader(table, reading).Read();
}

}  // namespace fairway::formats
