#pragma once

#include <iosfwd>
#include <span>

#include "io/annotation/annotation.hpp"
#include "normalign/plot.hpp"

namespace normalign::detail {

/// write_report(), for a caller that has read the annotation that `options` names.
void write_page(std::ostream& out, const LocalResult& result, std::span<const Band> bands,
                const Sequences& targets, const Sequences& queries, const ReportOptions& options,
                const Annotation& annotation);

}  // namespace normalign::detail
