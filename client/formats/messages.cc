#include "fairway/client/formats/messages.h"

#include <google/protobuf/util/json_util.h>

#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::EnumDescriptor;
using google::protobuf::EnumValueDescriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

bool IsAngle(const FieldDescriptor& field) {
  return absl::StartsWith(field.name(), "heading") || field.name() == "field_of_view" ||
         field.name() == "max_steering_rate" || field.name() == "one_way" ||
         absl::StrContains(field.name(), "_yaw_");
}

// Every enum's first value is PREFIX_UNSPECIFIED.
absl::string_view WithoutPrefix(const EnumValueDescriptor& value) {
  return absl::string_view(value.name()).substr(value.type()->value(0)->name().rfind('_') + 1);
}

std::string EnumNames(const EnumDescriptor& type) {
  std::string names;
  for (int i = 0; i < type.value_count(); ++i) {
    absl::StrAppend(&names, i > 0 ? ", " : "",
                    absl::AsciiStrToLower(WithoutPrefix(*type.value(i))));
  }
  return names;
}

// Sets a field that is not a message. Returns what the node should have been, or nothing.
std::string SetScalar(const Node& node, const FieldDescriptor* field, Message* message) {
  const google::protobuf::Reflection& fields = *message->GetReflection();
  switch (field->type()) {
    case FieldDescriptor::TYPE_DOUBLE: {
      std::optional<double> value = node.AsNumber();
      if (!value && IsAngle(*field) && !absl::StrContains(node.text, ','))
        value = ParseAngle(node.text);
      if (!value) return "a finite number, such as 1234.5";
      fields.SetDouble(message, field, *value);
      return "";
    }
    case FieldDescriptor::TYPE_UINT32: {
      const double value = node.AsNumber().value_or(-1);
      if (value < 0 || value > UINT32_MAX || value != static_cast<uint32_t>(value)) {
        return "a whole number, zero or more";
      }
      fields.SetUInt32(message, field, value);
      return "";
    }
    case FieldDescriptor::TYPE_UINT64: {
      uint64_t value = 0;
      if (!absl::SimpleAtoi(node.text, &value)) return "a whole number, zero or more";
      fields.SetUInt64(message, field, value);
      return "";
    }
    case FieldDescriptor::TYPE_BOOL: {
      const std::optional<bool> value = node.AsBool();
      if (!value) return "true or false";
      fields.SetBool(message, field, *value);
      return "";
    }
    case FieldDescriptor::TYPE_ENUM: {
      const EnumValueDescriptor* value = FindEnumValue(*field->enum_type(), node.text);
      if (value == nullptr) return "one of " + EnumNames(*field->enum_type());
      fields.SetEnum(message, field, value);
      return "";
    }
    case FieldDescriptor::TYPE_BYTES: {
      std::string bytes;
      if (!node.is_scalar() || !(absl::Base64Unescape(node.text, &bytes) ||
                                 absl::WebSafeBase64Unescape(node.text, &bytes))) {
        return "base64";
      }
      fields.SetString(message, field, std::move(bytes));
      return "";
    }
    case FieldDescriptor::TYPE_STRING:
      if (!node.is_scalar()) return "text";
      field->is_repeated() ? fields.AddString(message, field, node.text)
                           : fields.SetString(message, field, node.text);
      return "";
    default:
      return "left out";
  }
}

absl::Status ReadValue(Source& source, const Node& node, const std::string& path,
                       const FieldDescriptor* field, Message* message) {
  if (field->message_type() != nullptr) {
    const google::protobuf::Reflection& fields = *message->GetReflection();
    return ReadMessage(source, node, path,
                       field->is_repeated() ? *fields.AddMessage(message, field)
                                            : *fields.MutableMessage(message, field));
  }
  const std::string wanted = SetScalar(node, field, message);
  if (wanted.empty()) return absl::OkStatus();
  return source.Error(node.line,
                      absl::StrCat(path, " is ", node.Describe(), "; it must be ", wanted));
}

absl::Status ReadField(Source& source, const Node& node, const std::string& owner,
                       const FieldDescriptor* field, Message* message) {
  const std::string path = absl::StrCat(owner, owner.empty() ? "" : ".", field->name());
  if (const auto* choice = field->real_containing_oneof()) {
    if (const auto* other = message->GetReflection()->GetOneofFieldDescriptor(*message, choice)) {
      return source.Error(node.line,
                          absl::StrCat(path, " and ", other->name(), " exclude each other"));
    }
  }
  if (!field->is_repeated()) return ReadValue(source, node, path, field, message);
  if (!node.is_list()) {
    return source.Error(node.line,
                        absl::StrCat(path, " is ", node.Describe(), "; it must be a list"));
  }
  for (size_t i = 0; i < node.items.size(); ++i) {
    RETURN_IF_ERROR(
        ReadValue(source, node.items[i], absl::StrCat(path, "[", i, "]"), field, message));
  }
  return absl::OkStatus();
}

// Null means absent, but an absent coordinate would be zero, an absent limit none, and an absent
// outline a point. People forget a value, and programs write null for NaN.
bool NeedsAValue(const FieldDescriptor& field) {
  const std::string& owner = field.containing_type()->name();
  if (field.type() != FieldDescriptor::TYPE_DOUBLE) return field.name() == "outline";
  return !field.has_optional_keyword() || owner == "VehicleProfile" || owner == "Waypoint";
}

// Whether `node` is [x, y, ...] for a message whose fields start with x and y. A pose stops at its
// heading, so that [1,5, 2,5], written with decimal commas, is refused.
bool IsShorthand(const Node& node, const Descriptor& type) {
  const size_t most = type.name() == "Pose" ? 3 : type.field_count();
  return node.is_list() && type.field(0)->name() == "x" && node.items.size() >= 2 &&
         node.items.size() <= most;
}

}  // namespace

std::string FieldNames(const Descriptor& type) {
  std::string names;
  for (int i = 0; i < type.field_count(); ++i) {
    absl::StrAppend(&names, i > 0 ? ", " : "", type.field(i)->name());
  }
  return names;
}

const FieldDescriptor* FindField(const Descriptor& type, absl::string_view name) {
  if (const FieldDescriptor* exact = type.FindFieldByName(std::string(name))) return exact;
  const std::string folded = FoldName(name);
  for (int i = 0; i < type.field_count(); ++i) {
    if (FoldName(type.field(i)->name()) == folded) return type.field(i);
  }
  return nullptr;
}

const EnumValueDescriptor* FindEnumValue(const EnumDescriptor& type, absl::string_view name) {
  const std::string folded = FoldName(name);
  for (int i = 0; i < type.value_count(); ++i) {
    const EnumValueDescriptor* value = type.value(i);
    if (folded == FoldName(value->name()) || folded == FoldName(WithoutPrefix(*value)) ||
        name == absl::StrCat(value->number())) {
      return value;
    }
  }
  return folded == "default" ? type.value(0) : nullptr;
}

std::string EnumWords(const EnumDescriptor& type, int number) {
  const EnumValueDescriptor* value = type.FindValueByNumber(number);
  if (value == nullptr) return absl::StrCat(number);
  return absl::StrReplaceAll(absl::AsciiStrToLower(WithoutPrefix(*value)), {{"_", " "}});
}

absl::Status ReadMessage(Source& source, const Node& node, const std::string& path,
                         Message& message) {
  const Descriptor& type = *message.GetDescriptor();
  const std::string name = path.empty() ? "the file" : path;
  if (IsShorthand(node, type)) {
    for (size_t i = 0; i < node.items.size(); ++i) {
      RETURN_IF_ERROR(ReadField(source, node.items[i], path, type.field(i), &message));
    }
    return absl::OkStatus();
  }
  if (!node.is_object()) {
    return source.Error(node.line, absl::StrCat(name, " is ", node.Describe(),
                                                "; it must be an object with ", FieldNames(type)));
  }
  std::set<const FieldDescriptor*> given;
  for (const Node& member : node.items) {
    const FieldDescriptor* field = FindField(type, member.key);
    if (field == nullptr) {
      return source.Error(member.line,
                          absl::StrCat(path.empty() ? "a " + type.name() : path, " has no field ",
                                       Quoted(member.key), "; it has ", FieldNames(type)));
    }
    if (!given.insert(field).second) {
      return source.Error(member.line, absl::StrCat(Quoted(member.key), " is given twice"));
    }
    if (member.kind == Node::Kind::kNull && !NeedsAValue(*field)) {
      if (field->message_type() != nullptr)
        source.Warn(member.line, absl::StrCat(field->name(), " is empty, and is taken as absent"));
      continue;
    }
    RETURN_IF_ERROR(ReadField(source, member, path, field, &message));
  }
  return absl::OkStatus();
}

std::string ToJson(const Message& message, JsonStyle style) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = !style.one_line;
  options.always_print_primitive_fields = style.zeros;
  options.preserve_proto_field_names = true;
  std::string json;
  // It fails only on the well-known types, which the API does not use.
  static_cast<void>(google::protobuf::util::MessageToJsonString(message, &json, options));
  if (!json.ends_with('\n')) json += '\n';
  return json;
}

}  // namespace fairway::formats
