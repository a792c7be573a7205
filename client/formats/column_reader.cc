// Tables of discs or waypoints, whose header says what each column is.

#include <array>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "fairway/client/formats/degrees.h"
#include "fairway/client/formats/headings.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using plane::Vec;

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
      if (!IsTotal(cell)) continue;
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
    RETURN_IF_ERROR(ReadPositions());
    return reading_.result.format == Format::kDiscs ? ReadDiscs() : ReadWaypoints();
  }

 private:
  absl::Status UseHeader(const Row& header) {
    column_count_ = header.cells.size();
    const std::vector<std::optional<Column>> parsed = ParseHeader(header);
    for (size_t i = 0; i < column_count_; ++i) {
      const std::string name = Quoted(header.cells[i]);
      const std::optional<Column>& column = parsed[i];
      if (!column) {
        if (!header.cells[i].empty())
          source_.Warn(header.line, "the column " + name + " is not used");
        continue;
      }
      if (column->factor == 0 && column->quantity != kId) {
        return source_.Error(header.line, "the unit of the column " + name + " is not known");
      }
      if (Has(column->quantity) && column->quantity >= kId) continue;
      if (Has(column->quantity))
        return source_.Error(header.line, "the column " + name + " repeats another");
      const std::string folded = FoldName(header.cells[i]);
      if (column->quantity == kSpeed)
        speed_is_limit_ = absl::StrContains(folded, "limit") || absl::StrContains(folded, "max");
      if (column->quantity == kX)
        has_length_unit_ = column->factor != 1 || folded.ends_with("m") || folded.ends_with("m)") ||
                           folded.ends_with("m]");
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
      return ExplainMissingHeader();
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
    const absl::string_view name = NameOf(quantity);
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

  // The numbers in the column `first` and the next, of those rows that have them.
  plane::Points Pairs(size_t first) const {
    plane::Points pairs;
    for (const Row* row : rows_) {
      const absl::StatusOr<double> a = table_.Number(*row, first, "");
      const absl::StatusOr<double> b = table_.Number(*row, first + 1, "");
      if (a.ok() && b.ok()) pairs.emplace_back(*a, *b);
    }
    return pairs;
  }

  // It advises no --input-format: only the user knows what the columns are.
  absl::Status ExplainMissingHeader() const {
    const Row* unknown = FindUnknownHeader(table_);
    const bool in_degrees = LikeDegrees(Pairs(0), reading_.options.origin) != Likeness::kNo ||
                            LikeDegrees(Pairs(1), reading_.options.origin) != Likeness::kNo;
    return source_.Error(
        (unknown != nullptr ? unknown : rows_[0])->line,
        absl::StrCat(
            unknown != nullptr ? "the header does not name" : "no header above it names",
            " x and y, or latitude and longitude; ",
            in_degrees ? "the numbers look like degrees, so name the columns in their order, as in "
                         "latitude,longitude"
                       : "name the columns in their order, as in x,y or x,y,radius or x,y,width"));
  }

  // Of the columns x and y.
  absl::StatusOr<Frame> FlatFrame(const plane::Points& numbers) {
    const LoadOptions& options = reading_.options;
    if (has_length_unit_) return Frame();
    const Likeness likeness = LikeDegrees(numbers, options.origin);
    if (options.epsg != 0 && likeness == Likeness::kNo) {
      reading_.result.options_used.insert("crs");
      return Frame{.epsg = options.epsg};
    }
    if (likeness == Likeness::kNo) return Frame();
    if (options.units && (options.units->degrees || options.units->metres == 1)) {
      reading_.result.options_used.insert("units");
      return Frame{*options.units};
    }
    const std::string advice =
        "x and y look like degrees; if they are, head one column latitude and the other "
        "longitude. If they are metres, say --units=m";
    if (likeness == Likeness::kSurely) return source_.Error(rows_[0]->line, advice);
    source_.Warn(rows_[0]->line, "they are taken as metres, but " + advice);
    return Frame();
  }

  // Fills positions_, one for each row.
  absl::Status ReadPositions() {
    const bool flat = Has(kX) && Has(kY);
    plane::Points numbers;
    std::vector<const Row*> fixed;
    for (const Row* row : rows_) {
      ASSIGN_OR_RETURN(const double east, Value(*row, flat ? kX : kLongitude));
      ASSIGN_OR_RETURN(const double north, Value(*row, flat ? kY : kLatitude));
      numbers.emplace_back(east, north);
    }
    // A receiver without a fix logs zeros, far from all its other positions.
    const bool may_lack_fixes =
        !flat && reading_.result.format == Format::kWaypoints &&
        std::ranges::any_of(numbers, [](Vec place) { return plane::Length(place) > 1; });
    for (size_t i = 0; i < rows_.size(); ++i) {
      if (may_lack_fixes && numbers[i] == 0.0) continue;
      fixed.push_back(rows_[i]);
      positions_.push_back({numbers[i], rows_[i]->line});
    }
    if (fixed.size() < rows_.size()) {
      source_.Warn(
          0, absl::StrCat("it is read without the ", Counted(rows_.size() - fixed.size(), "row"),
                          " at latitude 0, longitude 0, where there was no fix"));
    }
    rows_ = std::move(fixed);
    Frame frame{{.degrees = true}};
    if (flat) {
      ASSIGN_OR_RETURN(frame, FlatFrame(numbers));
    }
    std::vector<Position*> all;
    all.reserve(positions_.size());
    for (Position& position : positions_) all.push_back(&position);
    return reading_.ToMetres(frame, all);
  }

  // A limit cannot be zero, so a column that is only called "speed" and has zeros was measured.
  bool HasMeasuredSpeeds() const {
    return Has(kSpeed) && !speed_is_limit_ &&
           std::any_of(rows_.begin(), rows_.end() - 1, [&](const Row* row) {
             const absl::StatusOr<double> speed = table_.Number(*row, columns_[kSpeed]->index, "");
             return speed.ok() && *speed <= 0;
           });
  }

  absl::Status ReadSpeedLimits(std::vector<v1::Waypoint>& waypoints) {
    std::vector<int> empty_lines;
    for (size_t i = 0; i < rows_.size(); ++i) {
      const std::string text = FoldName(Text(*rows_[i], kSpeed));
      if (Text(*rows_[i], kSpeed).empty()) {
        if (i + 1 < rows_.size() || reading_.options.lap) empty_lines.push_back(rows_[i]->line);
      } else if (text != "none") {
        ASSIGN_OR_RETURN(const double speed, Value(*rows_[i], kSpeed));
        if (speed > 0) waypoints[i].set_speed_limit(speed);
      }
    }
    if (!empty_lines.empty()) {
      source_.Warn(
          empty_lines[0],
          absl::StrCat("the speed limit is empty on ", Counted(empty_lines.size(), "leg"),
                       ", where only the vehicle's own then holds; write a limit, or none"));
    }
    return absl::OkStatus();
  }

  absl::Status ReadDiscs() {
    const bool by_diameter = Has(kDiameter) && !Has(kRadius);
    for (size_t i = 0; i < rows_.size(); ++i) {
      const Row* row = rows_[i];
      ASSIGN_OR_RETURN(const double size, Value(*row, by_diameter ? kDiameter : kRadius));
      v1::Obstacle& disc = *reading_.map().add_obstacles();
      disc.set_id(std::string(Text(*row, kId)));
      if (disc.id().empty()) disc.set_id(absl::StrCat("disc-", reading_.map().obstacles_size()));
      plane::Put(positions_[i].at, disc.mutable_circle()->mutable_center());
      disc.mutable_circle()->set_radius(by_diameter ? size / 2 : size);
    }
    return absl::OkStatus();
  }

  absl::Status ReadWaypoints() {
    std::vector<v1::Waypoint> waypoints;
    const Quantity size = Has(kWidth) ? kWidth : kHalfWidth;
    for (const Row* row : rows_) {
      const Vec position = positions_[waypoints.size()].at;
      v1::Waypoint& waypoint = waypoints.emplace_back();
      plane::Put(position, &waypoint);
      const bool may_lack_width = row == rows_.back() || reading_.options.width;
      if (Has(size) && !(may_lack_width && Text(*row, size).empty())) {
        ASSIGN_OR_RETURN(const double value, Value(*row, size));
        waypoint.set_width(size == kWidth ? value : 2 * value);
      }
    }
    const bool was_measured = HasMeasuredSpeeds();
    if (was_measured) {
      source_.Warn(0, "its speeds include zero, so they are taken as measured, not as limits");
    } else if (Has(kSpeed)) {
      RETURN_IF_ERROR(ReadSpeedLimits(waypoints));
    }
    if (Has(kLeft) || Has(kRight)) RETURN_IF_ERROR(CenterBetweenEdges(waypoints));
    return reading_.SetCourse(std::move(waypoints), Has(kTime) || was_measured);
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
  bool speed_is_limit_ = true;    // by the name of its column
  bool has_length_unit_ = false;  // in the name of the column x
  std::vector<const Row*> rows_;
  std::vector<Position> positions_;
};

}  // namespace

absl::Status ReadColumns(const Table& table, Reading& reading) {
  return ColumnReader(table, reading).Read();
}

}  // namespace fairway::formats
