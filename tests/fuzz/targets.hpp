#pragma once

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "io/annotation/readers.hpp"
#include "io/files.hpp"
#include "io/read/matrix_file.hpp"
#include "io/text.hpp"
#include "local/cluster/part_file.hpp"
#include "report/dot_plot.hpp"
#include "report/paf_reader.hpp"

// What must hold for any input to each parser. libFuzzer drives these for long, and
// tests/io/property_test.cpp briefly.
namespace normalign::test {

struct FuzzTarget {
  std::string name;
  /// May refuse its input with a normalign::Error. Any other exception is a finding.
  void (*check)(std::string_view input);
  std::vector<std::string> seeds;
};

inline void require(bool holds, const char* property) {
  if (!holds) throw std::logic_error(property);
}

inline bool is_utf8(std::string_view text) {
  while (const std::size_t size = detail::utf8_size(text)) text.remove_prefix(size);
  return text.empty();
}

inline Sequences parse_accepted(std::string_view content, std::optional<std::string> selector) {
  try {
    return parse(content, std::move(selector));
  } catch (const InputError& error) {
    throw std::logic_error(std::string("refused, though accepted as a whole: ") + error.what());
  }
}

inline void check_sequences(std::string_view input) {
  const Sequences records = parse(input);
  require(!records.empty(), "there is a record");
  std::set<std::string> names;
  for (const Sequence& record : records) {
    require(!record.name.empty() && is_utf8(record.name), "a name is UTF-8");
    require(names.insert(record.name).second, "names differ");
    require(!record.residues.empty() && detail::is_letter(record.residues.back()),
            "a record ends in a letter");
    require(std::all_of(record.residues.begin(), record.residues.end(),
                        [](char c) { return detail::is_letter(c) || c == '*'; }),
            "residues are letters");
  }
  const Sequence& last = records.back();
  const std::size_t start = last.residues.size() / 2;
  const std::string selector = "{" + last.name + "}:" + std::to_string(start + 1);
  if (names.contains(selector)) return;
  const Sequences region = parse_accepted(input, selector);
  require(region.size() == 1 && region[0].residues == last.residues.substr(start) &&
              region[0].record_length() == last.record_length(),
          "a region is part of the whole");
}

/// For binary formats, where a mutation would otherwise mostly fall through to the text readers.
inline void check_two_bit(std::string_view input) {
  if (detail::is_two_bit(*detail::open_memory(input))) check_sequences(input);
}

inline std::vector<std::string> lines_of(std::string_view input, std::size_t buffer_size) {
  detail::LineReader reader(detail::Input::from_memory(input), buffer_size);
  std::vector<std::string> lines;
  for (std::string_view line; reader.next(line);) {
    require(line.find_first_of(std::string_view("\r\n\0", 3)) == std::string_view::npos,
            "a line holds no line end");
    // Only the marks in a line's first piece are removed.
    while (line.starts_with("\xef\xbb\xbf")) line.remove_prefix(3);
    lines.emplace_back(line);
  }
  return lines;
}

inline void check_lines(std::string_view input) {
  require(lines_of(input, 7) == lines_of(input, 4096), "the buffer's size does not matter");
}

inline void check_matrix(std::string_view input) {
  detail::LineReader lines(detail::Input::from_memory(input));
  const SubstitutionMatrix matrix = detail::parse_matrix(lines);
  const std::size_t size = std::set<char>(matrix.letters.begin(), matrix.letters.end()).size();
  require(size > 0 && size == matrix.letters.size(), "each letter stands once");
  require(matrix.scores.size() == size * size, "the matrix is square");
}

inline void check_decimal(std::string_view input) {
  const Decimal value = Decimal::parse(input);
  require(Decimal::parse(value.to_string()) == value, "a decimal reads back");
  const double expected = std::strtod(std::string(input).c_str(), nullptr);
  require(std::abs(value.to_double() - expected) <= 1e-12 * std::abs(expected), "strtod agrees");
}

inline void check_region(std::string_view input) {
  const Sequences records =
      parse(">a\nACGTACGTAA\n>a:1-3\nCCCC\n>{b}\nGG\n>c:d\nTTTTT\n", std::string(input));
  require(records.size() == 1 && !records[0].residues.empty(), "a region is one stretch");
  const Sequence& region = records[0];
  require(region.residues_before >= 0 && region.residues_after >= 0 && region.record_length() <= 10,
          "a region lies within its record");
}

inline void check_paf(std::string_view input) {
  detail::LineReader lines(detail::Input::from_memory(input));
  std::ostringstream picture;
  detail::write_dot_plot(picture, detail::read_paf(lines), {});
  const std::string svg = picture.str();
  require(svg.ends_with("</svg>\n") && is_utf8(svg), "the picture is whole, and UTF-8");
}

inline void check_annotation(std::string_view input) {
  detail::LineReader lines(detail::Input::from_memory(input));
  const detail::Annotation annotation = detail::read_features(lines);
  for (const detail::Feature& feature : annotation.features) {
    require(0 <= feature.start && feature.start <= feature.end, "a feature runs forwards");
    for (const auto* spans : {&feature.exons, &feature.coding}) {
      std::int64_t last_end = feature.start - 1;
      for (const auto& [start, end] : *spans) {
        require(last_end < start && start < end && end <= feature.end,
                "spans are in order, apart, and inside their feature");
        last_end = end;
      }
    }
    for (const auto& coding : feature.coding) {
      const auto holds = [&](auto exon) {
        return exon.start <= coding.start && coding.end <= exon.end;
      };
      require(std::any_of(feature.exons.begin(), feature.exons.end(), holds),
              "what is coding lies in an exon");
    }
  }
  const detail::DotPlot plot{{{"c", 500}}, {{"q", 500}}, {{.points = {{0, 0}, {400, 400}}}}};
  std::ostringstream picture;
  detail::write_dot_plot(picture, plot, {}, annotation);
  require(is_utf8(picture.str()), "the picture is UTF-8");
}

inline std::string part_rewritten(std::string_view input) {
  detail::LineReader lines(detail::Input::from_memory(input));
  std::ostringstream out;
  detail::write_part(out, detail::read_part(lines));
  return out.str();
}

/// Gives input with no last line a true one, since no mutation would hit on the checksum.
inline void check_part(std::string_view input) {
  std::string file(input);
  if (file.find("end") == std::string::npos) {
    uLong checksum = 0;
    for (const char c : input) {
      if (c != '\n') checksum = crc32(checksum, reinterpret_cast<const Bytef*>(&c), 1);
    }
    file += "end " + std::to_string(checksum);
  }
  const std::string written = part_rewritten(file);
  try {
    require(part_rewritten(written) == written, "a part reads back");
  } catch (const InputError& error) {
    throw std::logic_error(std::string("refused, though written by us: ") + error.what());
  }
}

inline std::vector<FuzzTarget> fuzz_targets() {
  const std::string fasta = "title\n>a one\n;note\nACGTacgtNN\n 11 AC-GT 14\n\n> b\r\nMKV*LE*\r\n";
  const Sequences masked{{"a", "ACGTNNNacgtnnAC"}, {"b", "TTTTg"}};
  return {
      {"fasta", check_sequences, {fasta, ">\xe9\nAC\n>\nGT\n>e\n", gzip(fasta)}},
      {"fastq", check_sequences, {"@a\nAC\nG.\n+a\n@I\n+I\n@e\n\n+\n\n@b x\nTT\n+\nII"}},
      {"genbank",
       check_sequences,
       {"LOCUS  a 6 bp DNA\nACCESSION X1\nVERSION X1.2\nORIGIN\n 1 acgtac\n//\n"
        "LOCUS  b 3 aa\nFEATURES\n  source 1..3\nORIGIN\n 1 mkv\n"}},
      {"embl",
       check_sequences,
       {"ID   X1; SV 2; linear; 6 BP.\nXX\nSQ   Sequence 6 BP;\n  acgtac 6\n//\n"
        "ID   B standard; 3 AA.\nSV   B.1\nSQ\n mkv\n//\n"}},
      {"bare", check_sequences, {"ORIGIN\n 1 acgtacgtac gtac\n//\n", "MKVLAEQPFI MKV*\n"}},
      {"2bit", check_two_bit, {two_bit(masked), two_bit(masked, true, 1)}},
      {"lines",
       check_lines,
       {"\xef\xbb\xbf" + fasta, gzip("a\r") + gzip("\nb"), gzip(fasta, true) + gzip("", true),
        utf16(u"\ufeffa\u00e9\r\n\U0001f9ec", false), utf16(u"ab\ncd", true),
        std::string("\xff\xfe\0\0a\0\0\0", 8)}},
      {"matrix",
       check_matrix,
       {"# note\n  A C *\nA 1 -1 0\nC -1 2.5 0\n* 0 0 1e1\n", ",a,c\r\n\"c\",1,2\r\na,3,4",
        "A C\n1 2\n3 4"}},
      {"decimal", check_decimal, {"-0.25", "35e-3", "9000000000000"}},
      {"region", check_region, {"a:2-5", "{a:1-3}:1-2", "c:d:1,0-", "a:-3", "{b}"}},
      {"part",
       check_part,
       {"normalign-part 1\njob 12 34\npart 2 3\ncounts 5 0 7\nseed 1 2 11 30\nflag 0 8 4 9\n"}},
      {"gff",
       check_annotation,
       {"##gff-version 3\nc\t.\tgene\t1\t90\t.\t+\t.\tID=g;Name=a%3Bb\n"
        "c\t.\tmRNA\t1\t90\t.\t+\t.\tID=t;Parent=g\nc\t.\tCDS\t5\t9\t.\t+\t0\tParent=t,u\n"
        "##FASTA\n>c\nAC\n",
        "c . exon 1 9 . - . gene_id \"g\"; transcript_id \"t\";\nc . gene 1 20 . - . g\n"}},
      {"bed",
       check_annotation,
       {"track name=a\nc\t10\t90\ta\t0\t-\t15\t80\t0\t2\t10,20,\t0,60,\nchrc\t1e+02\t1,000\n",
        "chrom,start,end\n\"c\",1,9,\"a\"\"b\"\n"}},
      {"feature-table",
       check_annotation,
       {"LOCUS c 99 bp\nFEATURES\n     gene  <1..>50\n              /gene=\"a\n              b\"\n"
        "     CDS   complement(join(90..99,X1:1..2,\n              1^2,3.5))\n//\n",
        "ID   c; 99 BP.\nFT   mRNA  order(9..5,7)\nFT             /label=x\nSQ\n//\n"}},
      {"paf",
       check_paf,
       {"q\t90\t5\t15\t-\tt\t80\t0\t12\t9\t12\t255\tns:f:0.5\tsc:f:3.2\tNM:i:3\tcg:Z:4=1X2D5=\n"
        "#note\nu\t5\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0\n"}},
  };
}

}  // namespace normalign::test
