// Tables whose numbers have fixed places: DARPA's RDDF routes and TPCAP's parking cases.

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

constexpr double kUnlimitedSpeed = 999;  // mph
constexpr size_t kRddfColumns = 5;       // three more may give a time, which is not used
constexpr double kLongestLeg = 0.02;     // degrees, for most legs of an RDDF
constexpr size_t kTpcapHeadValues = 7;   // two poses and the number of obstacles

// Whether `cell` has the four or more decimals that a position in degrees needs.
bool HasFineDecimals(const std::string& cell) {
  const size_t mark = cell.find_last_of(".,");
  return mark != cell.npos && cell.size() - mark > 4;
}

// The cells of a table as one sequence of numbers.
class Numbers {
 public:
  Numbers(const Table& table, const Source& source)
      : table_(table), source_(source), rows_(DataRows(table)) {
    for (const Row* row : rows_) left_ += row->cells.size();
  }

  size_t left() const { return left_; }
  int line() const { return rows_.empty() ? 0 : rows_[std::min(row_, rows_.size() - 1)]->line; }

  absl::StatusOr<double> Next(absl::string_view name) {
    if (left_ == 0) return source_.Error(line(), absl::StrCat("it ends before ", name));
    --left_;
    if (column_ == rows_[row_]->cells.size()) {
      ++row_;
      column_ = 0;
    }
    return table_.Number(*rows_[row_], column_++, name);
  }

  // A count of things that each take at least one of the remaining numbers.
  absl::StatusOr<size_t> NextCount(absl::string_view name, int least) {
    ASSIGN_OR_RETURN(const double count, Next(name));
    if (count >= least && count <= left_ && count == std::floor(count))
      return static_cast<size_t>(count);
    return source_.Error(
        line(), absl::StrCat(name, " is ", count, "; it must be a whole number from ", least,
                             " to the ", left_, " values that follow"));
  }

  absl::Status NextPose(absl::string_view name, v1::Pose& pose) {
    ASSIGN_OR_RETURN(const plane::Vec position, NextPoint(name));
    ASSIGN_OR_RETURN(const double heading, Next(absl::StrCat("the heading of ", name)));
    plane::Put(position, &pose);
    pose.set_heading(heading);
    return absl::OkStatus();
  }

  absl::StatusOr<plane::Vec> NextPoint(absl::string_view name) {
    ASSIGN_OR_RETURN(const double x, Next(absl::StrCat("x of ", name)));
    ASSIGN_OR_RETURN(const double y, Next(absl::StrCat("y of ", name)));
    return plane::Vec(x, y);
  }

 private:
  const Table& table_;
  const Source& source_;
  const std::vector<const Row*> rows_;
  size_t left_ = 0;
  size_t row_ = 0;
  size_t column_ = 0;
};

// The car of the TPCAP competition, round its rear axle.
void SetTpcapCar(v1::VehicleProfile& car) {
  constexpr double kWheelbase = 2.8;
  constexpr double kFront = kWheelbase + 0.96;
  constexpr double kRear = -0.929;
  constexpr double kSide = 1.942 / 2;
  constexpr double kMaxSteering = 0.75;
  plane::PutAll({{kRear, -kSide}, {kFront, -kSide}, {kFront, kSide}, {kRear, kSide}},
                car.mutable_outline()->mutable_points());
  car.set_wheelbase(kWheelbase);
  car.set_max_curvature(std::tan(kMaxSteering) / kWheelbase);
  car.set_can_reverse(true);
  car.set_max_speed(2.5);
}

}  // namespace

std::vector<const Row*> DataRows(const Table& table) {
  std::vector<const Row*> rows;
  for (const Row& row : table.rows()) {
    // A title may hold a year or so, but a damaged first row must not pass for one.
    const bool title = rows.empty() && row.CountNumbers() < 2;
    if (!row.comment && !title) rows.push_back(&row);
  }
  return rows;
}

bool IsRddf(const Table& table) {
  const std::vector<const Row*> rows = DataRows(table);
  if (rows.size() < 2 || rows[0]->cells.size() < kRddfColumns) return false;
  const auto number = [&](const Row* row, size_t column) {
    return table.Number(*row, column, "").value_or(NAN);
  };
  size_t fitting_legs = 0;
  for (size_t i = 1; i < rows.size(); ++i) {
    const auto step = [&](size_t column) {
      return number(rows[i], column) - number(rows[i - 1], column);
    };
    fitting_legs += step(0) == std::floor(step(0)) && std::hypot(step(1), step(2)) < kLongestLeg;
  }
  return number(rows[0], 0) == std::floor(number(rows[0], 0)) &&
         2 * fitting_legs >= rows.size() - 1 && std::ranges::any_of(rows, [](const Row* row) {
           return row->cells.size() >= kRddfColumns && HasFineDecimals(row->cells[1]) &&
                  HasFineDecimals(row->cells[2]);
         });
}

absl::Status ReadRddf(const Table& table, Reading& reading) {
  Source& source = reading.source;
  reading.result.format = Format::kRddf;
  const std::vector<const Row*> rows = DataRows(table);
  std::vector<v1::Waypoint> waypoints;
  double last_number = -plane::kInfinity;
  for (const Row* row : rows) {
    ASSIGN_OR_RETURN(const double number, table.Number(*row, 0, "the waypoint's number"));
    ASSIGN_OR_RETURN(const double latitude, table.Number(*row, 1, "the latitude"));
    ASSIGN_OR_RETURN(const double longitude, table.Number(*row, 2, "the longitude"));
    ASSIGN_OR_RETURN(const double offset, table.Number(*row, 3, "the boundary offset"));
    ASSIGN_OR_RETURN(const double speed, table.Number(*row, 4, "the speed limit"));
    ASSIGN_OR_RETURN(const plane::Vec position, reading.Locate(row->line, {latitude, longitude}));
    const bool last = row == rows.back();
    if (offset < 0 || (offset == 0 && !last) || speed < 0) {
      return source.Error(
          row->line, absl::StrCat("the boundary offset is ", offset, " and the speed limit ", speed,
                                  "; they must be positive"));
    }
    if (number <= last_number) {
      source.Warn(row->line, absl::StrCat("waypoint ", number, " follows ", last_number,
                                          "; they are driven in the order of the file"));
    }
    last_number = number;

    // It starts as a copy of the last one, for the sake of its speed limit.
    v1::Waypoint waypoint = waypoints.empty() ? v1::Waypoint() : waypoints.back();
    plane::Put(position, &waypoint);
    waypoint.set_width(2 * offset * kFoot);
    if (speed > 0) waypoint.set_speed_limit(speed * kMilePerHour);
    if (speed >= kUnlimitedSpeed) waypoint.clear_speed_limit();
    if (speed == 0 && !last)
      source.Warn(row->line, "the speed limit is 0; the leg keeps the limit before it");
    waypoints.push_back(std::move(waypoint));
  }
  return reading.SetCourse(std::move(waypoints));
}

bool IsTpcap(const Table& table) {
  const std::vector<const Row*> rows = DataRows(table);
  return rows.size() == 1 && rows[0]->cells.size() >= kTpcapHeadValues;
}

absl::Status ReadTpcap(const Table& table, Reading& reading) {
  reading.result.format = Format::kTpcap;
  v1::PlanRequest& request = reading.result.request;
  Numbers numbers(table, reading.source);
  RETURN_IF_ERROR(numbers.NextPose("the start", *request.mutable_start()));
  RETURN_IF_ERROR(numbers.NextPose("the goal", *request.mutable_mission()->mutable_goal()));
  ASSIGN_OR_RETURN(const size_t obstacles, numbers.NextCount("the number of obstacles", 0));
  std::vector<size_t> corners(obstacles);
  for (size_t& count : corners) {
    ASSIGN_OR_RETURN(count, numbers.NextCount("an obstacle's number of corners", 1));
  }
  v1::Map& map = reading.map();
  for (const size_t count : corners) {
    v1::Obstacle& obstacle = *map.add_obstacles();
    obstacle.set_id(absl::StrCat("obstacle-", map.obstacles_size()));
    for (size_t i = 1; i <= count; ++i) {
      ASSIGN_OR_RETURN(const plane::Vec corner,
                       numbers.NextPoint(absl::StrCat("corner ", i, " of ", obstacle.id())));
      plane::Put(corner, obstacle.mutable_polygon()->add_points());
    }
  }
  if (numbers.left() > 0) {
    return reading.source.Error(
        numbers.line(),
        absl::StrCat("it has ", Counted(numbers.left(), "value"), " after the last obstacle"));
  }
  SetTpcapCar(*request.mutable_profile());
  return absl::OkStatus();
}

}  // namespace fairway::formats
