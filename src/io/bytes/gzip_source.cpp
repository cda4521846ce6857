#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <new>
#include <vector>

#include "io/bytes/byte_source.hpp"

namespace normalign::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kInflateSize = std::size_t{1} << 16;

class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(std::unique_ptr<ByteSource> compressed) : compressed_(std::move(compressed)) {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~GzipSource() override { inflateEnd(&stream_); }

  void verify_rest() override {
    std::vector<char> discarded(kInflateSize);
    while (produce(discarded.data(), discarded.size()) > 0) {
    }
  }

 private:
  std::size_t produce(char* into, std::size_t size) override {
    const auto room = static_cast<uInt>(std::min(size, kInflateSize));
    stream_.next_out = reinterpret_cast<Bytef*>(into);
    stream_.avail_out = room;
    while (stream_.avail_out == room) {
      if (!in_member_ && !start_member()) break;
      const bool has_input = refill();
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status == Z_STREAM_END) {
        in_member_ = false;
        // bgzip ends a file with an empty block, so that a cut between blocks can be seen.
        lacks_bgzip_end_ = is_bgzip_block() && stream_.total_out > 0;
      } else if (status == Z_MEM_ERROR) {
        throw std::bad_alloc();
      } else if (status == Z_BUF_ERROR && !has_input) {
        throw StreamError("the gzip data is truncated");
      } else if (status != Z_OK) {
        throw StreamError(fmt::format("the gzip data is corrupt ({})",
                                      stream_.msg != nullptr ? stream_.msg : "bad stream"));
      }
    }
    return room - stream_.avail_out;
  }

  bool refill() {
    if (stream_.avail_in == 0) {
      stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
      stream_.avail_in = static_cast<uInt>(compressed_->read(input_.data(), input_.size()));
    }
    return stream_.avail_in > 0;
  }

  bool start_member() {
    // Block devices and archivers pad with zeros, which gzip itself ignores at the end.
    bool padded = false;
    for (; refill() && *stream_.next_in == 0; padded = true) {
      ++stream_.next_in;
      --stream_.avail_in;
    }
    if (stream_.avail_in == 0) {
      if (lacks_bgzip_end_) throw StreamError("the bgzip data is truncated (no end-of-file block)");
      return false;
    }
    if (padded) throw StreamError("the gzip data is corrupt (zeros between its members)");
    inflateReset(&stream_);
    extra_field_ = {};
    header_ = {};
    header_.extra = extra_field_.data();
    header_.extra_max = static_cast<uInt>(extra_field_.size());
    inflateGetHeader(&stream_, &header_);
    in_member_ = true;
    return true;
  }

  [[nodiscard]] bool is_bgzip_block() const {
    return extra_field_[0] == 'B' && extra_field_[1] == 'C';
  }

  std::unique_ptr<ByteSource> compressed_;
  std::vector<char> input_ = std::vector<char>(kInflateSize);
  z_stream stream_{};
  gz_header header_{};
  std::array<Bytef, 2> extra_field_{};
  bool in_member_ = false;
  bool lacks_bgzip_end_ = false;
};

struct ForeignFormat {
  std::size_t offset;
  std::string_view magic;
  std::string_view name;
  std::string_view command;
};

constexpr std::array<ForeignFormat, 12> kForeignFormats{{
    {4, "1AY&SY", "bzip2", "bzip2 -dc"},
    {4, "\x17rE8P\x90", "bzip2", "bzip2 -dc"},
    {0, "\3757zXZ\0"sv, "xz", "xz -dc"},
    {0, "\x28\xb5\x2f\xfd", "zstd", "zstd -dc"},
    {0, "P*M\x18", "zstd", "zstd -dc"},
    {0, "\x04\x22\x4d\x18", "lz4", "lz4 -dc"},
    {0, "\x1f\x9d", "compress (.Z)", "gzip -dc"},
    {0, "PK\3\4", "zip", "unzip -p"},
    {257, "ustar\0"sv, "tar", "tar -xOf"},
    {257, "ustar  \0"sv, "tar", "tar -xOf"},
    {0, "BAM\1", "BAM", "samtools fasta"},
    {0, "CRAM\3", "CRAM", "samtools fasta"},
}};

void refuse_foreign_format(std::string_view start) {
  for (const ForeignFormat& format : kForeignFormats) {
    if (start.size() > format.offset && start.substr(format.offset).starts_with(format.magic)) {
      throw StreamError(
          fmt::format("{} input is not read directly; pipe it in: `{} FILE | normalign ... -`, or "
                      "give `<({} FILE)` as the file",
                      format.name, format.command, format.command));
    }
  }
}

}  // namespace

std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source) {
  // A download can gzip a gzipped file again.
  for (int layer = 0; layer < 2 && source->peek(2) == "\x1f\x8b"; ++layer) {
    source = std::make_unique<GzipSource>(std::move(source));
  }
  refuse_foreign_format(source->peek(265));
  return source;
}

}  // namespace normalign::detail
