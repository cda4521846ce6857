#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

struct z_stream_s;

namespace normalign::detail {

/// Makes BGZF blocks: small gzip members that state their size, so that an index can point at them.
class BgzfPacker {
 public:
  /// Leaves room in a block's 64 KiB for data that does not compress.
  static constexpr std::size_t kBlockSize = 0xff00;
  static constexpr std::string_view kEndOfFile{
      "\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0\x03\0\0\0\0\0\0\0\0\0", 28};

  BgzfPacker();
  ~BgzfPacker();
  BgzfPacker(const BgzfPacker&) = delete;
  BgzfPacker& operator=(const BgzfPacker&) = delete;

  /// The block for at most kBlockSize bytes. It is valid until the next call.
  std::string_view pack(std::string_view bytes);

 private:
  std::unique_ptr<z_stream_s> stream_;
  std::vector<char> block_;
};

}  // namespace normalign::detail
