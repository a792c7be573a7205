#include "fairway/client/formats/image.h"

#include <png.h>
#include <stb/stb_image.h>
#include <turbojpeg.h>

#include <algorithm>
#include <charconv>
#include <cstring>
#include <memory>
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
constexpr uint64_t kMaxJpegRatio = 512;  // a block of 64 pixels takes at least a bit

// P1 to P3 are bits, greys and colours in digits, and P4 to P6 the same in bytes.
bool IsPnm(absl::string_view bytes) {
  absl::ConsumePrefix(&bytes, kByteOrderMark);
  if (bytes.size() < 3 || bytes[0] != 'P' || bytes[1] < '1' || bytes[1] > '6') return false;
  // A table's first row may be a point called P1, with more than a size after it.
  const absl::string_view rest = bytes.substr(2, bytes.find('\n') - 2);
  return (absl::ascii_isspace(bytes[2]) || bytes[2] == '#') &&
         (absl::StrContains(rest, '#') || bytes[1] >= '4' || !absl::StrContains(rest, '.'));
}

bool IsJpeg(absl::string_view bytes) { return absl::StartsWith(bytes, "\xFF\xD8\xFF"); }

bool IsBmp(absl::string_view bytes) {
  constexpr size_t kLastOfHeaderSize = 17;  // a small number, where text has no zero
  return absl::StartsWith(bytes, "BM") && bytes.size() > kLastOfHeaderSize &&
         bytes[kLastOfHeaderSize] == 0;
}

uint8_t Luma(uint32_t red, uint32_t green, uint32_t blue) {
  return (299 * red + 587 * green + 114 * blue + 500) / 1000;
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

// The next number of a PNM's header or plain raster, after white space and comments.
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

// 1 is black. In bytes, each row starts with a new one.
absl::StatusOr<GreyImage> DecodeBits(GreyImage image, bool plain, absl::string_view raster) {
  RETURN_IF_ERROR(CheckSize(image.width, image.height, raster.size() * (plain ? 1 : 8)));
  const size_t count = size_t{image.width} * image.height;
  const size_t row_bytes = (image.width + 7) / 8;
  for (size_t i = 0; plain && i < raster.size() && image.grey.size() < count; ++i) {
    if (raster[i] == '0' || raster[i] == '1') {
      image.grey.push_back(raster[i] == '1' ? 0 : 255);
    } else if (!absl::ascii_isspace(raster[i])) {
      break;
    }
  }
  for (size_t i = 0; !plain && i < count && raster.size() >= row_bytes * image.height; ++i) {
    const size_t column = i % image.width;
    image.grey.push_back(
        (raster[i / image.width * row_bytes + column / 8] << column % 8 & 0x80) != 0 ? 0 : 255);
  }
  RETURN_IF_ERROR(CheckSize(image.width, image.height, image.grey.size()));
  return image;
}

absl::StatusOr<GreyImage> DecodePnm(absl::string_view rest) {
  absl::ConsumePrefix(&rest, kByteOrderMark);
  const bool plain = rest[1] <= '3';
  const bool bits = rest[1] == '1' || rest[1] == '4';
  const size_t channels = rest[1] == '3' || rest[1] == '6' ? 3 : 1;
  rest.remove_prefix(2);
  GreyImage image{.width = NextNumber(rest).value_or(0), .height = NextNumber(rest).value_or(0)};
  const uint32_t white = bits ? 1 : NextNumber(rest).value_or(0);
  if (white == 0 || white > 65535 || rest.empty() || !absl::ascii_isspace(rest[0])) {
    return absl::InvalidArgumentError(
        "its header must give a width, a height and a largest value from 1 to 65535");
  }
  if (bits) return DecodeBits(std::move(image), plain, rest.substr(1));
  const size_t count = size_t{image.width} * image.height;
  const size_t sample_bytes = !plain && white > 255 ? 2 : 1;
  // One character ends the header, but a program on Windows may have written two.
  const bool two =
      absl::StartsWith(rest, "\r\n") && rest.size() == count * channels * sample_bytes + 2;
  rest.remove_prefix(two ? 2 : 1);
  RETURN_IF_ERROR(CheckSize(image.width, image.height, rest.size() / sample_bytes / channels));

  image.grey.resize(count);
  const auto* raster = reinterpret_cast<const uint8_t*>(rest.data());
  for (size_t i = 0; i < count; ++i) {
    uint32_t samples[3];
    for (size_t channel = 0; channel < channels; ++channel, raster += sample_bytes) {
      const uint32_t value = plain               ? NextNumber(rest).value_or(UINT32_MAX)
                             : sample_bytes == 1 ? raster[0]
                                                 : raster[0] << 8 | raster[1];
      if (value > white) {
        return absl::InvalidArgumentError(
            absl::StrCat("pixel ", i % image.width + 1, " of row ", i / image.width + 1,
                         " is missing, or is not a number from 0 to ", white));
      }
      samples[channel] = (value * 255 + white / 2) / white;
    }
    image.grey[i] = channels == 1 ? samples[0] : Luma(samples[0], samples[1], samples[2]);
  }
  return image;
}

absl::StatusOr<GreyImage> DecodeJpeg(absl::string_view bytes) {
  const std::unique_ptr<void, decltype(&tjDestroy)> decoder(tjInitDecompress(), tjDestroy);
  const auto damaged = [&] {
    return absl::InvalidArgumentError(
        absl::StrCat("the JPEG cannot be read: ", tjGetErrorStr2(decoder.get())));
  };
  const auto* data = reinterpret_cast<const uint8_t*>(bytes.data());
  int width = 0;
  int height = 0;
  int unused = 0;
  if (tjDecompressHeader3(decoder.get(), data, bytes.size(), &width, &height, &unused, &unused) !=
      0)
    return damaged();
  RETURN_IF_ERROR(CheckSize(width, height, bytes.size() * kMaxJpegRatio));
  GreyImage image{static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
  image.grey.resize(size_t{image.width} * image.height);
  // A file that is cut short is only warned of, and its missing part would be grey.
  if (tjDecompress2(decoder.get(), data, bytes.size(), image.grey.data(), width, 0, height,
                    TJPF_GRAY, TJFLAG_STOPONWARNING | TJFLAG_LIMITSCANS | TJFLAG_ACCURATEDCT) != 0)
    return damaged();
  return image;
}

absl::StatusOr<GreyImage> DecodeBmp(absl::string_view bytes) {
  // stb reads zeros past the end, so it is fed by a reader that notices.
  struct Input {
    absl::string_view rest;
    bool ran_out = false;
  } input{bytes};
  const stbi_io_callbacks reader = {
      [](void* user, char* data, int size) -> int {
        auto& [rest, ran_out] = *static_cast<Input*>(user);
        ran_out = ran_out || rest.empty();
        const size_t count = rest.copy(data, size);
        rest.remove_prefix(count);
        return count;
      },
      [](void* user, int count) {
        absl::string_view& rest = static_cast<Input*>(user)->rest;
        rest.remove_prefix(std::min<size_t>(count, rest.size()));
      },
      [](void* user) -> int { return static_cast<Input*>(user)->rest.empty(); }};
  int width = 0;
  int height = 0;
  int channels = 0;
  absl::Status unreadable =
      absl::InvalidArgumentError("the BMP is damaged or compressed; save it as PNG");
  if (stbi_info_from_memory(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size(), &width,
                            &height, &channels) == 0 ||
      width < 0)
    return unreadable;
  // The height is negative if the rows run downwards.
  RETURN_IF_ERROR(CheckSize(width, std::abs(int64_t{height}), 8 * bytes.size()));
  const std::unique_ptr<uint8_t, decltype(&stbi_image_free)> rgba(
      stbi_load_from_callbacks(&reader, &input, &width, &height, &channels, 4), stbi_image_free);
  if (!rgba || input.ran_out) return unreadable;
  GreyImage image{static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
  const uint8_t* pixel = rgba.get();
  for (size_t i = 0; i < size_t{image.width} * image.height; ++i, pixel += 4) {
    image.grey.push_back(Luma(pixel[0], pixel[1], pixel[2]));
    image.translucent.push_back(pixel[3] < 255);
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
          image_.grey[i] = Luma(pixel[0], pixel[1], pixel[2]);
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
  return absl::StartsWith(bytes, kPngSignature) || IsPnm(bytes) || IsJpeg(bytes) || IsBmp(bytes);
}

absl::StatusOr<GreyImage> DecodeImage(const std::string& name, absl::string_view bytes) {
  if (!IsImage(bytes)) {
    return absl::InvalidArgumentError(
        name + ": it is not a PGM, PPM, PBM, PNG, BMP or JPEG image; save it as PNG");
  }
  absl::StatusOr<GreyImage> image = IsPnm(bytes)    ? DecodePnm(bytes)
                                    : IsJpeg(bytes) ? DecodeJpeg(bytes)
                                    : IsBmp(bytes)  ? DecodeBmp(bytes)
                                                    : PngDecoder(bytes).Decode();
  if (image.ok()) return image;
  return absl::InvalidArgumentError(absl::StrCat(name, ": ", image.status().message()));
}

}  // namespace fairway::formats
