#include "io/read/record_collector.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kMostWarnings = 5;
constexpr std::int64_t kResiduesPerPoll = 1 << 22;

bool is_utf8(std::string_view text) {
  while (const std::size_t size = utf8_size(text)) text.remove_prefix(size);
  return text.empty();
}

}  // namespace

RecordCollector::RecordCollector(std::string file, std::optional<std::string> selector,
                                 const Execution& execution)
    : file_(std::move(file)),
      selector_(std::move(selector)),
      region_(selector_ ? parse_region(*selector_) : std::nullopt),
      execution_(execution) {}

void RecordCollector::begin_record(std::string_view name, std::int64_t line) {
  residues_.take();
  line_ = line;
  length_ = 0;
  circular_ = false;
  set_name(name);
  const bool is_whole = !selector_ || name_ == *selector_;
  selected_ = is_whole;
  keep_start_ = 0;
  keep_end_ = is_whole ? RecordRegion::kToEnd : 0;
  if (!is_whole && region_ && name_ == region_->name) {
    selected_ = true;
    keep_start_ = region_->start;
    keep_end_ = region_->end;
  }
}

void RecordCollector::set_name(std::string_view name) {
  name_ = name;
  if (name.empty()) {
    name_ = fmt::format("unnamed_{}", record_count_ + 1);
    warn(line_, fmt::format("a record has no name; calling it '{}'", name_));
  } else if (!is_utf8(name)) {
    name_.clear();
    for (const char byte : name) append_utf8(name_, static_cast<unsigned char>(byte));
    warn(line_, fmt::format("a name is not UTF-8; reading it as Latin-1, {}", in_quotes(name_)));
  }
}

void RecordCollector::append(std::string_view residues) {
  const std::int64_t count = std::ssize(residues);
  if (wants(count)) {
    const std::int64_t first = std::max(keep_start_, length_);
    const std::int64_t last = std::min(keep_end_, length_ + count);
    residues_.append(residues.substr(static_cast<std::size_t>(first - length_),
                                     static_cast<std::size_t>(last - first)));
  }
  skip(count);
}

bool RecordCollector::wants(std::int64_t count) const {
  return std::max(keep_start_, length_) < std::min(keep_end_, length_ + count);
}

void RecordCollector::skip(std::int64_t count) {
  length_ += count;
  residues_until_poll_ -= count;
  if (residues_until_poll_ >= 0) return;
  residues_until_poll_ = kResiduesPerPoll;
  if (execution_.should_stop && execution_.should_stop()) throw Cancelled();
}

void RecordCollector::end_record() {
  if (record_count_++ == 0) first_name_ = name_;
  if (!selected_) return;
  if (length_ == 0) {
    ++empty_count_;
    warn(line_, fmt::format("skipping the empty record {}", in_quotes(name_)));
    return;
  }
  if (!aligned_rows_) check_name_is_new();
  if (selector_) check_region();
  const std::int64_t after = std::max<std::int64_t>(length_ - keep_end_, 0);
  records_.push_back(
      {name_, residues_.take(), keep_start_, after, circular_ && keep_start_ == 0 && after == 0});
  if (taker_) taker_(std::exchange(records_.back(), {name_}));
}

void RecordCollector::check_name_is_new() {
  const auto [earlier, is_new] = line_of_name_.try_emplace(name_, line_);
  if (is_new) return;
  const std::string where = line_ == 0 ? ""
                                       : fmt::format(
                                             ", first used on line {}; a name ends at the first "
                                             "space, and each record needs its own",
                                             earlier->second);
  throw InputError(
      placed(line_, fmt::format("duplicate record name {}{}", in_quotes(name_), where)));
}

void RecordCollector::check_region() {
  const auto about_region = [this](std::string_view fault) {
    return fmt::format("the region {} {}", in_quotes(selector_.value_or("")), fault);
  };
  const auto refuse = [&](std::string_view fault) {
    throw InputError(placed(0, about_region(fault)));
  };
  if (!records_.empty() && records_.front().name != name_) {
    refuse("is also a record's name; put the name in braces, as {NAME} or {NAME}:START-END");
  }
  if (keep_start_ < 0) refuse("starts at 0, but positions count from 1");
  if (keep_end_ <= keep_start_) refuse("ends before it starts");
  if (keep_start_ >= length_) refuse(fmt::format("starts past the record's end, {}", length_));
  if (keep_end_ > length_ && keep_end_ != RecordRegion::kToEnd) {
    warn(0, about_region(fmt::format("is cut at the record's end, {}", length_)));
  }
}

void RecordCollector::warn(std::int64_t line, std::string_view message) {
  if (++warning_count_ <= kMostWarnings && execution_.on_warning) {
    execution_.on_warning(placed(line, message));
  }
}

Sequences RecordCollector::finish() {
  if (warning_count_ > kMostWarnings && execution_.on_warning) {
    execution_.on_warning(placed(0, fmt::format("and {} more", warning_count_ - kMostWarnings)));
  }
  if (!records_.empty()) return std::move(records_);
  if (record_count_ == 0) throw InputError(placed(0, "the file holds no sequence"));
  if (!selector_) throw InputError(placed(line_, "every record is empty"));
  const std::string name = in_quotes(region_ ? region_->name : *selector_);
  if (empty_count_ > 0) throw InputError(placed(0, fmt::format("the record {} is empty", name)));
  throw InputError(placed(
      0, fmt::format("no record is named {} (the first is {}); a region is FILE:NAME:START-END",
                     name, in_quotes(first_name_))));
}

std::string RecordCollector::placed(std::int64_t line, std::string_view message) const {
  return line == 0 ? fmt::format("{}: {}", file_, message)
                   : fmt::format("{}: line {}: {}", file_, line, message);
}

}  // namespace normalign::detail
