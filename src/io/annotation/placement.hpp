#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "io/annotation/annotation.hpp"

namespace normalign::detail {

struct AnnotatedRecord {
  std::string_view name;
  std::int64_t length = 0;
};

std::vector<AnnotatedRecord> annotated_records(const Sequences& sequences);

/// The features of each record, in order of start. Databases spell one record in several ways, so
/// where no name is equal, "chr1" takes the features of "1", and "X1.2" those of "X1".
/// Warns if no feature is placed, or some lie past their record's end.
std::vector<std::vector<const Feature*>> place_features(const Annotation& annotation,
                                                        std::span<const AnnotatedRecord> records,
                                                        const Execution& execution = {});

}  // namespace normalign::detail
