#pragma once

#include <string_view>

#include "io/annotation/annotation.hpp"
#include "io/annotation/feature_collector.hpp"
#include "io/bytes/line_reader.hpp"
#include "io/read/flat_file.hpp"
#include "runtime/monitor.hpp"

// Each reader starts at its first row or record and goes on to the end of the file.
namespace normalign::detail {

/// GFF3 and GTF differ only in the last column, and real files mix the two.
bool is_gff_row(std::string_view line);
void read_gff(LineReader& lines, FeatureCollector& features, Monitor& monitor);

bool is_bed_row(std::string_view line);
void read_bed(LineReader& lines, FeatureCollector& features, Monitor& monitor);

/// The feature tables of GenBank or EMBL records.
void read_feature_tables(const FlatFormat& format, LineReader& lines, FeatureCollector& features,
                         Monitor& monitor);

/// Tells the format from the content, and reads it.
Annotation read_features(LineReader& lines, const Execution& execution = {});

}  // namespace normalign::detail
