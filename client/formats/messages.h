// Protobuf messages from documents, and to JSON.
#pragma once

#include <google/protobuf/message.h>

#include <string>

#include "fairway/client/formats/document.h"

namespace fairway::formats {

// Fills `message` from Protobuf's JSON form, with errors that name the line and the field; `path`
// is the message's own name in them. Beyond that form, names may be in any case, an enum value may
// lack its prefix, an angle may end in "deg", and a point, pose or waypoint may be a list of its
// numbers. Unknown fields, numbers that are not finite and limits that are null are refused.
absl::Status ReadMessage(Source& source, const Node& node, const std::string& path,
                         google::protobuf::Message& message);

// "x, y, heading", for an error message.
std::string FieldNames(const google::protobuf::Descriptor& type);

// The field or value that `name` spells in any of those ways. Null if there is none.
const google::protobuf::FieldDescriptor* FindField(const google::protobuf::Descriptor& type,
                                                   absl::string_view name);
const google::protobuf::EnumValueDescriptor* FindEnumValue(
    const google::protobuf::EnumDescriptor& type, absl::string_view name);

// For people: DRIVE_STATE_BLOCKED is "blocked", and REPLAN_REASON_OFF_PATH is "off path".
std::string EnumWords(const google::protobuf::EnumDescriptor& type, int number);

struct JsonStyle {
  bool one_line = false;
  bool zeros = false;  // whether to print fields that have their default value
};

// With the field names of the .proto files, and a final line end.
std::string ToJson(const google::protobuf::Message& message, JsonStyle style = {});

}  // namespace fairway::formats
