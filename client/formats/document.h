// JSON, YAML and XML as one kind of tree, which remembers the line of each value.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fairway/client/formats/source.h"
#include "fairway/client/formats/text.h"

namespace fairway::formats {

struct Node {
  enum class Kind { kNull, kScalar, kList, kObject };

  Kind kind = Kind::kNull;
  int line = 0;
  std::string key;          // its name, if it is a member of an object
  std::string text;         // of a scalar, whether string, number or truth value
  std::vector<Node> items;  // of a list or an object

  bool is_scalar() const { return kind == Kind::kScalar; }
  bool is_list() const { return kind == Kind::kList; }
  bool is_object() const { return kind == Kind::kObject; }

  // The member called `name`, compared as by FoldName(). Null if it is absent or null.
  const Node* Find(absl::string_view name) const;
  // The text of that member; empty if there is none.
  absl::string_view TextOf(absl::string_view name) const;
  // Whether it has that member, be it null.
  bool Mentions(absl::string_view name) const;
  // A decimal comma is accepted where it cannot be a mark between thousands.
  std::optional<double> AsNumber() const;
  std::optional<bool> AsBool() const;
  // For an error message: the text in quotes, "a list" or the like.
  std::string Describe() const;
};

inline constexpr size_t kMaxDepth = 64;
// Holds a map of 2 million vertices, in about a gigabyte.
inline constexpr size_t kMaxValues = 10'000'000;

// Both refuse a repeated key, and what is past those limits. JSON may have comments.
// YAML may have aliases and merge keys, and is limited to 16 MiB and one document.
absl::StatusOr<Node> ParseJson(const Source& source);
absl::StatusOr<Node> ParseYaml(const Source& source);

// Under the same limits. An element is an object with its text, whose key is its name without any
// prefix, and whose members are its attributes and then its children. Entities other than XML's own
// are refused, so nothing else is ever read or expanded.
absl::StatusOr<Node> ParseXml(const Source& source);

}  // namespace fairway::formats
