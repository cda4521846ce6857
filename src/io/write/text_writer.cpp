#include <algorithm>

#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

constexpr std::size_t kColumnsPerLine = 60;

std::string match_line(const Cigar& cigar) {
  std::string marks;
  for (const CigarRun& run : cigar) {
    char mark = ' ';
    if (run.op == Op::kMatch) mark = '|';
    if (run.op == Op::kMismatch) mark = '.';
    marks.append(run.length, mark);
  }
  return marks;
}

/// Walks along one row in 1-based positions.
struct Cursor {
  std::int64_t last_shown;
  int step;
};

class TextWriter final : public FormatWriter {
 public:
  using FormatWriter::FormatWriter;

 private:
  void write_entry(const Entry& entry) override {
    if (count_++ > 0) put('\n');
    put_heading(entry);
    put_blocks(entry);
  }

  void put_heading(const Entry& entry) {
    const Alignment& alignment = entry.alignment;
    print("Alignment {}: score {}", count_, alignment.score.to_string());
    if (alignment.normalized_score) print(", normalized score {:.6f}", *alignment.normalized_score);
    for (const Field& field : all_fields(entry)) {
      const auto* const real = std::get_if<double>(&field.value);
      print(", {} {}", field.name,
            real != nullptr ? fmt::format("{:.6g}", *real) : value_text(field));
    }
    put_place("Target", entry.target, alignment.target_start, alignment.target_end);
    put_place("Query", entry.query, alignment.query_start, alignment.query_end);
    if (entry.is_minus()) put(", minus strand");
    print("\nIdentity {}/{} ({:.1f}%), gaps {}\n", entry.counts.matches, entry.counts.columns(),
          entry.percent_identity(), entry.counts.inserted + entry.counts.deleted);
  }

  void put_place(std::string_view label, const Sequence& sequence, std::int64_t start,
                 std::int64_t end) {
    print("\n{:<8} {} {} of {}", label, as_word(sequence.name),
          start == end ? "none" : fmt::format("{}-{}", start + 1, end), sequence.record_length());
  }

  void put_blocks(const Entry& entry) {
    const Alignment& alignment = entry.alignment;
    const AlignedRows rows = aligned_rows(alignment, entry.target, entry.query);
    const std::string matches = match_line(alignment.cigar);
    const std::size_t digits =
        std::to_string(std::max(alignment.target_end, alignment.query_end) + 1).size();
    margin_ = std::string_view("target ").size() + digits;
    for (const Track& track : entry.extras.tracks) {
      margin_ = std::max(margin_, track.name.size());
    }
    Cursor target{alignment.target_start, 1};
    Cursor query =
        entry.is_minus() ? Cursor{alignment.query_end + 1, -1} : Cursor{alignment.query_start, 1};
    for (std::size_t column = 0; column < matches.size(); column += kColumnsPerLine) {
      const auto part = [column](std::string_view row) {
        return row.substr(std::min(column, row.size()), kColumnsPerLine);
      };
      put('\n');
      put_row("target", part(rows.target), target);
      put_marks("", part(matches));
      put_row("query", part(rows.query), query);
      for (const Track& track : entry.extras.tracks) put_marks(track.name, part(track.marks));
    }
  }

  /// A line of gaps alone shows the position before it at both ends.
  void put_row(std::string_view label, std::string_view row, Cursor& cursor) {
    const std::int64_t residues = std::ssize(row) - std::count(row.begin(), row.end(), '-');
    const std::int64_t first = cursor.last_shown + (residues > 0 ? cursor.step : 0);
    cursor.last_shown += residues * cursor.step;
    print("{}{:>{}} {} {}\n", label, first, margin_ - label.size(), row, cursor.last_shown);
  }

  void put_marks(std::string_view label, std::string_view marks) {
    marks = marks.substr(0, marks.find_last_not_of(' ') + 1);
    if (marks.empty()) {
      print("{}\n", label);
    } else {
      print("{:<{}} {}\n", label, margin_, marks);
    }
  }

  std::int64_t count_ = 0;
  std::size_t margin_ = 0;
};

}  // namespace

std::unique_ptr<AlignmentWriter> make_text_writer(const Document& document) {
  return std::make_unique<TextWriter>(document);
}

}  // namespace normalign::detail
