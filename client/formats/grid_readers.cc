// The formats that hold an occupancy grid: ROS map_server's and Moving AI's.

#include <array>
#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/image.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/cells.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using cells::kFree;
using cells::kOccupied;
using cells::kUnknown;

// The grey in which ROS's map savers draw what was never seen.
constexpr uint8_t kUnknownGrey = 205;
// A Moving AI header may follow a title, but not a long one.
constexpr size_t kMovingAiHeaderBytes = 1024;

// How greys become occupancy, as in Nav2's map_io.cpp.
struct Shading {
  std::string mode = "trinary";
  bool negate = false;
  float free = 0;
  float occupied = 0;

  uint8_t Cell(uint8_t grey) const {
    if (mode == "raw") return grey <= kOccupied ? grey : kUnknown;
    const float occupancy = negate ? grey / 255.0F : 1 - grey / 255.0F;
    if (occupancy >= occupied) return kOccupied;
    if (occupancy <= free) return kFree;
    return mode == "scale" ? std::lround((occupancy - free) / (occupied - free) * 100) : kUnknown;
  }
};

absl::Status Wrong(const Source& source, const Node* node, absl::string_view name,
                   absl::string_view wanted) {
  return source.Error(node != nullptr ? node->line : 0,
                      absl::StrCat(name, " is ", node != nullptr ? node->Describe() : "missing",
                                   "; it must be ", wanted));
}

// `usual` is what ROS's map savers write.
absl::StatusOr<double> Threshold(Source& source, const Node& root, const char* name, double usual) {
  const Node* node = root.Find(name);
  if (!root.Mentions(name)) {
    source.Warn(0, absl::StrCat(name, " is missing, and is taken as ", usual));
    return usual;
  }
  const double value = node != nullptr ? node->AsNumber().value_or(-1) : -1;
  if (value < 0 || value > 1) return Wrong(source, node, name, "a number from 0 to 1");
  return value;
}

absl::StatusOr<Shading> ReadShading(Source& source, const Node& root) {
  Shading shading;
  if (const Node* mode = root.Find("mode")) {
    shading.mode = FoldName(mode->text);
    if (shading.mode != "trinary" && shading.mode != "scale" && shading.mode != "raw") {
      return Wrong(source, mode, "mode", "trinary, scale or raw");
    }
  }
  const Node* negate = root.Find("negate");
  if (!root.Mentions("negate")) {
    source.Warn(0, "negate is missing, and is taken as 0: white is free");
  } else if (negate == nullptr || !negate->AsBool().has_value()) {
    return Wrong(source, negate, "negate", "0 or 1");
  }
  shading.negate = negate != nullptr && negate->AsBool().value_or(false);
  ASSIGN_OR_RETURN(shading.free, Threshold(source, root, "free_thresh", 0.196));
  ASSIGN_OR_RETURN(shading.occupied, Threshold(source, root, "occupied_thresh", 0.65));
  if (shading.free > shading.occupied) {
    return Wrong(source, root.Find("free_thresh"), "free_thresh", "at most occupied_thresh");
  }
  return shading;
}

absl::Status ReadPlacement(Source& source, const Node& root, v1::OccupancyGrid& grid) {
  const Node* resolution = root.Find("resolution");
  grid.set_resolution(resolution != nullptr ? resolution->AsNumber().value_or(0) : 0);
  if (grid.resolution() <= 0) return Wrong(source, resolution, "resolution", "a positive number");

  const Node* origin = root.Find("origin");
  if (origin == nullptr || !origin->is_list() || origin->items.size() != 3) {
    return Wrong(source, origin, "origin", "[x, y, yaw], with decimal points");
  }
  std::array<double, 3> pose{};
  for (size_t i = 0; i < pose.size(); ++i) {
    const std::optional<double> value = origin->items[i].AsNumber();
    if (!value)
      return Wrong(source, &origin->items[i], absl::StrCat("origin[", i, "]"), "a finite number");
    pose[i] = *value;
  }
  plane::Put({pose[0], pose[1]}, grid.mutable_origin());
  grid.mutable_origin()->set_heading(pose[2]);
  if (pose[2] != 0) {
    source.Warn(origin->line,
                absl::StrCat("the origin's yaw of ", pose[2],
                             " turns the map here, but Nav2's "
                             "AMCL and static layer ignore it, so their poses would not match "
                             "these walls; set it to 0 if they localise the vehicle"));
  }
  return absl::OkStatus();
}

// The path as given, or else the file of that name, in any case, beside the YAML.
absl::StatusOr<std::string> FindImage(Source& source, const Node* name) {
  namespace fs = std::filesystem;
  if (name == nullptr || Trim(name->text).empty())
    return Wrong(source, name, "image", "a file's path");
  const std::string given(Trim(name->text));
  fs::path folder = fs::path(source.name()).parent_path();
  if (folder.empty()) folder = ".";
  std::error_code error;
  if (fs::is_regular_file(folder / given, error)) return (folder / given).string();

  const std::string file_name = given.substr(given.find_last_of("/\\") + 1);
  fs::path beside = folder / file_name;
  for (fs::directory_iterator entry(folder, error), end;
       entry != end && !fs::is_regular_file(beside, error); entry.increment(error)) {
    if (absl::EqualsIgnoreCase(entry->path().filename().string(), file_name))
      beside = entry->path();
  }
  if (!fs::is_regular_file(beside, error)) {
    return source.Error(name->line, absl::StrCat("the image ", Printable(given),
                                                 " is neither at that path nor beside this file"));
  }
  source.Warn(name->line, absl::StrCat("the image ", Printable(given), " is not there; using ",
                                       beside.string(), " beside this file"));
  return beside.string();
}

void WarnOfUnknownGrey(Source& source, const Node& root, const Shading& shading,
                       const GreyImage& image) {
  if (shading.Cell(kUnknownGrey) >= cells::kLeastBlocked) return;
  // A picture with all greys has this one by chance; a saved map has far more of it than of the
  // next.
  const size_t count = std::ranges::count(image.grey, kUnknownGrey);
  if (count == 0 || (shading.mode != "trinary" &&
                     count < 10 * std::ranges::count(image.grey, kUnknownGrey + 1))) {
    return;
  }
  const Node* setting = root.Find("free_thresh");
  source.Warn(setting != nullptr ? setting->line : 0,
              absl::StrCat("these settings make free space of the grey (205) that ROS saves for "
                           "unknown, in ",
                           Counted(count, "cell"),
                           "; mode: trinary with negate: 0 and "
                           "free_thresh: 0.196 keeps them unknown"));
}

}  // namespace

bool IsRosMap(const Node& root) { return root.Find("image") || root.Find("occupied_thresh"); }

absl::Status ReadRosMap(const Node& root, Reading& reading) {
  Source& source = reading.source;
  v1::OccupancyGrid& grid = *reading.map().mutable_grid();
  ASSIGN_OR_RETURN(const Shading shading, ReadShading(source, root));
  RETURN_IF_ERROR(ReadPlacement(source, root, grid));
  ASSIGN_OR_RETURN(const std::string path, FindImage(source, root.Find("image")));
  ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path));
  ASSIGN_OR_RETURN(const GreyImage image, DecodeImage(path, bytes));
  WarnOfUnknownGrey(source, root, shading, image);

  std::array<uint8_t, 256> cell_of{};
  for (size_t grey = 0; grey < cell_of.size(); ++grey) cell_of[grey] = shading.Cell(grey);
  const bool use_alpha = !image.translucent.empty() && shading.mode != "raw";
  grid.set_width(image.width);
  grid.set_height(image.height);
  std::string& cells = *grid.mutable_cells();
  cells.reserve(image.grey.size());
  for (size_t row = image.height; row-- > 0;) {
    for (size_t i = row * image.width; i < (row + 1) * image.width; ++i) {
      cells +=
          static_cast<char>(use_alpha && image.translucent[i] ? kUnknown : cell_of[image.grey[i]]);
    }
  }
  return absl::OkStatus();
}

bool IsMovingAi(const Source& source) {
  const std::string start = "\n" + FoldName(source.text().substr(0, kMovingAiHeaderBytes));
  return absl::StrContains(start, "\ntypeoctile") || absl::StrContains(start, "\ntype\toctile");
}

absl::Status ReadMovingAi(Reading& reading) {
  const Source& source = reading.source;
  reading.result.format = Format::kMovingAi;
  uint32_t width = 0;
  uint32_t height = 0;
  bool in_header = true;
  std::vector<std::string> rows;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(source.text(), '\n')) {
    ++number;
    std::string text = absl::AsciiStrToUpper(Trim(line));
    if (text.empty()) continue;
    if (in_header) {
      line = text;
      const bool is_width = absl::ConsumePrefix(&line, "WIDTH");
      if ((is_width || absl::ConsumePrefix(&line, "HEIGHT")) &&
          !absl::SimpleAtoi(Trim(line), is_width ? &width : &height)) {
        return source.Error(number, absl::StrCat(Quoted(Trim(line)), " is not a number of cells"));
      }
      in_header = text != "MAP";
      if (!in_header && (width == 0 || height == 0 || uint64_t{width} * height > kMaxGridCells)) {
        return source.Error(number, absl::StrCat("the header gives ", width, " x ", height,
                                                 " cells; it must give from 1 to ", kMaxGridCells));
      }
      continue;
    }
    if (rows.size() == height) {
      return source.Error(number, absl::StrCat("it has more rows than its height of ", height));
    }
    if (const size_t odd = text.find_first_not_of(".G@OTSW"); odd != text.npos) {
      return source.Error(number,
                          absl::StrCat("cell ", odd + 1, " is ", Quoted(text.substr(odd, 1)),
                                       "; it must be one of . G @ O T S W"));
    }
    if (text.size() != width) {
      return source.Error(number, absl::StrCat("the row has ", Counted(text.size(), "cell"),
                                               ", but the width is ", width));
    }
    for (char& cell : text) cell = cell == '.' || cell == 'G' ? kFree : kOccupied;
    rows.push_back(std::move(text));
  }
  if (in_header) return source.Error(0, "the line \"map\" that ends the header is missing");
  if (rows.size() < height) {
    return source.Error(0,
                        absl::StrCat("it ends after ", rows.size(), " of its ", height, " rows"));
  }

  v1::OccupancyGrid& grid = *reading.map().mutable_grid();
  grid.set_width(width);
  grid.set_height(height);
  grid.set_resolution(1);
  std::reverse(rows.begin(), rows.end());
  for (const auto& row : rows) *grid.mutable_cells() += row;
  return absl::OkStatus();
}

}  // namespace fairway::formats
