// A picture that can stand inside a page.

#ifndef CUBICUT_CLIENT_REPORT_BITMAP_H_
#define CUBICUT_CLIENT_REPORT_BITMAP_H_

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace cubicut::cli {

using Colour = std::array<uint8_t, 3>;

class Bitmap {
 public:
  Bitmap(uint32_t width, uint32_t height);  // White.
  void Set(uint32_t x, uint32_t y, Colour colour);
  // As PNG in a data: URL.
  std::string DataUrl() const;

 private:
  uint32_t width_;
  uint32_t height_;
  std::vector<uint8_t> rows_;  // As PNG has them: each after a zero byte.
};

}  // namespace cubicut::cli

#endif  // CUBICUT_CLIENT_REPORT_BITMAP_H_
