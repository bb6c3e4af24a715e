#include "client/report/bitmap.h"

#include <zlib.h>

#include <algorithm>
#include <new>

#include "absl/strings/escaping.h"

namespace cubicut::cli {
namespace {

std::string BigEndian(uint32_t word) {
  return {static_cast<char>(word >> 24), static_cast<char>(word >> 16),
          static_cast<char>(word >> 8), static_cast<char>(word)};
}

std::string PngChunk(const char* type, const std::string& content) {
  const std::string body = type + content;
  return BigEndian(content.size()) + body +
         BigEndian(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

}  // namespace

Bitmap::Bitmap(uint32_t width, uint32_t height)
    : width_(width), height_(height), rows_((3 * width + 1) * height, 255) {
  for (uint32_t y = 0; y < height; ++y) rows_[(3 * width + 1) * y] = 0;
}

void Bitmap::Set(uint32_t x, uint32_t y, Colour colour) {
  if (x >= width_ || y >= height_) return;
  std::copy(colour.begin(), colour.end(), rows_.begin() + (3 * width_ + 1) * y + 1 + 3 * x);
}

std::string Bitmap::DataUrl() const {
  uLongf size = compressBound(rows_.size());
  std::string packed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, rows_.data(), rows_.size()) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  packed.resize(size);
  const std::string eight_bit_rgb = {8, 2, 0, 0, 0};
  return "data:image/png;base64," +
         absl::Base64Escape(
             "\x89PNG\r\n\x1a\n" +
             PngChunk("IHDR", BigEndian(width_) + BigEndian(height_) + eight_bit_rgb) +
             PngChunk("IDAT", packed) + PngChunk("IEND", ""));
}

}  // namespace cubicut::cli
