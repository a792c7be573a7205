#include "fairway/client/formats/document.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "fairway/client/formats/numbers.h"

namespace fairway::formats {
namespace {

constexpr size_t kMaxYamlBytes = 16 << 20;
// What anchors and aliases may copy in all: a few lines of them can spell out terabytes.
constexpr size_t kMaxCopiedBytes = 128 << 20;

// Thrown through the libraries' parsers, which offer no other way to stop, and caught in this file.
struct Refusal {
  int line;
  std::string cause;
};

// Assembles a tree from a parser's events.
class Builder {
 public:
  // Inside an object, scalars alternate as keys and values.
  bool expects_key() const { return !open_.empty() && open_.back().is_object() && !key_; }
  size_t depth() const { return open_.size(); }
  Node TakeRoot() { return std::move(root_); }

  void Add(Node node) {
    if (!expects_key() && ++values_ > kMaxValues) {
      throw Refusal{node.line, absl::StrCat("it has more than ", kMaxValues, " values")};
    }
    if (expects_key()) {
      if (!node.is_scalar()) throw Refusal{node.line, "a key is missing, or is not a plain name"};
      key_ = std::move(node.text);
      key_line_ = node.line;
      return;
    }
    if (node.kind == Node::Kind::kNull && key_) node.line = key_line_;  // YAML gives the next line
    node.key = std::exchange(key_, std::nullopt).value_or("");
    (open_.empty() ? root_ : open_.back().items.emplace_back()) = std::move(node);
  }

  void Open(Node::Kind kind, int line) {
    if (depth() == kMaxDepth) {
      throw Refusal{line, absl::StrCat("it is nested more than ", kMaxDepth, " deep")};
    }
    if (expects_key()) throw Refusal{line, "a key is not a plain name"};
    open_.push_back({kind, line, std::exchange(key_, std::nullopt).value_or("")});
  }

  // Returns the finished node, to be passed to Add().
  Node Close() {
    Node node = std::move(open_.back());
    open_.pop_back();
    key_.reset();
    if (!open_.empty() && open_.back().is_object()) key_ = node.key;
    if (!node.is_object()) return node;
    std::set<absl::string_view> keys;
    for (const Node& member : node.items) {
      if (!keys.insert(member.key).second) {
        throw Refusal{member.line, absl::StrCat(Quoted(member.key), " is given twice")};
      }
    }
    return node;
  }

 private:
  Node root_;
  std::vector<Node> open_;
  std::optional<std::string> key_;
  int key_line_ = 0;
  size_t values_ = 0;
};

// The JSON library reports no positions with its events, so the stream that feeds it is asked.
class JsonEvents : public nlohmann::json_sax<nlohmann::json> {
 public:
  explicit JsonEvents(const std::string& text) : text_(text), stream_(text) {}

  Node Parse() {
    nlohmann::json::sax_parse(stream_, this, nlohmann::json::input_format_t::json, /*strict=*/true,
                              /*ignore_comments=*/true);
    return builder_.TakeRoot();
  }

  bool null() override { return Add({Node::Kind::kNull, Line()}); }
  bool boolean(bool value) override { return Scalar(value ? "true" : "false"); }
  bool number_integer(int64_t value) override { return Scalar(absl::StrCat(value)); }
  bool number_unsigned(uint64_t value) override { return Scalar(absl::StrCat(value)); }
  bool number_float(double, const std::string& text) override { return Scalar(text); }
  bool string(std::string& text) override { return Scalar(std::move(text)); }
  bool key(std::string& text) override { return Scalar(std::move(text)); }
  bool binary(binary_t&) override { return false; }
  bool start_object(size_t) override { return Open(Node::Kind::kObject); }
  bool start_array(size_t) override { return Open(Node::Kind::kList); }
  bool end_object() override { return Add(builder_.Close()); }
  bool end_array() override { return Add(builder_.Close()); }

  bool parse_error(size_t, const std::string&, const nlohmann::json::exception& error) override {
    absl::string_view cause = error.what();
    const size_t start = cause.find(" - ");
    cause.remove_prefix(start == cause.npos ? cause.find("] ") + 2 : start + 3);
    const bool closing =
        absl::StartsWith(cause, "unexpected '}'") || absl::StartsWith(cause, "unexpected ']'");
    throw Refusal{Line(), absl::StrCat("not valid JSON: ", Printable(cause.substr(0, 200)),
                                       closing ? "; is there a comma too many?" : "")};
  }

 private:
  // Of the last character read, which may be the line end that closed a number.
  int Line() {
    const size_t read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    for (; counted_ + 1 < read; ++counted_) line_ += text_[counted_] == '\n';
    return line_;
  }
  bool Add(Node node) {
    builder_.Add(std::move(node));
    return true;
  }
  bool Open(Node::Kind kind) {
    builder_.Open(kind, Line());
    return true;
  }
  bool Scalar(std::string text) { return Add({Node::Kind::kScalar, Line(), "", std::move(text)}); }

  const std::string& text_;
  std::istringstream stream_;
  size_t counted_ = 0;
  int line_ = 1;
  Builder builder_;
};

class YamlEvents : public YAML::EventHandler {
 public:
  Node TakeRoot() { return builder_.TakeRoot(); }

  void OnDocumentStart(const YAML::Mark&) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Finish({Node::Kind::kNull, mark.line + 1}, anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                const std::string& text) override {
    Finish({Node::Kind::kScalar, mark.line + 1, "", text}, anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto known = anchors_.find(anchor);
    if (known == anchors_.end()) throw Refusal{mark.line + 1, "an alias is inside its own anchor"};
    ChargeForCopy(known->second, builder_.depth(), mark.line + 1);
    builder_.Add(known->second);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value) override {
    Open(Node::Kind::kList, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string&, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value) override {
    Open(Node::Kind::kObject, mark, anchor);
  }
  void OnSequenceEnd() override { Close(); }
  void OnMapEnd() override { Close(); }

 private:
  void Open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    builder_.Open(kind, mark.line + 1);
    open_anchors_.push_back(anchor);
  }

  void Close() {
    Node node = builder_.Close();
    Merge(node.items);
    Finish(std::move(node), open_anchors_.back());
    open_anchors_.pop_back();
  }

  // Replaces "<<: *other" by those members of the other object that this one lacks.
  static void Merge(std::vector<Node>& members) {
    const auto merge = std::ranges::find(members, "<<", &Node::key);
    if (merge == members.end() || !merge->is_object()) return;
    std::vector<Node> inherited = std::move(merge->items);
    members.erase(merge);
    std::set<std::string> own;
    for (const Node& member : members) own.insert(member.key);
    for (Node& member : inherited) {
      if (!own.contains(member.key)) members.push_back(std::move(member));
    }
  }

  void Finish(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      ChargeForCopy(node, 0, node.line);
      anchors_[anchor] = node;
    }
    builder_.Add(std::move(node));
  }

  void ChargeForCopy(const Node& node, size_t depth, int line) {
    copied_ += sizeof node + node.key.size() + node.text.size();
    if (copied_ > kMaxCopiedBytes || depth > kMaxDepth) {
      throw Refusal{line, "its aliases expand to too much"};
    }
    for (const Node& item : node.items) ChargeForCopy(item, depth + 1, line);
  }

  Builder builder_;
  std::vector<YAML::anchor_t> open_anchors_;
  std::map<YAML::anchor_t, Node> anchors_;
  size_t copied_ = 0;
};

}  // namespace

const Node* Node::Find(absl::string_view name) const {
  if (!is_object()) return nullptr;
  auto found = std::ranges::find(items, name, &Node::key);
  if (found == items.end()) {
    found = std::ranges::find(items, FoldName(name), [](auto& item) { return FoldName(item.key); });
  }
  return found == items.end() || found->kind == Kind::kNull ? nullptr : &*found;
}

absl::string_view Node::TextOf(absl::string_view name) const {
  const Node* member = Find(name);
  return member != nullptr ? member->text : absl::string_view();
}

bool Node::Mentions(absl::string_view name) const {
  return std::ranges::count(items, FoldName(name), [](auto& item) { return FoldName(item.key); }) >
         0;
}

std::optional<double> Node::AsNumber() const {
  const std::optional<double> with_point = ParseNumber(text, '.');
  if (!absl::StrContains(text, ',')) return with_point;
  const std::optional<double> with_comma = ParseNumber(text, ',');
  if (with_point && with_comma) return std::nullopt;
  return with_point ? with_point : with_comma;
}

std::optional<bool> Node::AsBool() const {
  const std::string word = FoldName(text);
  bool value = word == "on";
  if (value || word == "off" || absl::SimpleAtob(Trim(text), &value)) return value;
  return std::nullopt;
}

std::string Node::Describe() const {
  if (is_scalar()) return Quoted(text);
  if (is_list()) return absl::StrCat("a list of ", items.size());
  return is_object() ? "an object" : "empty";
}

absl::StatusOr<Node> ParseJson(const Source& source) {
  try {
    return JsonEvents(source.text()).Parse();
  } catch (const Refusal& refusal) {
    return source.Error(refusal.line, refusal.cause);
  }
}

absl::StatusOr<Node> ParseYaml(const Source& source) {
  if (source.text().size() > kMaxYamlBytes) {
    return source.Error(0,
                        absl::StrCat("YAML is limited to ", kMaxYamlBytes >> 20, " MiB; use JSON"));
  }
  try {
    std::istringstream stream(
        absl::StrReplaceAll(source.text(), {{"\u00A0", " "}}));  // from web pages
    YAML::Parser parser(stream);
    Node root;
    // Stray separators make empty documents. The parser makes them without end from a stray comma.
    constexpr int kMaxDocuments = 8;
    for (int count = 0; count < kMaxDocuments; ++count) {
      YamlEvents events;
      if (!parser.HandleNextDocument(events)) return root;
      Node document = events.TakeRoot();
      if (document.kind == Node::Kind::kNull) continue;
      if (root.kind != Node::Kind::kNull)
        return source.Error(document.line, "a second document starts");
      root = std::move(document);
    }
    return source.Error(0, "not valid YAML: it has stray commas or separators");
  } catch (const Refusal& refusal) {
    return source.Error(refusal.line, refusal.cause);
  } catch (const YAML::Exception& error) {
    const bool tabs = absl::StrContains(source.text(), "\n\t");
    return source.Error(error.mark.line + 1,
                        absl::StrCat("not valid YAML: ", Printable(error.msg),
                                     tabs ? "; indent with spaces, not tabs" : ""));
  }
}

}  // namespace fairway::formats
