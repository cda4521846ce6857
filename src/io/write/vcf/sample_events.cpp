#include "io/write/vcf/sample_events.hpp"

#include <algorithm>
#include <utility>

namespace normalign::detail {
namespace {

void append_varint(std::string& bytes, std::int64_t number) {
  for (; number >= 0x80; number >>= 7) bytes += static_cast<char>(number | 0x80);
  bytes += static_cast<char>(number);
}

/// Whether a genome with `own` cannot be said to have the reference allele of `variant`.
bool rules_out_reference(const SampleEvent& own, const SampleEvent& variant, BaseRange needed) {
  // The alignments tell what is inside an inversion, and end at its breakpoints.
  if (own.is_symbolic()) return false;
  const BaseRange changed = own.footprint();
  if (changed.end <= needed.start || changed.start >= needed.end) return false;
  if (!variant.is_large() || own.is_large()) return true;
  return !own.is_variant() && (changed.start <= needed.start + 1 || changed.end >= needed.end);
}

}  // namespace

BaseRange SampleEvent::footprint() const {
  if (kind == VariantKind::kSubstitution) return {2 * position + 1, 2 * position + 2};
  return {2 * (position + (is_padded ? 1 : 0)), 2 * (position + size) + 1};
}

void spool_events(std::vector<SampleEvent>& events, Spool& spool) {
  std::ranges::stable_sort(events, {}, &SampleEvent::position);
  std::string bytes;
  std::int64_t position = 0;
  for (const SampleEvent& event : events) {
    append_varint(bytes, event.position - std::exchange(position, event.position));
    append_varint(bytes, event.size);
    append_varint(bytes, 2 * static_cast<int>(event.kind) + (event.is_padded ? 1 : 0));
    for (const std::string* text : {&event.alt, &event.id}) {
      append_varint(bytes, std::ssize(*text));
      bytes += *text;
    }
  }
  spool.append(bytes);
}

SampleCursor::SampleCursor(const Spool& spool, std::int64_t start, std::int64_t end)
    : spool_(&spool), offset_(start), end_(end) {
  if (read_event()) next_position_ = ahead_.front().position;
}

void SampleCursor::move_to(std::int64_t position) {
  for (const SampleEvent& event : here_) {
    if (event.is_symbolic()) continue;
    const std::int64_t end = event.footprint().end;
    passed_.of_any = std::max(passed_.of_any, end);
    if (event.is_large()) passed_.of_large = std::max(passed_.of_large, end);
    if (!event.is_variant()) passed_.of_uncompared = std::max(passed_.of_uncompared, end);
  }
  here_.clear();
  while (next_position_ == position) {
    here_.push_back(std::move(ahead_.front()));
    ahead_.pop_front();
    next_position_ = !ahead_.empty() || read_event() ? ahead_.front().position : kEnd;
  }
}

bool SampleCursor::has_reference_for(const SampleEvent& variant) {
  BaseRange needed = variant.footprint();
  if (variant.is_padded) --needed.start;
  if (passed_.of_any > needed.start &&
      (!variant.is_large() || std::max(passed_.of_large, passed_.of_uncompared) > needed.start)) {
    return false;
  }
  for (const SampleEvent& own : here_) {
    if (rules_out_reference(own, variant, needed)) return false;
  }
  if (2 * next_position_ >= needed.end) return true;
  for (std::size_t i = 0; i < ahead_.size() || read_event(); ++i) {
    if (2 * ahead_[i].position >= needed.end) break;
    if (rules_out_reference(ahead_[i], variant, needed)) return false;
  }
  return true;
}

bool SampleCursor::read_event() {
  if (used_ == buffer_.size() && offset_ == end_) return false;
  SampleEvent& event = ahead_.emplace_back();
  event.position = last_read_position_ += read_number();
  event.size = read_number();
  const std::int64_t code = read_number();
  event.kind = static_cast<VariantKind>(code / 2);
  event.is_padded = code % 2 == 1;
  event.alt = read_text();
  event.id = read_text();
  return true;
}

char SampleCursor::read_byte() {
  constexpr std::int64_t kBufferBytes = 1 << 14;
  if (used_ == buffer_.size()) {
    buffer_ = spool_->read(offset_, std::min(kBufferBytes, end_ - offset_));
    offset_ += std::ssize(buffer_);
    used_ = 0;
  }
  return buffer_[used_++];
}

std::int64_t SampleCursor::read_number() {
  std::int64_t number = 0;
  for (int shift = 0;; shift += 7) {
    const char byte = read_byte();
    number |= std::int64_t{byte & 0x7f} << shift;
    if ((byte & 0x80) == 0) return number;
  }
}

std::string SampleCursor::read_text() {
  std::string text(static_cast<std::size_t>(read_number()), '\0');
  for (char& c : text) c = read_byte();
  return text;
}

}  // namespace normalign::detail
