#include "io/bytes/bgzf.hpp"

#include <zlib.h>

#include <new>

#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kBgzfSizeOffset = 16;  // All blocks agree up to here.
constexpr std::size_t kBgzfHeaderSize = 18;
constexpr std::size_t kBgzfTrailerSize = 8;

void store_little_endian(char* into, std::size_t value, int size) {
  for (int i = 0; i < size; ++i) into[i] = static_cast<char>(value >> (8 * i));
}

}  // namespace

BgzfPacker::BgzfPacker() : stream_(std::make_unique<z_stream>()), block_(std::size_t{1} << 16) {
  // Higher levels are several times slower on DNA, for a few percent.
  constexpr int kLevel = 4;
  if (deflateInit2(stream_.get(), kLevel, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  kEndOfFile.copy(block_.data(), kBgzfSizeOffset);
}

BgzfPacker::~BgzfPacker() { deflateEnd(stream_.get()); }

std::string_view BgzfPacker::pack(std::string_view bytes) {
  auto* const input = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  const auto input_size = static_cast<uInt>(bytes.size());
  deflateReset(stream_.get());
  stream_->next_in = input;
  stream_->avail_in = input_size;
  stream_->next_out = reinterpret_cast<Bytef*>(&block_[kBgzfHeaderSize]);
  stream_->avail_out = static_cast<uInt>(block_.size() - kBgzfHeaderSize - kBgzfTrailerSize);
  if (deflate(stream_.get(), Z_FINISH) != Z_STREAM_END) throw Error("zlib overran a BGZF block");

  char* const trailer = &block_[kBgzfHeaderSize + stream_->total_out];
  store_little_endian(trailer, crc32(0, input, input_size), 4);
  store_little_endian(trailer + 4, input_size, 4);
  const std::string_view block(block_.data(), trailer + kBgzfTrailerSize);
  store_little_endian(&block_[kBgzfSizeOffset], block.size() - 1, 2);
  return block;
}

}  // namespace normalign::detail
