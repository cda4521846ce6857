#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "io/read/sequence_formats.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

constexpr std::string_view kLittleEndianMagic = "\x43\x27\x41\x1a";
constexpr std::string_view kBigEndianMagic = "\x1a\x41\x27\x43";
constexpr std::int64_t kChunkBytes = 1 << 14;

constexpr std::array<std::array<char, 4>, 256> kBasesOfByte = [] {
  std::array<std::array<char, 4>, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) {
    for (std::size_t i = 0; i < 4; ++i) table[byte][i] = "TCAG"[byte >> (6 - 2 * i) & 3];
  }
  return table;
}();

struct TwoBitBlock {
  std::int64_t start;
  std::int64_t end;
};

/// Runs of N or of lower case, applied to one chunk after another.
class Blocks {
 public:
  explicit Blocks(std::vector<TwoBitBlock> blocks) : blocks_(std::move(blocks)) {
    std::sort(blocks_.begin(), blocks_.end(),
              [](TwoBitBlock a, TwoBitBlock b) { return a.start < b.start; });
    std::int64_t covered = 0;
    for (TwoBitBlock& block : blocks_) {
      block.start = std::max(block.start, covered);
      covered = block.end = std::max(block.end, covered);
    }
  }

  template <class Change>
  void apply(std::string& chunk, std::int64_t start, Change change) {
    const std::int64_t end = start + std::ssize(chunk);
    for (; next_ < blocks_.size() && blocks_[next_].start < end; ++next_) {
      const TwoBitBlock block = blocks_[next_];
      const auto first = chunk.begin() + (std::max(block.start, start) - start);
      const auto last = chunk.begin() + (std::clamp(block.end, start, end) - start);
      std::transform(first, last, first, change);
      if (block.end > end) break;
    }
  }

 private:
  std::vector<TwoBitBlock> blocks_;
  std::size_t next_ = 0;
};

struct IndexEntry {
  std::string name;
  std::uint64_t offset;
};

/// Never seeks, so pipes and gzip work. No count in the file is trusted with an allocation.
class TwoBitReader {
 public:
  TwoBitReader(ByteSource& bytes, RecordCollector& records) : bytes_(bytes), records_(records) {}

  void read_all() {
    for (const IndexEntry& entry : read_index()) {
      if (entry.offset < position_) throw StreamError("the 2bit index is corrupt");
      while (position_ < entry.offset) {
        take(std::min<std::uint64_t>(entry.offset - position_, kChunkBytes));
      }
      records_.begin_record(entry.name, 0);
      read_record();
      records_.end_record();
    }
    if (used_ < buffer_.size() || !bytes_.peek(1).empty()) {
      throw StreamError("data follows the last 2bit record; such files cannot be joined");
    }
  }

  [[nodiscard]] std::uint64_t position() const { return position_; }

 private:
  std::vector<IndexEntry> read_index() {
    big_endian_ = take(4) == kBigEndianMagic;
    const std::uint64_t version = take_number(4);
    if (version > 1) throw StreamError(fmt::format("unknown 2bit version {}", version));
    const std::uint64_t count = take_number(4);
    take(4);
    std::vector<IndexEntry> index;
    while (index.size() < count) {
      std::string name(take(take_number(1)));
      index.push_back({std::move(name), take_number(version == 0 ? 4 : 8)});
    }
    std::sort(index.begin(), index.end(),
              [](const IndexEntry& a, const IndexEntry& b) { return a.offset < b.offset; });
    return index;
  }

  void read_record() {
    const std::int64_t length = take_count();
    Blocks unknown = read_blocks(length);
    Blocks masked = read_blocks(length);
    take(4);
    std::string chunk;
    for (std::int64_t start = 0; start < length; start += 4 * kChunkBytes) {
      const std::int64_t count = std::min(length - start, 4 * kChunkBytes);
      const std::string_view packed = take(static_cast<std::size_t>(count + 3) / 4);
      if (!records_.wants(count)) {
        records_.skip(count);
        continue;
      }
      chunk.resize(4 * packed.size());
      char* into = chunk.data();
      for (const char byte : packed) {
        std::memcpy(into, kBasesOfByte[byte_of(byte)].data(), 4);
        into += 4;
      }
      chunk.resize(static_cast<std::size_t>(count));
      unknown.apply(chunk, start, [](char /*base*/) { return 'N'; });
      masked.apply(chunk, start, [](char base) { return to_lower(base); });
      records_.append(chunk);
    }
  }

  Blocks read_blocks(std::int64_t length) {
    const std::int64_t count = take_count();
    std::vector<TwoBitBlock> blocks;
    while (std::ssize(blocks) < count) blocks.push_back({take_count(), 0});
    for (TwoBitBlock& block : blocks) {
      block.end = block.start + take_count();
      if (block.end > length) throw StreamError("the 2bit data is corrupt: a block overruns");
    }
    return Blocks(std::move(blocks));
  }

  std::int64_t take_count() { return static_cast<std::int64_t>(take_number(4)); }

  std::uint64_t take_number(std::size_t size) {
    const std::string_view digits = take(size);
    std::uint64_t number = 0;
    for (std::size_t i = 0; i < size; ++i) {
      number = number << 8 | byte_of(digits[big_endian_ ? i : size - 1 - i]);
    }
    return number;
  }

  /// At most kChunkBytes. The view lasts until the next call.
  std::string_view take(std::size_t size) {
    if (buffer_.size() - used_ < size) {
      buffer_.erase(0, used_);
      used_ = 0;
      std::size_t filled = buffer_.size();
      buffer_.resize(kChunkBytes);
      while (filled < size) {
        const std::size_t count = bytes_.read(&buffer_[filled], buffer_.size() - filled);
        if (count == 0) throw StreamError("the 2bit data is truncated");
        filled += count;
      }
      buffer_.resize(filled);
    }
    position_ += size;
    used_ += size;
    return std::string_view(buffer_).substr(used_ - size, size);
  }

  ByteSource& bytes_;
  RecordCollector& records_;
  std::string buffer_;
  std::size_t used_ = 0;
  std::uint64_t position_ = 0;
  bool big_endian_ = false;
};

}  // namespace

bool is_two_bit(ByteSource& bytes) {
  const std::string_view magic = bytes.peek(4);
  return magic == kLittleEndianMagic || magic == kBigEndianMagic;
}

void read_two_bit(Input& input, RecordCollector& records) {
  TwoBitReader reader(*input.bytes, records);
  try {
    reader.read_all();
  } catch (const StreamError& error) {
    throw InputError(fmt::format("{}: byte {}: {}", input.name, reader.position(), error.what()));
  }
}

}  // namespace normalign::detail
