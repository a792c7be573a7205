#include "fairway/client/formats/gdal.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>
#include <filesystem>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "fairway/client/formats/features.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

constexpr size_t kMostComplaintBytes = 300;

// Deleted with the object. The descriptor is negative if it could not be made.
struct TemporaryFile {
  TemporaryFile() {
    std::error_code unknown;
    path = std::filesystem::temp_directory_path(unknown) / "fairway-XXXXXX";
    descriptor = mkostemp(path.data(), O_CLOEXEC);
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() {
    if (descriptor < 0) return;
    close(descriptor);
    unlink(path.c_str());
  }

  std::string path;
  int descriptor;
};

absl::Status Failure(const std::string& what, absl::string_view cause) {
  return absl::InvalidArgumentError(absl::StrCat(what, ", ", cause));
}

// Zero, or the error's number.
int Spawn(std::vector<std::string> words, int output, int errors, pid_t& child) {
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors, STDERR_FILENO);
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

// To the end, or until it is past the limit on a file.
std::string Drain(int descriptor) {
  std::string bytes;
  char block[1 << 16];
  while (bytes.size() <= kMaxFileBytes) {
    const ssize_t count = read(descriptor, block, sizeof block);
    if (count == 0 || (count < 0 && errno != EINTR)) break;
    if (count > 0) bytes.append(block, count);
  }
  return bytes;
}

}  // namespace

absl::StatusOr<std::string> Ogr2ogr(const std::string& what, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {"ogr2ogr", "-f", "GeoJSON", "/vsistdout/"});
  const TemporaryFile errors;
  int ends[2];
  if (errors.descriptor < 0 || pipe2(ends, O_CLOEXEC) != 0)
    return Failure(
        what, absl::StrCat("but ogr2ogr cannot be given a temporary file: ", std::strerror(errno)));
  pid_t child = 0;
  const int error = Spawn(std::move(arguments), ends[1], errors.descriptor, child);
  close(ends[1]);
  std::string output = Drain(ends[0]);
  close(ends[0]);
  if (error == ENOENT)
    return Failure(what,
                   "which needs GDAL's ogr2ogr; install it, on Debian with: apt install gdal-bin");
  if (error != 0)
    return Failure(what, absl::StrCat("but ogr2ogr cannot be run: ", std::strerror(error)));

  if (output.size() > kMaxFileBytes) kill(child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (output.size() > kMaxFileBytes)
    return Failure(what, absl::StrCat("and as GeoJSON it is over ", kMaxFileBytes >> 20, " MiB"));
  std::string complaint = absl::StrReplaceAll(ReadFile(errors.path).value_or(""), {{"\n", " "}});
  // It ends well also where it has skipped a feature that it could not read.
  const size_t first_error = complaint.find("ERROR");
  if (status == 0 && first_error == complaint.npos) return output;
  if (absl::StrContains(complaint, "has no coordinate system"))
    return absl::FailedPreconditionError(what + " without a reference system");
  if (first_error != complaint.npos) complaint.erase(0, first_error);
  complaint.resize(std::min(
      {complaint.find("with the following drivers"), complaint.size(), kMostComplaintBytes}));
  return Failure(what, absl::StrCat("but ogr2ogr cannot read it: ", Printable(Trim(complaint))));
}

absl::StatusOr<plane::Points> ToWgs84(const plane::Points& points, int epsg) {
  const std::string system = absl::StrCat("EPSG:", epsg);
  const std::string what = "its reference system is " + system;
  const TemporaryFile input;
  const auto pair = [](std::string* out, plane::Vec p) {
    absl::StrAppend(out, "[", ExactNumber(p.real()), ",", ExactNumber(p.imag()), "]");
  };
  RETURN_IF_ERROR(WriteFile(input.path, absl::StrCat(R"({"type":"MultiPoint","coordinates":[)",
                                                     absl::StrJoin(points, ",", pair), "]}")));
  ASSIGN_OR_RETURN(std::string json, Ogr2ogr(what, {"-s_srs", system, "-t_srs", "EPSG:4326",
                                                    "GeoJSON:" + input.path}));
  ASSIGN_OR_RETURN(Source source, Source::Decode("ogr2ogr's output", std::move(json)));
  ASSIGN_OR_RETURN(const Node root, ParseJson(source));
  std::vector<Feature> features;
  RETURN_IF_ERROR(CollectGeoJson(root, source, features));
  plane::Points degrees = AllCoordinates(features);
  if (degrees.size() != points.size()) return Failure(what, "but some positions lie outside it");
  return degrees;
}

}  // namespace fairway::formats
