#include "fairway/client/formats/image.h"

#include <png.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

constexpr char kPngSignature[] = "\x89PNG";
constexpr char kByteOrderMark[] = "\uFEFF";  // an editor may put one before a P2
constexpr uint64_t kMaxDeflateRatio = 1032;

bool IsPgm(absl::string_view bytes) {
  absl::ConsumePrefix(&bytes, kByteOrderMark);
  return (absl::ConsumePrefix(&bytes, "P2") || absl::ConsumePrefix(&bytes, "P5")) &&
         !bytes.empty() && (absl::ascii_isspace(bytes[0]) || bytes[0] == '#');
}

// `room` is the most pixels that the file's bytes could describe.
absl::Status CheckSize(uint64_t width, uint64_t height, uint64_t room) {
  const std::string size = absl::StrCat(width, " x ", height, " pixels");
  if (width * height == 0 || width * height > kMaxGridCells) {
    return absl::InvalidArgumentError(
        absl::StrCat("it has ", size, "; it must have from 1 to ", kMaxGridCells));
  }
  if (width * height > room) return absl::InvalidArgumentError("it ends before its " + size);
  return absl::OkStatus();
}

// The next number of a PGM's header or plain raster, after white space and comments.
std::optional<uint32_t> NextNumber(absl::string_view& rest) {
  while (absl::StartsWith(rest = absl::StripLeadingAsciiWhitespace(rest), "#")) {
    rest.remove_prefix(std::min(rest.find_first_of("\r\n"), rest.size()));
  }
  uint32_t value = 0;
  const std::from_chars_result read = std::from_chars(rest.begin(), rest.end(), value);
  if (read.ec != std::errc()) return std::nullopt;
  rest.remove_prefix(read.ptr - rest.begin());
  return value;
}

absl::StatusOr<GreyImage> DecodePgm(absl::string_view rest) {
  absl::ConsumePrefix(&rest, kByteOrderMark);
  const bool plain = rest[1] == '2';
  rest.remove_prefix(2);
  GreyImage image{.width = NextNumber(rest).value_or(0), .height = NextNumber(rest).value_or(0)};
  const uint32_t white = NextNumber(rest).value_or(0);
  if (white == 0 || white > 65535 || rest.empty() || !absl::ascii_isspace(rest[0])) {
    return absl::InvalidArgumentError(
        "its header must give a width, a height and a largest value from 1 to 65535");
  }
  const size_t count = size_t{image.width} * image.height;
  const size_t sample_bytes = !plain && white > 255 ? 2 : 1;
  // One character ends the header, but a program on Windows may have written two.
  const bool two = absl::StartsWith(rest, "\r\n") && rest.size() == count * sample_bytes + 2;
  rest.remove_prefix(two ? 2 : 1);
  RETURN_IF_ERROR(CheckSize(image.width, image.height, rest.size() / sample_bytes));

  image.grey.resize(count);
  const auto* raster = reinterpret_cast<const uint8_t*>(rest.data());
  for (size_t i = 0; i < count; ++i) {
    const uint32_t value = plain               ? NextNumber(rest).value_or(UINT32_MAX)
                           : sample_bytes == 1 ? raster[i]
                                               : raster[2 * i] << 8 | raster[2 * i + 1];
    if (value > white) {
      return absl::InvalidArgumentError(
          absl::StrCat("pixel ", i % image.width + 1, " of row ", i / image.width + 1,
                       " is missing, or is not a number from 0 to ", white));
    }
    image.grey[i] = (value * 255 + white / 2) / white;
  }
  return image;
}

class PngDecoder {
 public:
  explicit PngDecoder(absl::string_view bytes)
      : rest_(bytes),
        png_(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, OnError,
                                    [](png_structp, const char*) {})),
        info_(png_create_info_struct(png_)) {}
  PngDecoder(const PngDecoder&) = delete;
  ~PngDecoder() { png_destroy_read_struct(&png_, &info_, nullptr); }

  absl::StatusOr<GreyImage> Decode() {
    if (!Guarded(&PngDecoder::ReadHeader)) return absl::InvalidArgumentError(error_);
    RETURN_IF_ERROR(CheckSize(image_.width, image_.height,
                              rest_.size() * kMaxDeflateRatio * 8 / bits_per_pixel_));
    const size_t count = size_t{image_.width} * image_.height;
    image_.grey.resize(count);
    image_.translucent.resize(count);
    rgba_.resize(4 * (passes_ > 1 ? count : image_.width));
    if (!Guarded(&PngDecoder::ReadRows)) return absl::InvalidArgumentError(error_);
    return std::move(image_);
  }

 private:
  // libpng leaves by longjmp, so `step` must hold nothing that needs destroying.
  bool Guarded(void (PngDecoder::*step)()) {
    if (info_ == nullptr) return false;
    if (setjmp(png_jmpbuf(png_))) return false;
    (this->*step)();
    return true;
  }

  static void OnError(png_structp png, const char* message) {
    static_cast<PngDecoder*>(png_get_error_ptr(png))->error_ =
        absl::StrCat("the PNG is damaged: ", message);
    png_longjmp(png, 1);
  }

  static void OnRead(png_structp png, png_bytep out, size_t count) {
    absl::string_view& rest = static_cast<PngDecoder*>(png_get_io_ptr(png))->rest_;
    if (count > rest.size()) png_error(png, "it ends early");
    std::memcpy(out, rest.data(), count);
    rest.remove_prefix(count);
  }

  void ReadHeader() {
    png_set_read_fn(png_, this, OnRead);
    png_set_keep_unknown_chunks(png_, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);  // text, profiles
    png_read_info(png_, info_);
    image_.width = png_get_image_width(png_, info_);
    image_.height = png_get_image_height(png_, info_);
    bits_per_pixel_ = png_get_bit_depth(png_, info_) * png_get_channels(png_, info_);
    png_set_expand(png_);
    png_set_scale_16(png_);
    png_set_gray_to_rgb(png_);
    png_set_add_alpha(png_, 255, PNG_FILLER_AFTER);
    passes_ = png_set_interlace_handling(png_);
    png_read_update_info(png_, info_);
  }

  void ReadRows() {
    for (int pass = 1; pass <= passes_; ++pass) {
      for (size_t first = 0; first < image_.grey.size(); first += image_.width) {
        uint8_t* pixel = &rgba_[passes_ > 1 ? 4 * first : 0];
        png_read_row(png_, pixel, nullptr);
        if (pass < passes_) continue;
        for (size_t i = first; i < first + image_.width; ++i, pixel += 4) {
          image_.grey[i] = (299 * pixel[0] + 587 * pixel[1] + 114 * pixel[2] + 500) / 1000;
          image_.translucent[i] = pixel[3] < 255;
        }
      }
    }
  }

  absl::string_view rest_;
  std::string error_ = "libpng did not start";
  png_structp png_;
  png_infop info_;
  int bits_per_pixel_ = 1;
  int passes_ = 1;
  std::vector<uint8_t> rgba_;
  GreyImage image_;
};

}  // namespace

bool IsImage(absl::string_view bytes) {
  return absl::StartsWith(bytes, kPngSignature) || IsPgm(bytes);
}

absl::StatusOr<GreyImage> DecodeImage(const std::string& name, absl::string_view bytes) {
  if (!IsImage(bytes)) {
    return absl::InvalidArgumentError(name + ": it is neither a PGM (P2, P5) nor a PNG");
  }
  absl::StatusOr<GreyImage> image = IsPgm(bytes) ? DecodePgm(bytes) : PngDecoder(bytes).Decode();
  if (image.ok()) return image;
  return absl::InvalidArgumentError(absl::StrCat(name, ": ", image.status().message()));
}

}  // namespace fairway::formats
