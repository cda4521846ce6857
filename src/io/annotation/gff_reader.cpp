#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <initializer_list>
#include <map>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "io/annotation/columns.hpp"
#include "io/annotation/readers.hpp"
#include "io/text.hpp"

namespace normalign::detail {
namespace {

enum GffColumn : std::uint8_t {
  kSeqid,
  kGffType = 2,
  kGffStart,
  kGffEnd,
  kGffStrand = 6,
  kAttributes = 8,
};
constexpr std::size_t kGffColumns = 9;

/// Undoes GFF3's %XX. A percent sign that escapes nothing stays.
std::string percent_decoded(std::string_view text) {
  std::string decoded;
  for (; !text.empty(); text.remove_prefix(1)) {
    unsigned char byte = 0;
    const bool escaped = text.size() > 2 && text.front() == '%' &&
                         std::from_chars(&text[1], &text[2] + 1, byte, 16).ptr == &text[2] + 1;
    decoded += escaped ? static_cast<char>(byte) : text.front();
    if (escaped) text.remove_prefix(2);
  }
  return decoded;
}

/// The last column, as `key=value;` or `key "value";`. The views last as long as the row.
class Attributes {
 public:
  void parse(std::string_view text) {
    pairs_.clear();
    // AUGUSTUS and GFF1 give a bare name.
    bare_ = text != "." && text.find_first_of("=; ") == std::string_view::npos ? text : "";
    while (!(text = skip_blanks(text)).empty()) {
      const std::string_view key = text.substr(0, text.find_first_of("=; "));
      text = skip_blanks(text.substr(key.size()));
      if (text.starts_with('=')) text = skip_blanks(text.substr(1));
      const std::size_t quote = text.starts_with('"') ? text.find('"', 1) : std::string_view::npos;
      const bool quoted = quote != std::string_view::npos;
      const std::size_t end = std::min(text.find(';', quoted ? quote : 0), text.size());
      pairs_.emplace_back(key,
                          trim_blanks(quoted ? text.substr(1, quote - 1) : text.substr(0, end)));
      text.remove_prefix(std::min(end + 1, text.size()));
    }
  }

  /// Empty if the key is missing.
  [[nodiscard]] std::string_view operator[](std::string_view key) const {
    for (const auto& [name, value] : pairs_) {
      if (name == key) return value;
    }
    return {};
  }
  [[nodiscard]] std::string_view bare() const { return bare_; }

 private:
  std::vector<std::pair<std::string_view, std::string_view>> pairs_;
  std::string_view bare_;
};

/// Rows may come in any order, and a filtered file may lack their parents. So a node is made when
/// it is first mentioned, and nodes are folded into their genes only at the end.
class GffReader {
 public:
  explicit GffReader(LineReader& lines) : lines_(lines) {}

  void read_row(std::string_view line) {
    row_.split(line, kGffColumns);
    if (row_.size() <= kGffStrand) {
      lines_.fail(fmt::format("a row of GFF or GTF needs 9 columns, but has {}", row_.size()));
    }
    const std::int64_t first = row_.position(kGffStart, "start", lines_);
    const std::int64_t last = row_.position(kGffEnd, "end", lines_);
    if (first > last) lines_.fail(fmt::format("the start, {}, is past the end, {}", first, last));
    if (last == 0) lines_.fail("positions in GFF and GTF count from 1");
    span_ = {std::max<std::int64_t>(first - 1, 0), last};
    role_ = role_of(row_[kGffType]);
    attributes_.parse(row_[kAttributes]);
    if (attributes_["ID"].empty() && attributes_["Parent"].empty()) {
      add_gtf_row();
    } else {
      add_gff3_row();
    }
  }

  void finish(FeatureCollector& features) {
    for (Node& node : nodes_) {
      Node& root = root_of(node);
      if (&root == &node) continue;
      absorb(root.feature, node.feature);
      if (node.role <= FeatureRole::kCoding)
        root.role = std::min(root.role, FeatureRole::kTranscript);
      if (!root.has_row) name_feature(root.feature, {node.feature.name});
      node.feature = {};
    }
    std::vector<Node*> roots;
    for (Node& node : nodes_) {
      if (node.parent != nullptr || node.feature.start == node.feature.end) continue;
      name_feature(node.feature, {percent_decoded(node.gene.empty() ? node.id : node.gene)});
      roots.push_back(&node);
    }
    link_by_shared_names(roots);
    for (Node* root : roots) {
      features.add(std::move(root->feature), root->role, std::move(root->gene));
    }
  }

 private:
  struct Node {
    Feature feature;
    std::string id;
    std::string gene;  ///< GTF's gene_id, which may recur at other loci.
    FeatureRole role = FeatureRole::kOther;
    Node* parent = nullptr;
    bool has_row = false;  ///< And not just a mention.
    /// What its first row calls it or its gene, the most telling first.
    std::vector<std::string> names;
  };

  /// Genes and transcripts, by record and name, and then by start.
  using Wholes = std::multimap<std::pair<std::string, std::int64_t>, Node*>;

  static Wholes::key_type key_of(const Node& node, std::string_view name) {
    return {fmt::format("{}\t{}", node.feature.record, name), node.feature.start};
  }

  /// A name may recur at other loci, so the whole must also lie where the part starts.
  static Node* whole_around(const Node& part, const Wholes& wholes) {
    constexpr int kMostNested = 16;
    for (const std::string& name : part.names) {
      const auto key = key_of(part, name);
      auto next = wholes.upper_bound(key);
      for (int tried = 0; tried < kMostNested && next != wholes.begin(); ++tried) {
        const auto& [its_key, whole] = *--next;
        if (its_key.first != key.first) break;
        if (whole->feature.end > part.feature.start &&
            whole->feature.strand == part.feature.strand) {
          return whole;
        }
      }
    }
    return nullptr;
  }

  /// Old RefSeq files and many gene finders give no Parent: a part only shares a name with its
  /// whole. This gives both the same `gene`, by which the collector joins them.
  static void link_by_shared_names(std::vector<Node*> roots) {
    const auto depth = [](const Node* node) {
      if (node->role == FeatureRole::kGene) return 0;
      return node->has_row && node->role <= FeatureRole::kPrecursor ? 1 : 2;
    };
    std::erase_if(roots, [](const Node* node) {
      return node->role > FeatureRole::kCoding && node->feature.exons.empty();
    });
    Wholes wholes;
    std::size_t unnamed = 0;
    for (const int level : {0, 1, 2}) {
      for (Node* node : roots) {
        Node* whole = depth(node) == level ? whole_around(*node, wholes) : nullptr;
        if (whole == nullptr) continue;
        // No name in a file holds a line end.
        if (whole->gene.empty()) whole->gene = fmt::format("\n{}", ++unnamed);
        node->gene = whole->gene;
      }
      for (Node* node : roots) {
        if (depth(node) != level || level == 2) continue;
        for (const std::string& name : node->names) wholes.emplace(key_of(*node, name), node);
      }
    }
  }

  void note_names(Node& node) const {
    if (!node.names.empty()) return;
    const auto note = [&](std::string_view name) {
      if (!name.empty() && std::ranges::find(node.names, name) == node.names.end()) {
        node.names.emplace_back(name);
      }
    };
    note(attributes_["gene_id"]);
    note(attributes_["locus_tag"]);
    note(node.id);
    note(attributes_.bare());
    // AUGUSTUS calls the transcripts of g1 g1.t1, g1.t2 and so on.
    const std::size_t suffix = node.id.rfind(".t");
    if (suffix != std::string::npos) note(std::string_view(node.id).substr(0, suffix));
    for (const std::string_view key : {"transcript_id", "gene", "gene_name", "Name", "name", "Gene",
                                       "Transcript", "mRNA", "Sequence", "GenePrediction"}) {
      note(attributes_[key]);
    }
  }

  static Node& root_of(Node& node) {
    Node* root = &node;
    while (root->parent != nullptr) root = root->parent;
    for (Node* step = &node; step != root;) step = std::exchange(step->parent, root);
    return *root;
  }

  Node& new_node(std::string_view id) {
    Node& node = nodes_.emplace_back();
    node.id = id;
    node.feature.record = percent_decoded(row_[kSeqid]);
    node.feature.strand = parse_strand(row_[kGffStrand]);
    return node;
  }

  Node*& slot_of(std::string_view id) { return named_[fmt::format("{}\t{}", row_[kSeqid], id)]; }

  Node& node_named(std::string_view id) {
    Node*& slot = slot_of(id);
    if (slot == nullptr) slot = &new_node(id);
    return *slot;
  }

  /// The row's own node. Only the pieces of a CDS and the like share an ID; for genes, a second
  /// use of one means that files were joined or that names served as IDs.
  Node& own_node(std::string_view id) {
    Node* node = id.empty() ? &new_node(id) : &node_named(id);
    const bool is_apart = span_.start > node->feature.end || span_.end < node->feature.start;
    if (node->has_row && role_ != FeatureRole::kCoding && is_apart) {
      node = slot_of(id) = &new_node(id);
    }
    add_span(node->feature, span_, role_);
    if (!std::exchange(node->has_row, true)) {
      node->role = role_;
      node->feature.type = row_[kGffType];
      node->feature.strand = parse_strand(row_[kGffStrand]);
      node->feature.name.clear();
      node->feature.alias.clear();
      name_from_row(node->feature, {"gene_name", "gene", "Name", "name", "label", "locus_tag",
                                    "gene_id", "product"});
    }
    return *node;
  }

  void name_from_row(Feature& feature, std::initializer_list<std::string_view> keys) const {
    for (const std::string_view key : keys) {
      name_feature(feature, {percent_decoded(attributes_[key])});
    }
  }

  void add_to(Node& transcript) {
    add_span(transcript.feature, span_, role_);
    if (!transcript.has_row && transcript.feature.name.empty()) {
      name_from_row(transcript.feature, {"gene_name", "gene", "locus_tag", "gene_id"});
    }
    if (!transcript.has_row) note_names(transcript);
  }

  void add_gff3_row() {
    std::string_view parents = attributes_["Parent"];
    if (parents.empty()) parents = attributes_["Derives_from"];
    // A gene stands on its own even inside an operon.
    if (parents.empty() || role_ == FeatureRole::kGene) {
      note_names(own_node(attributes_["ID"]));
    } else if (role_ == FeatureRole::kExon || role_ == FeatureRole::kCoding) {
      while (!parents.empty()) {
        const std::string_view id = parents.substr(0, parents.find(','));
        add_to(node_named(trim_blanks(id)));
        parents.remove_prefix(std::min(id.size() + 1, parents.size()));
      }
    } else {
      Node& parent = node_named(trim_blanks(parents.substr(0, parents.find(','))));
      Node& node = own_node(attributes_["ID"]);
      if (node.parent == nullptr && &root_of(parent) != &node) node.parent = &parent;
    }
  }

  void add_gtf_row() {
    const std::string_view bare = attributes_.bare();
    std::string_view gene = attributes_["gene_id"];
    if (role_ == FeatureRole::kGene) {
      Node& node = own_node({});
      node.gene = gene.empty() ? bare : gene;
      note_names(node);
      return;
    }
    std::string_view id = attributes_["transcript_id"];
    // Old files of NCBI give all genes without a transcript this one name.
    if (id.empty() || id.starts_with("unknown_transcript")) id = gene.empty() ? bare : gene;
    const bool is_whole = id.empty() || role_ <= FeatureRole::kPrecursor;
    Node& node = is_whole ? own_node(id) : node_named(id);
    if (!is_whole) add_to(node);
    note_names(node);
    if (node.gene.empty()) node.gene = gene;
  }

  LineReader& lines_;
  Columns row_;
  Attributes attributes_;
  Feature::Span span_;
  FeatureRole role_ = FeatureRole::kOther;
  std::deque<Node> nodes_;
  std::unordered_map<std::string, Node*> named_;
};

}  // namespace

bool is_gff_row(std::string_view line) {
  Columns row;
  row.split(line, kGffColumns);
  return row.size() > kGffStrand && !parse_position(row[kGffType]) &&
         parse_position(row[kGffStart]) && parse_position(row[kGffEnd]);
}

void read_gff(LineReader& lines, FeatureCollector& features, Monitor& monitor) {
  GffReader reader(lines);
  // Prokka and others append the sequences, and such files get joined.
  bool in_fasta = false;
  for (std::string_view line; lines.next(line);) {
    monitor.poll();
    if (line.starts_with("##FASTA") || line.starts_with('>')) in_fasta = true;
    if (in_fasta && line.find('\t') != std::string_view::npos) in_fasta = !is_gff_row(line);
    if (!in_fasta && holds_row(line)) reader.read_row(line);
  }
  reader.finish(features);
}

}  // namespace normalign::detail
