#pragma once

#include <string_view>

#include "io/bytes/line_reader.hpp"
#include "io/read/record_collector.hpp"

// Each reader starts at the first line of its first record and goes on to the end of the file.
namespace normalign::detail {

void read_fasta(LineReader& lines, RecordCollector& records);
void read_fastq(LineReader& lines, RecordCollector& records);

bool starts_genbank_record(std::string_view line);
void read_genbank(LineReader& lines, RecordCollector& records);

bool starts_embl_record(std::string_view line);
void read_embl(LineReader& lines, RecordCollector& records);

bool is_two_bit(ByteSource& bytes);
void read_two_bit(Input& input, RecordCollector& records);

/// Tells the format from the content, and reads it.
Sequences read_records(Input input, RecordCollector& records);

}  // namespace normalign::detail
