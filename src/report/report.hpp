#pragma once

#include <cstddef>
#include <iosfwd>
#include <span>

#include "io/annotation/annotation.hpp"
#include "normalign/plot.hpp"

namespace normalign::detail {

/// Small enough to mail, and to open at once.
constexpr std::size_t kMostPageBytes = 9'500'000;

/// write_report(), for a caller that has read the annotation that `options` names. The page
/// leaves out residues to stay within `most_bytes`, and says so; it never leaves out an alignment.
void write_page(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                const Sequences& targets, const Sequences& queries, const ReportOptions& options,
                const Annotation& annotation, std::size_t most_bytes = kMostPageBytes);

}  // namespace normalign::detail
