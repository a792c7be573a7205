#include "fairway/client/formats/headings.h"

#include <array>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "fairway/client/formats/numbers.h"

namespace fairway::formats {
namespace {

// The names of each quantity's column as FoldName() gives them, the usual one first.
constexpr std::array<const char*, kQuantities> kNames = {
    "x east easting centerx centrex posx",
    "y north northing centery centrey posy",
    "latitude lat gpslat gpslatitude",
    "longitude lon long lng gpslon gpslng gpslongitude",
    "radius r",
    "diameter",
    "width w trackwidth corridorwidth",
    "halfwidth",
    "left wtrleft leftwidth widthleft wleft",
    "right wtrright rightwidth widthright wright",
    "speed speedlimit maxspeed vmax vx",
    "id name label",
    "time t timestamp stamp datetime utc gpstime",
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

// Reads "width", "width_ft", "Width (ft)" or "width [ft]".
std::optional<Column> ParseHeading(absl::string_view text) {
  text = absl::StripPrefix(text, "#");
  if (const auto quantity = QuantityNamed(text)) return Column{*quantity, 1};
  const size_t bracket = text.find_first_of("([");
  const size_t split = bracket != text.npos ? bracket : text.find_last_of("_ -");
  const std::optional<Quantity> quantity = QuantityNamed(text.substr(0, split));
  if (!quantity) return std::nullopt;
  if (quantity == kTime) return Column{kTime, 1};  // only that there is one matters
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

}  // namespace

absl::string_view NameOf(Quantity quantity) {
  return *absl::StrSplit(kNames[quantity], ' ').begin();
}

std::vector<std::optional<Column>> ParseHeader(const Row& header) {
  const auto has_any = [&](const char* names) {
    return std::ranges::any_of(header.cells,
                               [&](auto& cell) { return IsAmong(FoldName(cell), names); });
  };
  std::vector<std::optional<Column>> columns;
  for (const std::string& cell : header.cells) {
    std::optional<Column> column = ParseHeading(cell);
    // A single letter means what its neighbours suggest: a part of a quaternion, a yaw rate, the
    // side of a box, the red of a colour, or a roll.
    if (FoldName(cell) == "w" && has_any("z qx qy qz v h l")) column.reset();
    if (FoldName(cell) == "r" && has_any("g p")) column.reset();
    if (column) column->index = columns.size();
    columns.push_back(column);
  }
  return columns;
}

const Row* FindHeader(const Table& table) {
  const Row* found = nullptr;
  for (const Row& row : absl::MakeSpan(table.rows()).subspan(0, kMaxTitleRows)) {
    if (!row.comment && row.CountNumbers() >= 2) break;
    if (IsHeader(row) && (found == nullptr || found->comment)) found = &row;
  }
  return found;
}

const Row* FindUnknownHeader(const Table& table) {
  const std::vector<Row>& rows = table.rows();
  const auto first = std::ranges::find_if(
      rows, [](const Row& row) { return !row.comment && row.CountNumbers() >= 2; });
  if (first == rows.begin() || first == rows.end()) return nullptr;
  const Row& before = first[-1];
  return before.cells.size() == first->cells.size() && before.CountNumbers() == 0 ? &before
                                                                                  : nullptr;
}

bool IsRddfHeader(const Row& header, bool is_called_rddf) {
  const std::vector<std::optional<Column>> columns = ParseHeader(header);
  const auto is = [&](size_t i, Quantity quantity) {
    return columns[i] && columns[i]->quantity == quantity;
  };
  if (columns.size() < 5 || !is(1, kLatitude) || !is(2, kLongitude) || columns[3]) return false;
  const std::string fourth = FoldName(header.cells[3]);
  return is_called_rddf ||
         std::ranges::any_of(std::array{"lbo", "offset", "boundary"},
                             [&](const char* word) { return absl::StrContains(fourth, word); });
}

bool IsTotal(absl::string_view cell) {
  return IsAmong(FoldName(absl::StripSuffix(cell, ":")), kTotalNames);
}

}  // namespace fairway::formats
