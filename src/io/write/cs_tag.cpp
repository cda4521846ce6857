#include "io/write/cs_tag.hpp"

#include "io/write/bases.hpp"

namespace normalign::detail {
namespace {

/// One side of an alignment in lower case, with n for any ambiguous base.
class CsLetters {
 public:
  CsLetters(std::string_view residues, bool is_minus, bool is_protein)
      : residues_(residues), bases_(residues, is_minus), is_protein_(is_protein) {}

  void skip(std::int64_t count) { next_ += count; }
  char take() {
    const std::int64_t i = next_++;
    if (is_protein_) return is_lower(to_lower(residues_[i])) ? to_lower(residues_[i]) : 'x';
    return is_known_base(bases_[i]) ? to_lower(bases_[i]) : 'n';
  }

 private:
  std::string_view residues_;
  StrandedBases bases_;
  bool is_protein_;
  std::int64_t next_ = 0;
};

}  // namespace

void append_cs(fmt::memory_buffer& text, const Entry& entry, bool is_protein,
               const std::function<void()>& on_growth) {
  const Alignment& alignment = entry.alignment;
  CsLetters target(residues_between(entry.target, alignment.target_start, alignment.target_end),
                   false, is_protein);
  CsLetters query(residues_between(entry.query, alignment.query_start, alignment.query_end),
                  entry.is_minus(), is_protein);
  const char unknown = is_protein ? 'x' : 'n';
  std::int64_t equal = 0;
  const auto end_equal_run = [&] {
    if (equal == 0) return;
    const fmt::format_int digits(std::exchange(equal, 0));
    text.push_back(':');
    text.append(digits.data(), digits.data() + digits.size());
  };
  const auto add_pair = [&](char from, char to) {
    if (from == to && from != unknown) {
      ++equal;
      return;
    }
    end_equal_run();
    for (const char c : {'*', from, to}) text.push_back(c);
  };
  for (const auto [op, length] : alignment.cigar) {
    if (op == Op::kMatch) {
      equal += length;
      target.skip(length);
      query.skip(length);
    } else if (op == Op::kMismatch) {
      for (std::uint32_t i = 0; i < length; ++i) add_pair(target.take(), query.take());
      on_growth();
    } else if (length > 0) {
      end_equal_run();
      text.push_back(op == Op::kInsertion ? '+' : '-');
      CsLetters& side = op == Op::kInsertion ? query : target;
      for (std::uint32_t i = 0; i < length; ++i) text.push_back(side.take());
      on_growth();
    }
  }
  end_equal_run();
}

}  // namespace normalign::detail
