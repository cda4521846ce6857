#pragma once

#include <zlib.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/read/sequence_formats.hpp"

// Builds and reads files in memory, for the tests and the fuzz targets.
namespace normalign::test {

inline Sequences parse(std::string_view content, std::optional<std::string> selector = {},
                       const Execution& execution = {}) {
  detail::RecordCollector records("input", std::move(selector), execution);
  return detail::read_records(detail::Input::from_memory(content), records);
}

/// One gzip member. With bgzip's subfield, whose block size no sequential reader needs.
inline std::string gzip(std::string text, bool as_bgzip_block = false) {
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::vector<Bytef> subfield{'B', 'C', 2, 0, 0, 0};
  gz_header header{};
  header.extra = subfield.data();
  header.extra_len = static_cast<uInt>(subfield.size());
  if (as_bgzip_block) deflateSetHeader(&stream, &header);
  std::string packed(2 * text.size() + 100, '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

inline std::string number_bytes(std::uint64_t number, std::size_t size, bool big_endian) {
  std::string bytes(size, '\0');
  for (std::size_t i = 0; i < size; ++i) {
    bytes[big_endian ? size - 1 - i : i] = static_cast<char>(number >> (8 * i));
  }
  return bytes;
}

inline std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) bytes += number_bytes(unit, 2, big_endian);
  return bytes;
}

/// The count, starts and sizes of the runs of `letters`.
inline std::string two_bit_blocks(const std::string& residues, const char* letters,
                                  bool big_endian) {
  std::string starts;
  std::string sizes;
  for (std::size_t start = residues.find_first_of(letters); start != std::string::npos;) {
    const std::size_t end = std::min(residues.find_first_not_of(letters, start), residues.size());
    starts += number_bytes(start, 4, big_endian);
    sizes += number_bytes(end - start, 4, big_endian);
    start = residues.find_first_of(letters, end);
  }
  return number_bytes(starts.size() / 4, 4, big_endian) + starts + sizes;
}

inline std::string two_bit(const Sequences& records, bool big_endian = false, int version = 0) {
  const auto word = [big_endian](std::size_t value) { return number_bytes(value, 4, big_endian); };
  const std::size_t offset_size = version == 0 ? 4 : 8;
  std::string index = word(0x1a412743) + word(version) + word(records.size()) + word(0);
  std::size_t index_size = index.size();
  for (const Sequence& record : records) index_size += 1 + record.name.size() + offset_size;
  std::string body;
  for (const Sequence& record : records) {
    index += static_cast<char>(record.name.size()) + record.name +
             number_bytes(index_size + body.size(), offset_size, big_endian);
    const std::string& residues = record.residues;
    body += word(residues.size()) + two_bit_blocks(residues, "Nn", big_endian) +
            two_bit_blocks(residues, "acgtn", big_endian) + word(0);
    for (std::size_t i = 0; i < residues.size(); ++i) {
      if (i % 4 == 0) body += '\0';
      const std::size_t code = std::string_view("TCAGtcagNn").find(residues[i]) % 4;
      body.back() = static_cast<char>(body.back() | code << (6 - 2 * (i % 4)));
    }
  }
  return index + body;
}

}  // namespace normalign::test
