// Writes the package's alignments, which are plain data, in the library's formats.

#include <algorithm>
#include <charconv>
#include <cmath>
#include <deque>
#include <map>
#include <optional>
#include <utility>

#include "bridge.hpp"
#include "keywords.hpp"
#include "normalign/error.hpp"
#include "normalign/files.hpp"

namespace normalign::python {
namespace {

std::string utf8_of(nb::handle text) { return nb::str(text).c_str(); }

Cigar parse_cigar(const std::string& text) {
  Cigar cigar;
  const char* const end = text.data() + text.size();
  for (const char* next = text.data(); next != end;) {
    std::uint32_t length = 0;
    const auto [op, error] = std::from_chars(next, end, length);
    if (error != std::errc() || op == end ||
        std::string_view("=XID").find(*op) == std::string::npos) {
      throw UsageError("an alignment's cigar must be runs of =, X, I and D");
    }
    cigar.push_back({static_cast<Op>(*op), length});
    next = op + 1;
  }
  return cigar;
}

Field::Value field_value_of(nb::handle value) {
  if (nb::isinstance<nb::bool_>(value)) return nb::cast<bool>(value);
  if (nb::isinstance<nb::int_>(value)) return nb::cast<std::int64_t>(value);
  if (!nb::isinstance<nb::float_>(value)) return utf8_of(value);
  // An exact score is spelt in full, where a double would be shortened.
  const auto real = nb::cast<double>(value);
  const bool is_decimal =
      std::abs(real) >= 1e-6 && std::abs(real) < 9e12 && Decimal(real).to_double() == real;
  return is_decimal ? Field::Value(Decimal(real)) : Field::Value(real);
}

/// Where an alignment lies in one of its records.
struct Stretch {
  std::string name;
  std::int64_t record_length = 0;
  std::int64_t start = 0;
  std::int64_t end = 0;
  std::string row;
  Strand strand = Strand::kPlus;

  Stretch(nb::handle alignment, const std::string& role, Strand row_strand)
      : name(utf8_of(alignment.attr(role.c_str()))),
        record_length(nb::cast<std::int64_t>(alignment.attr((role + "_length").c_str()))),
        start(nb::cast<std::int64_t>(alignment.attr((role + "_start").c_str()))),
        end(nb::cast<std::int64_t>(alignment.attr((role + "_end").c_str()))),
        row(utf8_of(alignment.attr((role + "_row").c_str()))),
        strand(row_strand) {
    const auto residues = std::ssize(row) - std::count(row.begin(), row.end(), '-');
    if (start < 0 || end > record_length || end - start != residues) {
      throw UsageError("an alignment's " + role + "_row does not fit its coordinates");
    }
  }

  [[nodiscard]] std::string forward_residues() const {
    Sequence bare{name, row};
    std::erase(bare.residues, '-');
    const auto length = static_cast<std::uint32_t>(bare.residues.size());
    const Alignment whole{
        .strand = strand, .query_end = length, .cigar = {{Op::kInsertion, length}}};
    return aligned_rows(whole, {}, bare).query;
  }
};

/// The targets or the queries of a list of alignments.
class Side {
 public:
  void add(Stretch stretch) { stretches_.push_back(std::move(stretch)); }

  /// Uses the caller's records, or with none, as much of them as the rows show.
  void resolve(const IndexedRecords* given) {
    records_ = given != nullptr ? &given->index.targets() : &rebuilt_;
    if (given == nullptr) return rebuild();
    for (const Sequence& record : *records_) number_of_.emplace(record.name, number_of_.size());
  }

  [[nodiscard]] const Sequences& records() const { return *records_; }
  [[nodiscard]] const std::string& row(std::size_t alignment) const {
    return stretches_[alignment].row;
  }
  /// Whether a rebuilt record has a residue that no row shows.
  [[nodiscard]] bool has_holes() const {
    return std::any_of(rebuilt_.begin(), rebuilt_.end(), [](const Sequence& record) {
      return record.residues.find(kHole) != std::string::npos;
    });
  }

  [[nodiscard]] std::size_t record_of(std::size_t alignment) const {
    const Stretch& stretch = stretches_[alignment];
    const auto found = number_of_.find(stretch.name);
    if (found == number_of_.end() ||
        records()[found->second].record_length() != stretch.record_length) {
      throw InputError("'" + stretch.name + "' is not the record that was aligned");
    }
    return found->second;
  }

 private:
  static constexpr char kHole = '?';

  void rebuild() {
    for (const Stretch& stretch : stretches_) {
      const auto [entry, is_new] = number_of_.emplace(stretch.name, rebuilt_.size());
      const std::int64_t after = stretch.record_length - stretch.end;
      if (is_new) rebuilt_.push_back({stretch.name, std::string(), stretch.start, after});
      Sequence& record = rebuilt_[entry->second];
      if (is_new) lengths_.push_back(stretch.record_length);
      if (lengths_[entry->second] != stretch.record_length) {
        throw InputError("two records are named '" + stretch.name + "'; give each its own name");
      }
      record.residues_before = std::min(record.residues_before, stretch.start);
      record.residues_after = std::min(record.residues_after, after);
    }
    for (std::size_t number = 0; number < rebuilt_.size(); ++number) {
      Sequence& record = rebuilt_[number];
      record.residues.assign(lengths_[number] - record.record_length(), kHole);
    }
    // The plus strand comes last, because only it tells U from T.
    for (const Strand strand : {Strand::kMinus, Strand::kPlus}) {
      for (const Stretch& stretch : stretches_) {
        if (stretch.strand != strand) continue;
        Sequence& record = rebuilt_[number_of_[stretch.name]];
        record.residues.replace(stretch.start - record.residues_before, stretch.end - stretch.start,
                                stretch.forward_residues());
      }
    }
  }

  std::vector<Stretch> stretches_;
  std::map<std::string, std::size_t> number_of_;
  Sequences rebuilt_;
  std::vector<std::int64_t> lengths_;
  const Sequences* records_ = nullptr;
};

template <class Value>
void read_optional(nb::handle alignment, const char* name, std::optional<Value>& member) {
  const nb::object value = nb::getattr(alignment, name, nb::none());
  if (!value.is_none()) member = nb::cast<Value>(value);
}

/// The package's alignments as the library's.
struct Listing {
  std::vector<Alignment> alignments;
  std::vector<Extras> extras;
  Side targets;

  /// Consecutive alignments of one query genome. All have no name, or else each has one.
  struct Group {
    std::string genome;
    std::size_t first = 0;
    std::size_t count = 0;
    Side queries;
  };
  std::deque<Group> groups{1};

  void add(nb::handle one, nb::handle fields) {
    const nb::object given = nb::getattr(one, "genome", nb::none());
    const std::string genome = given.is_none() ? "" : utf8_of(given);
    if (alignments.empty()) groups.back().genome = genome;
    if (genome.empty() != groups.back().genome.empty()) {
      throw UsageError("only some of the alignments have a genome; write each kind apart");
    }
    if (genome != groups.back().genome) groups.push_back({genome, alignments.size()});
    ++groups.back().count;
    Alignment& alignment = alignments.emplace_back();
    alignment.strand = utf8_of(one.attr("strand")) == "-" ? Strand::kMinus : Strand::kPlus;
    Stretch target(one, "target", Strand::kPlus);
    Stretch query(one, "query", alignment.strand);
    alignment.target_start = target.start;
    alignment.target_end = target.end;
    alignment.query_start = query.start;
    alignment.query_end = query.end;
    targets.add(std::move(target));
    groups.back().queries.add(std::move(query));
    alignment.score = nb::cast<double>(one.attr("score"));
    alignment.cigar = parse_cigar(utf8_of(one.attr("cigar")));
    for_each_optional_member(
        alignment, [&](const char* name, auto& member) { read_optional(one, name, member); });
    Extras& own = extras.emplace_back();
    for (const nb::handle field : fields) {
      const std::string tag = utf8_of(field[1]);
      if (tag.empty()) {
        own.tracks.push_back({utf8_of(field[0]), utf8_of(field[2])});
      } else {
        own.fields.push_back({utf8_of(field[0]), tag, field_value_of(field[2])});
      }
    }
  }

  /// Throws InputError unless the records give each alignment the rows that it has.
  void resolve(const IndexedRecords* target, const IndexedRecords* query) {
    targets.resolve(target);
    for (Group& group : groups) resolve(group, query);
  }

  void resolve(Group& group, const IndexedRecords* query) {
    Side& queries = group.queries;
    queries.resolve(query);
    for (std::size_t in_group = 0; in_group < group.count; ++in_group) {
      const std::size_t number = group.first + in_group;
      Alignment& alignment = alignments[number];
      const Sequence& a = targets.records()[alignment.target = targets.record_of(number)];
      const Sequence& b = queries.records()[alignment.query = queries.record_of(in_group)];
      const AlignedRows rows = aligned_rows(alignment, a, b);
      if (rows.target != targets.row(number) || rows.query != queries.row(in_group)) {
        throw InputError("the records named '" + a.name + "' and '" + b.name +
                         "' are not those that were aligned");
      }
    }
  }
};

/// `rows` holds each alignment with its (name, tag, value) fields; one with no tag is a track.
/// `find_records` is told whether the format needs more than the rows, and gives an Index or None
/// for each side.
void write_listing(const nb::list& rows, const nb::callable& find_records, const nb::list& sources,
                   nb::dict given) {
  std::vector<std::string> inputs;
  for (const nb::handle source : sources) inputs.push_back(path_of(source));
  Keywords keywords(std::move(given));
  Destination destination;
  keywords.take(options_of(destination, Format::kPaf));
  const Execution execution = keywords.finish();
  if (!destination.format) destination.format = format_of_path(destination.output);
  const bool needs_records =
      destination.format == Format::kSam || destination.format == Format::kVcf;

  Listing listing;
  for (const nb::handle row : rows) listing.add(row[0], row[1]);
  if (needs_records && listing.groups.size() > 1) {
    throw UsageError(
        "SAM and VCF of several genomes are written as the search runs; pass output to local()");
  }
  const Side& queries = listing.groups.front().queries;
  const nb::object records = find_records(needs_records);
  const auto* const target = nb::cast<const IndexedRecords*>(records[0]);
  const auto* const query = nb::cast<const IndexedRecords*>(records[1]);
  for (const IndexedRecords* side : {target, query}) {
    if (side != nullptr)
      inputs.insert(inputs.end(), side->origin.sources.begin(), side->origin.sources.end());
  }
  run_job(execution, [&](const Execution& run) {
    listing.resolve(target, query);
    if (needs_records && (listing.targets.has_holes() || queries.has_holes())) {
      throw UsageError(
          "SAM and VCF need the residues between these alignments; pass target and query");
    }
    OutputFiles files(inputs);
    AlignmentOutput output(files, destination, Format::kPaf);
    const bool has_genomes = !listing.groups.front().genome.empty() && !needs_records;
    const Sequences none;
    output.begin(listing.targets.records(), has_genomes ? none : queries.records(), run);
    const auto is_empty = [](const Extras& extras) { return extras.fields.empty(); };
    if (has_genomes) {
      for (const Listing::Group& group : listing.groups) {
        output.write_genome(group.genome, group.queries.records(),
                            std::span(listing.alignments).subspan(group.first, group.count));
      }
    } else if (std::all_of(listing.extras.begin(), listing.extras.end(), is_empty)) {
      output.write_all(listing.alignments);
    } else {
      for (std::size_t number = 0; number < listing.alignments.size(); ++number) {
        output.write(listing.alignments[number], listing.extras[number]);
      }
    }
    output.finish();
  });
}

}  // namespace

void bind_writer(nb::module_& module) { module.def("write", write_listing); }

}  // namespace normalign::python
