// XML as a tree of nodes, by Expat.

#include <expat.h>

#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "fairway/client/formats/document.h"

namespace fairway::formats {
namespace {

std::string LocalName(absl::string_view name) {
  return std::string(name.substr(name.rfind(':') + 1));
}

class XmlParser {
 public:
  // The source has been decoded, whatever the declaration says.
  XmlParser() : parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {}

  absl::StatusOr<Node> Parse(const Source& source) {
    if (!parser_) return source.Error(0, "Expat did not start");
    XML_Parser parser = parser_.get();
    XML_SetUserData(parser, this);
    XML_SetElementHandler(
        parser,
        [](void* self, const char* name, const char** attributes) {
          Of(self).Open(name, attributes);
        },
        [](void* self, const char*) { Of(self).Close(); });
    XML_SetCharacterDataHandler(parser, [](void* self, const char* text, int length) {
      Of(self).open_.back().text.append(text, length);
    });
    XML_SetEntityDeclHandler(parser, [](void* self, const char* name, auto...) {
      Of(self).Refuse("it declares the entity " + Quoted(name) + ", and entities are not read");
    });
    XML_SetSkippedEntityHandler(parser, [](void* self, const char* name, int) {
      Of(self).Refuse("it uses the entity " + Quoted(name) + ", and entities are not read");
    });

    // Nothing may come before the declaration, but editors put blank lines there.
    const absl::string_view all = source.text();
    const absl::string_view text = absl::StripLeadingAsciiWhitespace(all);
    lines_before_ = std::ranges::count(all.substr(0, all.size() - text.size()), '\n');
    if (XML_Parse(parser, text.data(), text.size(), /*isFinal=*/XML_TRUE) == XML_STATUS_OK)
      return std::move(open_[0].items[0]);
    if (!refusal_.empty()) return source.Error(Line(), refusal_);
    return source.Error(Line(),
                        absl::StrCat("not valid XML: ", XML_ErrorString(XML_GetErrorCode(parser))));
  }

 private:
  static XmlParser& Of(void* self) { return *static_cast<XmlParser*>(self); }
  int Line() const { return lines_before_ + XML_GetCurrentLineNumber(parser_.get()); }

  void Refuse(std::string cause) {
    refusal_ = std::move(cause);
    XML_StopParser(parser_.get(), /*resumable=*/XML_FALSE);
  }

  void Open(const char* name, const char** attributes) {
    Node& element = open_.emplace_back(Node{Node::Kind::kObject, Line(), LocalName(name)});
    for (; *attributes != nullptr; attributes += 2)
      element.items.push_back(
          {Node::Kind::kScalar, element.line, LocalName(attributes[0]), attributes[1]});
    values_ += 1 + element.items.size();
    if (values_ > kMaxValues) Refuse(absl::StrCat("it has more than ", kMaxValues, " values"));
    if (open_.size() > kMaxDepth + 1)
      Refuse(absl::StrCat("it is nested more than ", kMaxDepth, " deep"));
  }

  void Close() {
    Node element = std::move(open_.back());
    open_.pop_back();
    open_.back().items.push_back(std::move(element));
  }

  const std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::vector<Node> open_{1};  // the first holds the root
  size_t values_ = 0;
  int lines_before_ = 0;
  std::string refusal_;
};

}  // namespace

absl::StatusOr<Node> ParseXml(const Source& source) { return XmlParser().Parse(source); }

}  // namespace fairway::formats
