#include "io/write/vcf/cohort.hpp"

#include <algorithm>
#include <tuple>

#include "io/variants/calls.hpp"
#include "io/write/vcf/sample_events.hpp"

namespace normalign::detail {
namespace {

/// Small variants with the same reference allele are one record. A large one is its own.
bool share_a_record(const SampleEvent& a, const SampleEvent& b) {
  if (a.kind != b.kind || a.size != b.size) return false;
  return a.is_large() || b.is_large() ? a.alt == b.alt : a.is_padded == b.is_padded;
}

/// The different variants that the genomes have here, with those of one record together.
void gather_alleles(const std::vector<SampleCursor>& cursors,
                    std::vector<const SampleEvent*>& alleles) {
  const auto key = [](const SampleEvent* event) {
    return std::tuple(event->kind, event->size, event->is_large(), event->is_padded,
                      std::string_view(event->alt));
  };
  alleles.clear();
  for (const SampleCursor& cursor : cursors) {
    for (const SampleEvent& event : cursor.here()) {
      if (event.is_variant()) alleles.push_back(&event);
    }
  }
  std::ranges::sort(alleles, {}, key);
  const auto is_same = [&](const SampleEvent* a, const SampleEvent* b) { return key(a) == key(b); };
  alleles.erase(std::unique(alleles.begin(), alleles.end(), is_same), alleles.end());
}

void append_genotype(std::string& text, SampleCursor& cursor,
                     std::span<const SampleEvent* const> alleles) {
  text += '\t';
  for (const SampleEvent& own : cursor.here()) {
    for (std::size_t i = 0; i < alleles.size(); ++i) {
      if (own.alt != alleles[i]->alt || !share_a_record(own, *alleles[i])) continue;
      text += std::to_string(i + 1);
      return;
    }
  }
  text += cursor.has_reference_for(*alleles.front()) ? '0' : '.';
}

/// A caller may pass several regions of one record.
const Sequence& region_holding(std::span<const Sequence> targets, std::size_t record,
                               std::int64_t position) {
  for (const Sequence& each : targets.subspan(record)) {
    const std::int64_t offset = position - each.residues_before;
    if (offset >= 0 && offset < std::ssize(each.residues) && each.name == targets[record].name) {
      return each;
    }
  }
  return targets[record];
}

}  // namespace

Cohort::Cohort(std::span<const Sequence> targets) : targets_(targets), starts_{1} {
  for (const Sequence& each : targets) starts_.push_back(starts_.back() + each.record_length() + 1);
}

std::int64_t Cohort::add(std::span<const Placed> alignments, bool structural) {
  std::vector<SampleEvent> events;
  std::int64_t compared_end = 1;
  const auto skip_to = [&](std::int64_t start) {
    events.push_back({compared_end - 1, start - compared_end + 1, VariantKind::kIndel, true});
  };
  const auto on_compared = [&](std::size_t record, BaseRange range) {
    skip_to(starts_[record] + range.start);
    compared_end = starts_[record] + range.end;
  };
  const auto on_variant = [&](const Variant& each) {
    const std::int64_t position = starts_[each.record] + each.position;
    const std::int64_t size = each.end - each.position;
    const bool is_inversion = each.kind == VariantKind::kInversion;
    const bool is_padded =
        is_inversion || (each.kind != VariantKind::kBreakend && each.ref[0] == each.alt[0]);
    events.push_back(
        {position, size, each.kind, is_padded, std::string(each.alt), std::string(each.id)});
    if (each.is_unaligned_within) events.push_back({position, size, VariantKind::kIndel, true});
  };
  const std::int64_t left_out = call_variants(alignments, structural, {on_variant, on_compared});
  skip_to(starts_.back());
  spool_events(events, spool_);
  spool_ends_.push_back(spool_.size());
  return left_out;
}

void Cohort::merge(const Receiver& receive) const {
  std::vector<SampleCursor> cursors;
  cursors.reserve(spool_ends_.size());
  std::int64_t next = SampleCursor::kEnd;
  for (std::size_t i = 1; i < spool_ends_.size(); ++i) {
    next = std::min(
        next, cursors.emplace_back(spool_, spool_ends_[i - 1], spool_ends_[i]).next_position());
  }
  std::vector<const SampleEvent*> alleles;
  std::string genotypes;
  std::size_t record = 0;
  while (next != SampleCursor::kEnd) {
    const std::int64_t here = std::exchange(next, SampleCursor::kEnd);
    for (SampleCursor& cursor : cursors) {
      if (cursor.next_position() == here || !cursor.here().empty()) cursor.move_to(here);
      next = std::min(next, cursor.next_position());
    }
    gather_alleles(cursors, alleles);
    for (auto first = alleles.begin(); first != alleles.end();) {
      const SampleEvent& event = **first;
      std::string alt = event.alt;
      auto last = first + 1;
      for (; last != alleles.end() && share_a_record(event, **last); ++last) {
        alt += ',' + (*last)->alt;
      }
      genotypes.clear();
      for (SampleCursor& cursor : cursors) append_genotype(genotypes, cursor, {first, last});
      while (starts_[record + 1] <= here) ++record;
      const std::int64_t position = here - starts_[record];
      const Sequence& target = region_holding(targets_, record, position);
      std::string ref = plain_bases(
          residues_between(target, position, position + (event.is_symbolic() ? 1 : event.size)));
      if (!is_known_base(ref[0])) ref[0] = 'N';
      receive({event.kind, &target, record, position, position + event.size, ref, alt, nullptr, 0,
               event.id},
              genotypes);
      first = last;
    }
  }
}

}  // namespace normalign::detail
