#include "io/variants/calls.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "io/variants/haplotype.hpp"
#include "io/variants/likeness.hpp"
#include "io/variants/structure.hpp"
#include "io/write/format_writer.hpp"

namespace normalign::detail {
namespace {

constexpr std::string_view kInvertedAllele = "<INV>";

/// An inversion or a breakend, which holds its own text until its turn comes.
struct SymbolicVariant {
  VariantKind kind;
  const Placed* source;
  BaseRange range;
  std::string ref;
  std::string alt;
  std::string id;

  [[nodiscard]] std::pair<std::size_t, std::int64_t> place() const {
    return {source->record, range.start};
  }

  [[nodiscard]] Variant variant() const {
    const bool is_query_end = (range.start + 1 == source->in_target().end) != source->is_minus();
    const bool is_in_source = range.start < source->in_target().end;
    const BaseRange query = source->in_query();
    return {kind,
            source->target,
            source->record,
            range.start,
            range.end,
            ref,
            alt,
            is_in_source ? source : nullptr,
            is_query_end ? query.end - 1 : query.start,
            id};
  }
};

std::string reference_base(const Sequence& target, std::int64_t position) {
  const char base = StrandedBases(residues_between(target, position, position + 1), false)[0];
  return {is_known_base(base) ? base : 'N'};
}

SymbolicVariant spell_breakend(const Breakend& own, const Breakend& mate) {
  const auto label = [](const Breakend& end) {
    return fmt::format("{}_{}{}", end.alignment->record + 1, end.position() + 1,
                       end.is_target_end ? 'R' : 'L');
  };
  const std::string base = reference_base(*own.alignment->target, own.position());
  const std::string place = fmt::format("{0}{1}:{2}{0}", mate.is_target_end ? ']' : '[',
                                        as_word(mate.alignment->target->name), mate.position() + 1);
  return {VariantKind::kBreakend,
          own.alignment,
          {own.position(), own.position() + 1},
          base,
          own.is_target_end ? base + place : place + base,
          label(own) + '-' + label(mate)};
}

std::vector<SymbolicVariant> spell_rearrangements(const Structure& structure) {
  std::vector<SymbolicVariant> spelt;
  for (const auto& [flank, range] : structure.inversions) {
    spelt.push_back({VariantKind::kInversion,
                     flank,
                     {range.start - 1, range.end},
                     reference_base(*flank->target, range.start - 1),
                     std::string(kInvertedAllele)});
  }
  for (const auto& [from, to] : structure.junctions) {
    spelt.push_back(spell_breakend(from, to));
    spelt.push_back(spell_breakend(to, from));
  }
  std::ranges::stable_sort(spelt, {}, &SymbolicVariant::place);
  return spelt;
}

bool repeats_its_neighbours(const Variant& insertion) {
  const Sequence& target = *insertion.target;
  const std::int64_t reach = std::ssize(insertion.alt);
  const std::int64_t start = std::max(insertion.position - reach, target.residues_before);
  const std::int64_t end =
      std::min(insertion.end + reach, target.residues_before + std::ssize(target.residues));
  return is_copied_from(insertion.alt, plain_bases(residues_between(target, start, end)));
}

VariantKind kind_of_indel(const Variant& indel) {
  const auto [ref, alt] = std::pair(indel.ref, indel.alt);
  const std::int64_t padding = ref.front() == alt.front() || ref.back() == alt.back() ? 1 : 0;
  const std::int64_t removed = std::ssize(ref) - padding;
  const std::int64_t added = std::ssize(alt) - padding;
  if (std::max(removed, added) < kLeastStructural) return VariantKind::kIndel;
  if (std::min(removed, added) < kLeastStructural) {
    if (removed - added >= kLeastStructural) return VariantKind::kDeletion;
    if (added - removed < kLeastStructural) return VariantKind::kReplacement;
    return repeats_its_neighbours(indel) ? VariantKind::kDuplication : VariantKind::kInsertion;
  }
  const bool is_inverted = indel.position > indel.target->residues_before &&
                           10 * std::abs(added - removed) <= removed &&
                           is_copied_from(plain_bases(alt, true), ref) && !is_copied_from(alt, ref);
  return is_inverted ? VariantKind::kInversion : VariantKind::kReplacement;
}

}  // namespace

std::int64_t call_variants(std::span<const Placed> alignments, bool structural,
                           const VariantReceiver& receiver) {
  if (!structural) return call_within(alignments, receiver);
  const Structure structure = find_structure(alignments);
  const std::vector<SymbolicVariant> symbolic = spell_rearrangements(structure);
  auto next = symbolic.begin();
  const auto report = [&](Variant variant) {
    std::string padding;
    if (variant.kind == VariantKind::kIndel) variant.kind = kind_of_indel(variant);
    if (variant.kind == VariantKind::kInversion) {
      padding = reference_base(*variant.target, --variant.position);
      variant.ref = padding;
      variant.alt = kInvertedAllele;
      variant.source = nullptr;
      variant.is_unaligned_within = true;
    }
    for (; next != symbolic.end() && next->place() < std::pair(variant.record, variant.position);
         ++next) {
      receiver.on_variant(next->variant());
    }
    receiver.on_variant(variant);
  };
  const std::int64_t left_out = call_within(structure.pieces, {report, receiver.on_compared});
  for (; next != symbolic.end(); ++next) receiver.on_variant(next->variant());
  return left_out + structure.unknown_gaps;
}

}  // namespace normalign::detail
